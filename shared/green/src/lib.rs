//! The learned Green's function, from its formula to its file.
//!
//! `G` is a [`prior`], which has the singularity and vanishes on the boundary, corrected by a
//! small network as its [`ansatz`] says. A [`model`] stores one network for each block of sources,
//! and [`learned`] evaluates `G` and its residual from them.

pub mod ansatz;
pub mod learned;
pub mod model;
pub mod numeric;
pub mod prior;
