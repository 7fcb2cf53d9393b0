//! The reference triangle `0, 1, i`: its polynomials, its quadrature rules, and tables of both.

mod duffy;
pub mod lagrange;
pub mod tables;

pub use duffy::DuffyRule;
