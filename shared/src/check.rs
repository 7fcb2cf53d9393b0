//! The network alone, against the true `G`.

use gfnet_solve::solver::Faults;

/// How far the network's `G(·, ξ)` is from a Green's function, for one source. Each number is zero for the
/// true one, and has no unit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// Its l2 distance from the true `G`, relative to that. It includes the `doubt`.
    pub error: f64,
    /// The estimated error of the true `G`, which finite elements give.
    pub doubt: f64,
    /// Its largest magnitude on the boundary, over the root mean square of the true `G`.
    pub boundary: f64,
    /// Its l2 distance from `G(ξ, ·)`, relative to the true `G`.
    pub asymmetry: f64,
    /// The integral of `|L G - source|`, where that of the source is one.
    pub residual: f64,
}

impl Check {
    pub(crate) fn new(Faults { error, doubt, boundary, asymmetry, residual, .. }: Faults) -> Self {
        Self { error, doubt, boundary, asymmetry, residual }
    }
}
