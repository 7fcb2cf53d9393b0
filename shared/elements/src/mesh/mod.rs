//! A conforming mesh of triangles that follows the true curves of a domain, and its refinement.

mod bisection;
mod coefficients;
mod curves;
mod finished;
mod initial;
mod marking;

pub use crate::cell::{Cell, Node, quarters, within};
pub use coefficients::coefficient_tail;
pub use curves::EXACT;
pub use finished::{Mesh, Segment, Side};
pub use marking::{Refinement, USUAL_STEEPNESS, marked, size_on};
