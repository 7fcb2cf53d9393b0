//! From boundary conditions as they are stated, to what holds on each stretch of the boundary.

mod boundary;
mod idle;
mod posed;

pub use boundary::Boundary;
pub use posed::{Condition, Posed, Statement};
