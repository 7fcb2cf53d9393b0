//! Green's formula with the network alone, as the paper has it. Validation measures a block by it.

mod flattening;
mod integrator;
mod stencil;

pub use integrator::{Along, Integrator, Rule, Uncorrected};
