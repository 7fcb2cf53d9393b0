//! Solves `-∇·(a∇u) + r u = f`, `u = g` on the wall, with a learned Green's function.

#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod export;
#[doc(hidden)]
pub mod fem;
#[doc(hidden)]
pub mod field;
#[doc(hidden)]
pub mod formula;
#[doc(hidden)]
pub mod geometry;
#[doc(hidden)]
pub mod green;
#[doc(hidden)]
pub mod input;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod network;
#[doc(hidden)]
pub mod norm;
#[doc(hidden)]
pub mod numeric;
#[doc(hidden)]
pub mod plot;
#[doc(hidden)]
pub mod prior;
mod problem;
mod quadrature;
#[doc(hidden)]
pub mod solver;

pub use error::Error;
pub use model::Model;
#[doc(hidden)]
pub use problem::Problem;
pub use solver::Solver;
