//! Solves `-∇·(a∇u) + r u = f`, `u = g` on the wall, with a learned Green's function.
//!
//! ```
//! use gfnet_shared::{Model, Solver};
//!
//! # std::env::set_current_dir("../trainer/models")?;
//! let model = Model::from_bytes(&std::fs::read("square-poisson.gfnet")?)?;
//! let solver = Solver::new(model)?;
//! let solution = solver.solve("1", "0", &[[0.0, 0.0]])?;
//! let u = solution.u[0].ok_or("the point is outside")?;
//! assert!((u - 0.294685).abs() < 1e-5 && solution.warnings.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! What this documentation shows is stable. The hidden modules serve GF-Net's own crates, and
//! change without notice.

#[doc(hidden)]
pub mod digits;
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod executor;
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
pub use solver::{Solution, Solver};
