//! The source and the boundary data, and how finely they must be sampled.

mod adapt;
mod function;
mod interpolant;
mod piecewise;
mod source;

pub use adapt::{Branch, Limits, Tree, affordable, roughness_warning};
pub use function::{Computed, Data, Function, OnBoundary};
pub use interpolant::{
    Interpolant, boundary_values, interpolate_along, interpolate_on_cell, interpolate_on_panel,
};
pub use piecewise::Piecewise;
pub use source::source_tree;
