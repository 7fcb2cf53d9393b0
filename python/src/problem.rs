//! A problem, and its training.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use gfnet_shared::{self as shared, Error, Progress, Solver, Training};
use pyo3::prelude::*;

use crate::domain::{Domain, Rows, rows};
use crate::equation::Equation;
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
    /// What else its file states.
    pub case: Option<shared::Case>,
}

impl From<shared::Problem> for Problem {
    fn from(problem: shared::Problem) -> Self {
        Self { training: Training::new(problem.clone()), problem, case: None }
    }
}

/// The defaults for the arguments of a study.
#[derive(Default, IntoPyObject)]
struct Defaults {
    f: Option<String>,
    g: Option<String>,
    bc: Vec<String>,
    at: Vec<[f64; 2]>,
    initial: Option<String>,
    velocity: Option<String>,
    time: Option<f64>,
    sources: Vec<(f64, f64, String)>,
}

#[pymethods]
impl Problem {
    #[staticmethod]
    fn of_parts(
        py: Python,
        name: &str,
        domain: &Domain,
        equation: Equation,
        names: &Definitions,
    ) -> PyResult<Self> {
        let problem =
            Job::run(py, |_| shared::Problem::of(domain.0.clone(), &equation.read(&names.0)?))?;
        Ok(problem.named(name).into())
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
            let case = shared::Case::from_toml_with(bytes, read, define)?;
            let mut training = case.training();
            training.take_damping();
            Ok(Self { training, problem: case.problem.clone(), case: Some(case) })
        })
    }

    #[staticmethod]
    fn of_model(model: &Model) -> Self {
        model.0.model().problem().into()
    }

    fn name(&self) -> &str {
        self.problem.name()
    }

    fn domain(&self) -> Domain {
        Domain(self.problem.domain())
    }

    fn coefficients(&self) -> [String; 2] {
        let tensor = |[xx, yy, xy]: [_; 3]| format!("{{ xx = {xx}, yy = {yy}, xy = {xy} }}");
        [
            self.problem.anisotropy().map_or_else(|| self.problem.a().to_string(), tensor),
            self.problem.r().to_string(),
        ]
    }

    fn materials(&self) -> Vec<&str> {
        self.problem.materials()
    }

    fn borders<'py>(&self, py: Python<'py>) -> PyResult<Vec<Rows<'py, f64>>> {
        self.problem.borders().into_iter().map(|border| rows(py, border)).collect()
    }

    fn is_learnable(&self) -> bool {
        self.problem.is_learnable()
    }

    fn is_symmetric(&self) -> bool {
        self.problem.is_symmetric()
    }

    fn equals(&self, other: &Self) -> bool {
        self.problem == other.problem
    }

    fn defaults(&self) -> Defaults {
        let Some(shared::Case { f, g, bc, at, initial, velocity, time, sources, .. }) =
            self.case.clone()
        else {
            return Defaults::default();
        };
        let sources = sources.into_iter().map(|([x, y], strength)| (x, y, strength)).collect();
        Defaults { f, g, bc, at, initial, velocity, time, sources }
    }

    /// The parameters and the data that its file defines.
    fn definitions(&self) -> Definitions {
        Definitions(self.case.as_ref().map(|case| case.definitions.clone()).unwrap_or_default())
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
