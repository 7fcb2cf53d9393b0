//! The learned Green's function: from a block's network to `G(x, ξ)`.

mod collocation;
mod green;
mod pairs;
mod residual;
mod targets;
mod values;

pub use collocation::Collocation;
pub use collocation::TargetJets;
pub use targets::Targets;

pub use green::Green;
pub use values::Request;
