//! The public API, as a program outside the project uses it.

mod conditions;
mod solving;
mod training;

use gfnet_shared::{Error, ErrorKind, Model, Solver};

fn builtin(name: &str) -> Solver {
    Solver::new(Model::load(format!("../trainer/models/{name}.gfnet")).unwrap()).unwrap()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
}
