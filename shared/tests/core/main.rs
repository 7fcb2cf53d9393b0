//! Geometry, the prior, the residual, model files and the solver.

mod coefficients;
mod field;
mod geometry;
mod model_file;
mod prior;
mod quadrature;
mod residual;
mod shapes;
