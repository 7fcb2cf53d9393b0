//! What every study is given: whose problem it is, its boundary conditions, and the options.

use gfnet_shared::{self as shared, Conditions, Engine, Options, Solver};
use pyo3::prelude::*;

use crate::domain::rows;
use crate::job::Job;
use crate::model::Model;
use crate::names::{Definitions, Numbers};
use crate::problem::Problem;

type Switch = fn(Options) -> Options;

/// A callable takes points of shape (n, 2), and gives n contiguous floats.
#[derive(FromPyObject)]
pub enum Function {
    Number(f64),
    Text(String),
    Callable(Py<PyAny>),
}

impl Function {
    pub fn within<'a>(&'a self, job: &'a Job) -> shared::Function<'a> {
        match self {
            Self::Number(value) => (*value).into(),
            Self::Text(text) => text.into(),
            Self::Callable(callable) => shared::Function::of_arrays(|points, values| {
                let called = job.call(|py| {
                    let given = callable.bind(py).call1((rows(py, points.to_vec())?,))?;
                    values
                        .iter_mut()
                        .zip(given.extract::<Numbers>()?.as_slice()?)
                        .for_each(|(slot, own)| *slot = *own);
                    Ok(())
                });
                // The job is ending, and zeros are the quickest data to end it with.
                if called.is_err() {
                    values.fill(0.0);
                }
            }),
        }
    }
}

#[derive(FromPyObject)]
enum Condition {
    Text(String),
    Value(String, Function),
    Flux(String, Function, Function),
}

/// It is read from the attributes of `gfnet._case.Case`.
#[derive(FromPyObject)]
pub struct Case {
    problem: Py<Problem>,
    model: Option<Py<Model>>,
    definitions: Py<Definitions>,
    pub g: Function,
    bc: Vec<Condition>,
    tolerance: Option<f64>,
    engine: String,
    uncorrected: bool,
    gradient: bool,
    totals: bool,
    verbose: bool,
}

impl Case {
    pub fn problem(&self) -> &Problem {
        self.problem.get()
    }

    pub fn solver(&self) -> Option<&Solver> {
        self.model.as_ref().map(|model| &model.get().0)
    }

    pub fn definitions(&self) -> &shared::Definitions {
        &self.definitions.get().0
    }

    pub fn conditions<'a>(&'a self, job: &'a Job, g: shared::Function<'a>) -> Conditions<'a> {
        self.bc.iter().fold(Conditions::new(g).defining(self.definitions()), |all, own| match own {
            Condition::Text(text) => all.and(text),
            Condition::Value(names, u) => all.value(names, u.within(job)),
            Condition::Flux(names, h, q) => all.flux(names, h.within(job), q.within(job)),
        })
    }

    pub fn options(&self) -> Options {
        let named =
            [Engine::Green, Engine::Elements].into_iter().find(|own| own.name() == self.engine);
        let options = self.tolerance.into_iter().fold(Options::default(), Options::tolerance);
        let switches: [(bool, Switch); 4] = [
            (self.uncorrected, Options::uncorrected),
            (self.gradient, Options::gradient),
            (self.totals, Options::totals),
            (self.verbose, Options::verbose),
        ];
        let chosen = switches.into_iter().filter(|own| own.0);
        chosen.fold(options.engine(named.unwrap_or_default()), |options, own| own.1(options))
    }
}
