//! `G` as a matrix.

use gfnet_base::Warning;
use gfnet_solve::solver::Matrix;

use crate::engine::{Engine, Pass};

/// `G(x, ξ)`, or its gradient in `x`, for some points `x` and some sources `ξ`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GreenMatrix {
    /// Source by source, and within that point by point, with two numbers for a gradient. They are NaN for a
    /// point outside the domain. At a source, `G` is infinite and its gradient NaN.
    pub values: Vec<f64>,
    /// What gave them.
    pub engine: Engine,
    /// The estimated relative error, in the Frobenius norm. The network alone has none.
    pub estimated_error: Option<f64>,
    /// Whether the values or the model missed the tolerance.
    pub diagnostics: Vec<Warning>,
    /// The meshes that were tried, in order.
    pub passes: Vec<Pass>,
}

impl GreenMatrix {
    pub(crate) fn new(
        Matrix { columns, engine, error, warnings }: Matrix,
        passes: Vec<Pass>,
    ) -> Self {
        Self {
            values: columns,
            engine: Engine::of(engine),
            estimated_error: error,
            diagnostics: warnings,
            passes,
        }
    }
}
