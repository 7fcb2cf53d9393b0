//! The source and the boundary data, and how finely they must be sampled.

mod adapt;
mod cut;
mod function;
mod interpolant;
mod piecewise;
mod source;

pub use adapt::{Branch, Limits, NEGLIGIBLE, SMALLEST, Tree, roughness_warning};
pub use function::{Data, Function, OnBoundary, TIME, UNKNOWN};
pub(crate) use interpolant::OVERESTIMATE;
pub use interpolant::{
    Interpolant, boundary_values, interpolate_along, interpolate_on_cell, interpolate_on_panel,
};
pub use piecewise::Piecewise;
pub use source::{Jumps, source_tree};
