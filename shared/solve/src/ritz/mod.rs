//! Neumann and Robin conditions, and totals, from the Dirichlet `G`.
//!
//! `G` gives two operators: `K` from `f` to `u`, and `H` from boundary values to `u`. So
//! `u = K f + H φ`, and only the trace `φ` is unknown, where a flux is given. Ritz's method finds it:
//! each polynomial of the boundary is extended inwards by `H`, and the energy is made least over
//! those. No value inside is ever an unknown. The polynomials of the mesh only carry the energy's
//! integral, and an error in their values enters the trace as its square.
//!
//! The same weak form gives fluxes that balance, and totals that are right to second order (Babuška
//! and Miller, *Int. J. Numer. Meth. Eng.* 20, 1984).

pub(crate) mod dense;
mod estimate;
mod extension;
mod fluxes;
mod form;
mod inverse;
mod loads;
mod mass;
mod plan;
mod solution;
mod system;
mod totals;
mod trace;

pub(crate) use estimate::marked;
pub(crate) use extension::Ritz;
pub(crate) use inverse::Inverse;
pub(crate) use loads::{Care, Loads};
pub(crate) use plan::{LEVELS, Plan};
pub(crate) use solution::Solution;
pub use totals::{Total, Totals};
