//! `gfnet._native`: `gfnet-shared`, with plain Python values on each side. The package around it checks
//! shapes, gives defaults and makes the results that users see. `_native.pyi` has its types.

mod case;
mod domain;
mod equation;
mod job;
mod model;
mod names;
mod operator;
mod problem;
mod results;
mod studies;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        domain::Domain,
        job::set_threads,
        model::{Model, built_in, built_in_names},
        names::{Data, Definitions},
        operator::Operator,
        problem::Problem,
        results::{Evolution, Field},
        studies::{evolve, field, green, modes, solve},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
