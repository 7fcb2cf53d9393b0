//! Steady solves, modes, time and `G`: by a model's solver if the case has one, and else by its problem.

use gfnet_shared::{self as shared, Conditions, Error, Formula, Transient};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::case::{Case, Function};
use crate::domain::Points;
use crate::job::Job;
use crate::results::{Evolution, Field, Remark, Solution, Vector, remarks};

/// It is read from the attributes of `gfnet._case.Steady`.
#[derive(FromPyObject)]
pub struct Steady {
    f: Function,
    initial: Option<Function>,
    exact: Option<String>,
    sources: Vec<([f64; 2], f64)>,
}

impl Steady {
    fn posed<'a>(
        &'a self,
        case: &'a Case,
        job: &'a Job,
    ) -> Result<(shared::Function<'a>, Conditions<'a>), Error> {
        let exact = self.exact.as_ref().map(|text| Formula::parse_in(text, case.definitions()));
        let (f, g) = match exact.transpose()? {
            Some(u) => (
                shared::Function::from(case.problem().problem.source_for(&u)).everywhere(),
                u.into(),
            ),
            None => (self.f.within(job), case.g.within(job)),
        };
        let f = self.initial.iter().fold(f, |f, guess| f.starting_from(guess.within(job)));
        let f = self.sources.iter().fold(f, |f, &(at, strength)| f.with_point_source(at, strength));
        Ok((f, case.conditions(job, g)))
    }
}

#[pyfunction]
pub fn solve(py: Python<'_>, case: Case, steady: Steady, points: Points) -> PyResult<Solution<'_>> {
    let solution = Job::run(py, |job| {
        let (f, conditions) = steady.posed(&case, job)?;
        match case.solver() {
            Some(solver) => solver.solve_under(f, &conditions, &points.0, case.options()),
            None => case.problem().problem.solve(f, &conditions, &points.0, case.options()),
        }
    });
    Solution::new(py, solution?)
}

#[pyfunction]
pub fn field(py: Python, case: Case, steady: Steady) -> PyResult<Field> {
    let field = Job::run(py, |job| {
        let (f, conditions) = steady.posed(&case, job)?;
        match case.solver() {
            Some(solver) => solver.field_with(f, &conditions, case.options()),
            None => case.problem().problem.field(f, &conditions, case.options()),
        }
    });
    field.map(Field)
}

#[derive(IntoPyObject)]
pub struct Modes {
    eigenvalues: Vec<f64>,
    errors: Vec<f64>,
    estimated_error: f64,
    engine: &'static str,
    fields: Vec<Field>,
    field_errors: Vec<f64>,
    remarks: Vec<Remark>,
}

#[pyfunction]
pub fn modes(py: Python, case: Case, count: usize) -> PyResult<Modes> {
    let modes = Job::run(py, |job| {
        let conditions = case.conditions(job, case.g.within(job));
        match case.solver() {
            Some(solver) => solver.modes(count, &conditions, case.options()),
            None => case.problem().problem.modes(count, &conditions, case.options()),
        }
    })?;
    Ok(Modes {
        eigenvalues: modes.eigenvalues,
        errors: modes.errors,
        estimated_error: modes.estimated_error,
        engine: modes.engine.name(),
        fields: modes.fields.into_iter().map(Field).collect(),
        field_errors: modes.field_errors,
        remarks: remarks(&modes.diagnostics),
    })
}

/// It is read from the attributes of `gfnet._case.Timed`. Only a wave has a velocity.
#[derive(FromPyObject)]
pub struct Timed {
    time: f64,
    f: Function,
    initial: Function,
    velocity: Option<Function>,
    d: Option<Function>,
    exact: Option<String>,
    sources: Vec<([f64; 2], Function)>,
    impulses: Vec<([f64; 2], f64)>,
    frames: usize,
}

impl Timed {
    fn transient<'a>(&'a self, case: &'a Case, job: &'a Job) -> Transient<'a> {
        let (initial, of_file) = (
            self.initial.within(job),
            case.problem().case.as_ref().and_then(|file| file.damping.as_ref()),
        );
        let start = match &self.velocity {
            None => Transient::heat(initial, self.time),
            Some(velocity) => {
                let d = self.d.as_ref().map(|d| d.within(job)).or(of_file.map(Into::into));
                d.into_iter().fold(
                    Transient::wave(initial, velocity.within(job), self.time),
                    Transient::damping,
                )
            }
        };
        let all = start.source(self.f.within(job)).under(case.conditions(job, case.g.within(job)));
        let all =
            self.sources.iter().fold(all, |all, (at, own)| all.point_source(*at, own.within(job)));
        let all = self.impulses.iter().fold(all, |all, &(at, amount)| all.impulse(at, amount));
        self.exact.iter().fold(all, Transient::solved_by).frames(self.frames)
    }
}

#[pyfunction]
pub fn evolve(py: Python, case: Case, timed: Timed, points: Points) -> PyResult<Evolution> {
    let evolution = Job::run(py, |job| {
        let transient = timed.transient(&case, job).throughout();
        match case.solver() {
            Some(solver) => solver.evolve(&transient, &points.0, case.options()),
            None => case.problem().problem.evolve(&transient, &points.0, case.options()),
        }
    });
    evolution.map(Evolution)
}

/// `G` or its gradient; the engine, the estimated error and the warnings.
#[pyfunction]
pub fn green(
    py: Python<'_>,
    case: Case,
    x: Points,
    xi: Points,
    is_gradient: bool,
) -> PyResult<(Vector<'_>, &'static str, Option<f64>, Vec<Remark>)> {
    let options = if is_gradient { case.options().gradient() } else { case.options() };
    let matrix = Job::run(py, |job| {
        let conditions = case.conditions(job, case.g.within(job));
        match case.solver() {
            Some(solver) => solver.green_under(&conditions, &x.0, &xi.0, options),
            None => case.problem().problem.green_under(&conditions, &x.0, &xi.0, options),
        }
    })?;
    Ok((
        PyArray1::from_vec(py, matrix.values),
        matrix.engine.name(),
        matrix.estimated_error,
        remarks(&matrix.diagnostics),
    ))
}
