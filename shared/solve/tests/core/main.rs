//! Geometry, the prior, the residual, model files, the solver and finite elements.

mod coefficients;
mod conformal;
mod correction;
mod field;
mod geometry;
mod linear_elements;
mod model_file;
mod outlines;
mod prior;
mod quadrature;
mod residual;
mod shapes;
