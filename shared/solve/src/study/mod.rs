//! Modes, heat, waves and nonlinear sources on one mesh, from the map `K = L⁻¹`.
//!
//! The lowest modes of `L` are the highest of `K`, so products with `K` soon span them. Ritz's
//! method on that span gives their frequencies and rates of decay, and each component then follows
//! its own equation in time. A source that holds `u` is a fixed point of `K`.

mod bdf;
mod duhamel;
mod enrichment;
mod evolution;
mod feedback;
mod fixed_point;
mod gmres;
mod initial;
mod inverse;
mod krylov;
mod marching;
mod moments;
mod probes;
mod reaction;
mod schedule;
mod spectrum;
mod transient;

pub use evolution::{Evolution, Motion};
pub(crate) use fixed_point::FixedPoint;
pub(crate) use inverse::{Inverse, NOISE};
pub(crate) use marching::{Aim, Marched};
pub(crate) use reaction::Reaction;
pub use reaction::{TIME, UNKNOWN};
pub(crate) use schedule::Schedule;
pub(crate) use spectrum::{Spectrum, scale};
pub(crate) use transient::Transient;
