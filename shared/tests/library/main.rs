//! The public API, as a program outside the project uses it.

mod batches;
mod conditions;
mod evolving;
mod modes;
mod nonlinear;
mod solving;
mod training;
mod weights;

use gfnet_shared::{Error, ErrorKind, Model, Problem, Solution, Solver, Training};

fn builtin(name: &str) -> Solver {
    Solver::new(Model::load(format!("../trainer/models/{name}.gfnet")).unwrap()).unwrap()
}

/// A solver for what elements answer, where the network takes no part and needs no training.
fn untrained(problem: Problem) -> Solver {
    Solver::new(Training::new(problem).set("steps", 0).run().unwrap()).unwrap()
}

/// Asserts a relative bound, and that the estimate is no more than 3 times too low.
#[track_caller]
fn assert_honest(solution: &Solution, exact: &[f64], bound: f64) {
    let found = solution.u.iter().map(|u| u.unwrap());
    let miss = found.zip(exact).fold(0.0, |norm, (u, exact)| (u - exact).hypot(norm));
    let (error, estimate) =
        (miss / exact.iter().copied().fold(0.0, f64::hypot), solution.estimated_error);
    assert!(error <= bound && error <= 3.0 * estimate, "error {error:e}, estimate {estimate:e}");
}

/// Twenty points spread over the square.
fn scattered() -> Vec<[f64; 2]> {
    let along = |step: f64, k: u8| 1.9 * (step * f64::from(k) + 0.3).fract() - 0.95;
    (0..20).map(|k| [along(0.754_877_666, k), along(0.569_840_291, k)]).collect()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
}
