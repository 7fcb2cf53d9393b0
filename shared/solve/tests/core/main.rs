//! Geometry, the prior, the residual, model files, the solver and finite elements.

mod coefficients;
mod conformal;
mod conforming;
mod correction;
mod elements;
mod field;
mod geometry;
mod model_file;
mod outlines;
mod prior;
mod quadrature;
mod residual;
mod shapes;
