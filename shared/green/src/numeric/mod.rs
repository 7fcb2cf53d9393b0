//! Small numerical tools that know nothing of the problem.

pub(crate) mod bessel;
pub(crate) mod elementary;
pub mod gauss;
mod jet;

pub use jet::Jet;
