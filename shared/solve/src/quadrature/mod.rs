//! Rules for `∫ f G` and `∮ g ∂G/∂n` that follow the singularity of `G`, the corners, and the data.
//!
//! A grid is the mesh with its plain rule, and depends on the model alone. A load refines it for
//! one `f` and `g`. For each source, the cells and panels near it then get rules of their own.

mod adapt;
mod boundary;
mod cell;
mod coefficients;
mod data;
mod duffy;
mod grid;
mod interpolant;
mod load;
mod piecewise;

pub(crate) use boundary::{BoundaryNode, BoundaryRule};
pub(crate) use cell::{Cell, Node, Pole};
pub use data::{Data, Function};
pub(crate) use data::{Doubt, Frozen, OnBoundary, Piece};
pub(crate) use duffy::DuffyRule;
pub(crate) use grid::Grid;
pub(crate) use interpolant::{
    Interpolant, boundary_values, interpolate_on_cell, interpolate_on_panel,
};
pub(crate) use load::Load;
pub(crate) use piecewise::Piecewise;
