//! The learned Green's function: from a block's network to `G(x, ξ)`.

mod green;
mod pairs;
mod residual;
mod samples;
mod sites;
mod values;

pub use samples::JetSites;
pub use samples::Samples;
pub use sites::Sites;

pub use green::Green;
pub use values::Request;
