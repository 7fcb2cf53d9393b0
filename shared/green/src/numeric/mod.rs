//! Small numerical tools that know nothing of the problem.

pub(crate) mod bessel;
pub mod eigen;
pub(crate) mod elementary;
mod jet;

pub use jet::Jet;
