//! How large a formula may be.

/// The most characters that a formula may have.
pub(crate) const MAX_LENGTH: usize = 10_000;
/// The most levels to which brackets and functions may nest.
pub(crate) const MAX_DEPTH: usize = 200;
