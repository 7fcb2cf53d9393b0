//! `u` over the whole domain, as piecewise polynomials, and the matrices that make it from `f` and
//! `g`. The picture is such a field, and so is the `u` under the integral of defect correction.
//!
//! The matrices do not depend on the data. They are built once for a model, and new data then costs
//! a formula evaluation and a few matrix-vector products.

mod batch;
mod clusters;
mod dubiner;
mod extension;
mod far_field;
mod gmres;
mod graded;
mod kernel;
pub(crate) mod lagrange;
mod lattice;
mod nodal;
mod panels;
mod partition;
mod projection;
mod refine;
mod remote;
mod rows;
mod rules;
mod skeleton;
mod space;
mod sparse;
mod strip;
mod sums;

pub use batch::Batch;
pub(crate) use clusters::clusters;
pub(crate) use gmres::{gmres, gmres_within};
pub use kernel::{Group, Kernel};
pub use lattice::Lattice;
pub(crate) use nodal::Expansion;
pub use nodal::{Field, Projection};
pub(crate) use partition::Partition;
pub use partition::Resolution;
pub(crate) use rows::Defect;
pub(crate) use skeleton::Skeleton;
pub use space::Space;
