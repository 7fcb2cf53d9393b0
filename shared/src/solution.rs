//! Values at points.

use gfnet_base::Warning;
use gfnet_solve::solver::Answer;

/// Values at points, and how far to trust them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The value at each point, or `None` outside the domain.
    pub u: Vec<Option<f64>>,
    /// The estimated relative l2 error of those values. It is an estimate and no bound, but is
    /// seldom under a third of the true error.
    pub estimated_error: f64,
    /// The text of each of the [`diagnostics`](Self::diagnostics).
    pub warnings: Vec<String>,
    /// Where `f` or `g` was too rough, and whether the answer or the model missed its tolerance.
    pub diagnostics: Vec<Warning>,
}

impl Solution {
    pub(crate) fn new(u: Vec<Option<f64>>, answer: Answer) -> Self {
        Self {
            u,
            estimated_error: answer.relative_error,
            warnings: answer.warnings.iter().map(Warning::to_string).collect(),
            diagnostics: answer.warnings,
        }
    }
}
