//! Rules for `∫ f G` and `∮ g ∂G/∂n` that follow the singularity of `G`, the corners, and the data.

mod adapt;
mod cell;
mod data;
mod grid;
mod load;
mod medium;
mod sample;
mod tensor;
mod wall;

pub(crate) use cell::{Cell, Node, Pole};
pub use data::{Data, Function};
pub(crate) use grid::Grid;
pub(crate) use load::Load;
pub(crate) use sample::{Sample, sample_cell, sample_panel, wall_values};
pub(crate) use tensor::Tensor;
pub(crate) use wall::{WallNode, WallRule};
