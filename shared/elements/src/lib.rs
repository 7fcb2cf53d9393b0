//! Finite elements of high order for `-∇·(a∇u) + r u = f`, on the true curves of a domain.
//!
//! A [`mesh`] carries a [`Space`] of continuous polynomials of one degree. A [`Form`] holds the
//! stiffness matrix of each cell, and a [`System`] its sparse factor under some [`conditions`]. The
//! [`data`] become [`Loads`]. A [`Pair`] solves at two neighbouring degrees, whose difference
//! estimates the error of values, gradients and [`Totals`], and shows where to refine.
//!
//! Nothing here knows of networks, or decides how far to refine.

mod cell;
pub mod cholesky;
mod condensed;
pub mod conditions;
pub mod data;
pub mod dense;
mod fluxes;
mod form;
mod lattice;
mod loads;
mod mass;
pub mod mesh;
mod pair;
pub mod reference;
mod rule;
mod samples;
pub mod size;
pub mod skeleton;
mod solution;
mod space;
mod system;
mod tail;
mod totals;

pub use condensed::Factor;
pub use form::Form;
pub use lattice::Lattice;
pub use loads::{Loads, given_values};
pub use mass::Mass;
pub use pair::{Estimate, Pair};
pub use rule::Rule;
pub use samples::{Care, Samples};
pub use solution::{Level, Solution};
pub use space::Space;
pub use system::System;
pub use totals::{Total, Totals};
