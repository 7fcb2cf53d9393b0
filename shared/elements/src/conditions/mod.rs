//! From boundary conditions as they are stated, to what holds on each stretch of the boundary.

mod boundary;
mod idle;
mod period;
mod posed;

pub use boundary::Boundary;
pub use period::Period;
pub use posed::{Condition, Posed, Statement};
