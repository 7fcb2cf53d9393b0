//! The problem whose Green's function is learned: `-∇·(a∇u) + r u` on a domain. [`Problem`] checks
//! the coefficients, and [`input`] reads problem files from their bytes.

mod coefficient;
pub mod condition;
pub mod input;
mod problem;

pub use problem::Problem;
