//! Geometry, the prior, model files and the solver.

mod geometry;
mod shapes;
