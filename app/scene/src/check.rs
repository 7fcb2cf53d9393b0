//! The figures of a network against the true `G`, for the probe as its source.

use serde::{Deserialize, Serialize};

/// The measures of one model, as `gfnet check` defines them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Figures {
    pub error: f64,
    pub boundary: f64,
    pub asymmetry: f64,
    pub residual: f64,
    /// Each true eigenvalue, and that of the network's kernel.
    pub eigenvalues: Vec<[f64; 2]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    /// The figures of the scene's model, and then of any that it is compared with; or why one has none.
    pub models: Vec<Result<Figures, String>>,
    /// False while the eigenvalues are yet to come.
    pub is_complete: bool,
}
