//! Rules for `∫ f G` and `∮ g ∂G/∂n` that follow the singularity of `G`, the corners, and the data.
//!
//! A grid is a mesh of the domain's polygons with its plain rule, and depends on the model alone. A
//! load refines it for one `f` and `g`. The cells and panels near a source get rules of their own.

mod boundary;
mod coefficients;
mod grid;
mod load;
mod polar;

pub(crate) use boundary::{BoundaryNode, BoundaryRule, LOOKS_SMOOTH, normal_step};
pub(crate) use grid::Grid;
pub(crate) use load::Load;
pub(crate) use polar::{Pole, Sinh};
