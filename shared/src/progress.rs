//! What training reports as it goes.

use gfnet_base::Warning;

/// What [`Training::run_with`](crate::Training::run_with) has just done. Blocks are trained side
/// by side, so their reports interleave.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// One step of the optimiser.
    #[non_exhaustive]
    Step {
        /// The block, counted from zero.
        block: usize,
        /// How many steps that block has taken.
        step: u32,
        /// The mean square of the equation's residual.
        loss: f64,
    },
    /// A block is finished.
    #[non_exhaustive]
    Block {
        /// The block, counted from zero.
        block: usize,
        /// The error of its network alone.
        network_error: f64,
        /// How many blocks are finished now.
        finished: usize,
        /// How many there are.
        total: usize,
    },
    /// Every block is finished, and corrected answers are being measured. This comes once for each
    /// pass of that work.
    Validating,
    /// Something went amiss, and training goes on.
    Warning(Warning),
}
