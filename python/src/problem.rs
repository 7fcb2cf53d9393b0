//! A problem, and its training.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use gfnet_shared::{self as shared, Error, Formula, Progress, Solver, Training};
use pyo3::prelude::*;

use crate::domain::Domain;
use crate::job::{Job, exception};
use crate::model::Model;
use crate::names::Definitions;
use crate::results::{Remark, remarks};

/// An observer hears of steps no more often.
const BETWEEN_STEPS: Duration = Duration::from_millis(100);

#[pyclass(frozen, module = "gfnet._native")]
pub struct Problem {
    training: Training,
    pub problem: shared::Problem,
    pub damping: Option<Formula>,
}

impl From<Training> for Problem {
    fn from(mut training: Training) -> Self {
        Self { damping: training.take_damping(), problem: training.problem(), training }
    }
}

#[pymethods]
impl Problem {
    #[staticmethod]
    fn of_parts(
        py: Python,
        name: &str,
        domain: &Domain,
        a: &str,
        r: &str,
        names: &Definitions,
    ) -> PyResult<Self> {
        let problem = Job::run(py, |_| shared::Problem::defined(domain.0.clone(), a, r, &names.0))?;
        Ok(Training::new(problem.named(name)).into())
    }

    /// `read` gives the bytes of a file that it names, and `define` the definitions for its domain.
    #[staticmethod]
    fn of_file(py: Python, bytes: &[u8], read: Py<PyAny>, define: Py<PyAny>) -> PyResult<Self> {
        Job::run(py, |job| {
            let read = |name: &str| job.call(|py| read.call1(py, (name,))?.extract(py));
            let define = |domain: &shared::Domain| {
                job.call(|py| {
                    Ok(define
                        .bind(py)
                        .call1((Domain(domain.clone()),))?
                        .cast::<Definitions>()?
                        .get()
                        .0
                        .clone())
                })
            };
            Training::from_toml_with(bytes, read, define).map(Self::from)
        })
    }

    #[staticmethod]
    fn of_model(model: &Model) -> Self {
        Training::new(model.0.model().problem()).into()
    }

    fn name(&self) -> &str {
        self.problem.name()
    }

    fn domain(&self) -> Domain {
        Domain(self.problem.domain())
    }

    fn coefficients(&self) -> [String; 2] {
        [self.problem.a(), self.problem.r()].map(|own| own.to_string())
    }

    fn notes(&self) -> Vec<String> {
        self.training.notes().into()
    }

    fn tolerance(&self) -> PyResult<f64> {
        self.training.answer_tolerance().map_err(exception)
    }

    /// `observer` is given the blocks that are finished, all the blocks, and what is being done.
    fn train(
        &self,
        py: Python,
        settings: Vec<(String, String)>,
        start: Option<&Model>,
        observer: Py<PyAny>,
    ) -> PyResult<(Model, Vec<Remark>)> {
        let training =
            settings.iter().fold(self.training.clone(), |own, (key, value)| own.set(key, value));
        let training =
            start.into_iter().fold(training, |own, start| own.fine_tuning(start.0.model()));
        Job::run(py, |job| -> Result<_, Error> {
            let (mut warnings, mut blocks, mut told) = (Vec::new(), (0, None), Instant::now());
            let model = training.run_with(|progress| {
                let doing = match progress {
                    Progress::Step { block, step, .. } if told.elapsed() > BETWEEN_STEPS => {
                        format!("step {step} of block {}", block + 1)
                    }
                    Progress::Block { finished, total, .. } => {
                        blocks = (finished, Some(total));
                        String::new()
                    }
                    Progress::Validating => "validating".into(),
                    Progress::Warning(warning) => {
                        warnings.push(warning);
                        return ControlFlow::Continue(());
                    }
                    _ => return ControlFlow::Continue(()),
                };
                told = Instant::now();
                // An exception raises the job's interrupt, which ends the training.
                _ = job.call(|py| observer.call1(py, (blocks.0, blocks.1, doing)).map(drop));
                ControlFlow::Continue(())
            })?;
            warnings.extend(model.warning());
            Ok((Model(Solver::new(model)?), remarks(&warnings)))
        })
    }
}
