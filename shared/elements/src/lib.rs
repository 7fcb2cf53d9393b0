//! Finite elements of high order for `-∇·(a∇u) + b·∇u + r u = f`, on the true curves of a domain.
//!
//! A [`mesh`] carries a [`Space`] of continuous polynomials of one degree. A [`Form`] holds the
//! stiffness matrix of each cell, an [`Operator`] adds some [`conditions`], and a [`System`] has its
//! sparse [`factor`]. The [`data`] become [`Loads`]. A [`Pair`] solves at two neighbouring degrees, whose difference
//! estimates the error of values, gradients and [`Totals`], and shows where to refine.
//!
//! Nothing here knows of networks, or decides how far to refine.

pub mod blocks;
mod cell;
pub mod conditions;
pub mod data;
pub mod dense;
mod extremes;
pub mod factor;
mod features;
mod flow;
mod fluxes;
mod form;
mod lanes;
mod lattice;
mod laws;
mod loads;
mod mass;
mod media;
pub mod mesh;
mod moments;
mod newton;
mod operator;
mod pair;
mod reaction;
pub mod reference;
mod resonance;
mod rule;
mod samples;
pub mod size;
pub mod skeleton;
mod solution;
mod space;
mod stretches;
mod system;
mod tiled;
mod totals;

pub use extremes::Extreme;
pub use features::{Focus, features};
pub use form::Form;
pub use lattice::Lattice;
pub use laws::Laws;
pub use loads::{Loads, given_values, given_values_of};
pub use mass::{Exchanges, Mass};
pub use moments::{Polynomials, SplineRules};
pub use operator::Operator;
pub use pair::{Estimate, MARGIN, Pair, SMOOTH_REMAINDER};
pub use reaction::{Fault, Reaction, Term};
pub use rule::Rule;
pub use samples::{Care, Samples};
pub use solution::{Level, ROUNDING, Solution, with_neighbours};
pub use space::Space;
pub use system::{ComplexInverse, Inverse, System};
pub use tiled::Tiled;
pub use totals::{OfMaterial, Total, Totals};
