//! The learned Green's function: from a block's network to `G(x, ξ)`, and to the residual `Lₓ G`.
//!
//! As in a fast multipole method, `ξ` is the source and the points `x` are its targets. What no
//! source changes is worked out once, in [`Targets`]. Defect correction needs derivatives too, and
//! has them in [`TargetJets`]; training has them in a [`Collocation`].

mod collocation;
mod defect;
mod green;
mod lanes;
mod pairing;
mod pairs;
pub mod plain;
mod residual;
mod targets;
mod values;

pub use collocation::Collocation;
pub use green::Green;
pub use targets::{TargetJets, Targets};
pub use values::Request;
