//! The live picture: `u` as piecewise polynomials, and the matrices that make it from `f` and `g`.
//!
//! The matrices do not depend on the data. They are built once for a model, and new data then costs
//! a formula evaluation and a few matrix-vector products.

mod batch;
mod clusters;
mod dubiner;
mod far_field;
mod matrices;
mod nodal;
mod nodes;
mod panels;
mod partition;
mod projection;
mod remote;
mod rows;
mod rules;
mod sparse;
mod strip;
mod sums;

pub use batch::Batch;
pub use matrices::{Group, Kernel};
use nodal::Expansion;
pub use nodal::{Field, Projection};
pub use partition::{Partition, Resolution};
