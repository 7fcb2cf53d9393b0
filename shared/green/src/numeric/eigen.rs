//! The symmetric eigenproblem.

use faer::{Mat, Side};

/// Eigenvalues in rising order, and an orthonormal vector for each.
#[derive(Clone, Default)]
pub struct Eigen {
    pub values: Vec<f64>,
    pub vectors: Vec<Vec<f64>>,
}

impl Eigen {
    /// From the rows of a lower triangle. `None` unless they are finite.
    pub fn new(rows: &[Vec<f64>]) -> Option<Self> {
        let peak = rows.iter().flatten().fold(f64::MIN_POSITIVE, |peak, a| a.abs().max(peak));
        if rows.is_empty() || !rows.iter().flatten().all(|entry| entry.is_finite()) {
            return rows.is_empty().then(Self::default);
        }
        let matrix = Mat::from_fn(rows.len(), rows.len(), |i, j| rows[i.max(j)][i.min(j)] / peak);
        let found = matrix.self_adjoint_eigen(Side::Lower).ok()?;
        Some(Self {
            values: found.S().column_vector().iter().map(|value| value * peak).collect(),
            vectors: found.U().col_iter().map(|column| column.iter().copied().collect()).collect(),
        })
    }
}
