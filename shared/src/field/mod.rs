//! The live picture: `u` as piecewise polynomials, and the matrices that make it from `f` and `g`.
//!
//! The weighted kernel does not depend on the data. It is built once for a model, and an edit then
//! costs a formula evaluation and a matrix-vector product.

mod builder;
mod far;
mod kernel;
mod lagrange;
mod lattice;
mod modes;
mod refine;
mod row;
mod sampled;
mod space;
mod strips;

pub use builder::KernelBuilder;
pub use kernel::Kernel;
pub use lattice::Lattice;
pub use sampled::Sampled;
pub use space::{Detail, Space};
pub use strips::Strips;
