//! A conforming mesh of triangles that follows the true curves of a domain and the borders in it, and its refinement.

mod bisection;
mod coefficients;
mod curves;
mod finished;
mod first;
mod initial;
mod joints;
mod layers;
mod marking;

pub use crate::cell::{Cell, Node, quarters, within};
pub use coefficients::coefficient_tail;
pub use curves::EXACT;
pub use finished::{Demands, Mesh, Segment, Side};
pub use joints::Singularity;
pub use marking::{Refinement, USUAL_STEEPNESS, marked, size_on};
