//! A kernel's two operators by themselves: `K`, from `f` to `u`, and `H`, which extends boundary
//! values inwards.

use std::ops::Range;

use super::dubiner::{Dubiner, narrowed};
use super::{Expansion, Kernel};

impl Kernel {
    /// Those of Legendre's polynomials on a panel.
    pub(crate) fn panel_columns(&self, panel: usize) -> Range<usize> {
        self.rules.panels.columns(panel)
    }

    /// A field as a source.
    pub(crate) fn as_source(&self, nodal: &[f64]) -> Expansion {
        let Expansion { coefficients, scale } = self.expand(nodal);
        Expansion { coefficients, scale: scale * self.source_unit() }
    }

    /// The source that has these values at the nodes of each cell's highest rule.
    pub(crate) fn sampled_source(&self, samples: &[f64]) -> Expansion {
        let (far_field, mut rest) = (&self.rules.far_field, samples.iter());
        let peak = samples.iter().fold(f64::MIN_POSITIVE, |peak, f| f.abs().max(peak));
        let mut coefficients = vec![0.0; far_field.width()];
        for (cell, &order) in far_field.highest.iter().enumerate() {
            let values = rest.by_ref().take(order * order).map(|f| f / peak);
            Dubiner::of(order).expand(values, &mut coefficients[far_field.columns(cell)]);
        }
        Expansion { coefficients, scale: peak * self.source_unit() }
    }

    /// `K f` by the network alone.
    pub(crate) fn of_source(&self, f: &Expansion) -> Vec<f64> {
        let product = self.product(|rows| &rows.source, &f.coefficients);
        self.scatter(product.into_iter().map(|value| f64::from(value) * f.scale))
    }

    /// `H g` by the network alone, at the inner nodes, from the coefficients of `g`.
    pub(crate) fn of_boundary(&self, coefficients: &[f64]) -> Vec<f64> {
        let scale = coefficients.iter().fold(f64::MIN_POSITIVE, |peak, c| c.abs().max(peak));
        let scaled: Vec<_> = coefficients.iter().map(|c| narrowed(c / scale)).collect();
        let product = self.product(|rows| &rows.boundary, &scaled);
        self.scatter(product.into_iter().map(|value| f64::from(value) * scale))
    }

    /// The transpose of [`Self::of_boundary`].
    pub(crate) fn to_boundary(&self, nodal: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.rules.panels.width()];
        for (rows, nodes) in self.built().zip(self.nodes.chunks(self.height)) {
            let weights: Vec<_> = nodes.iter().map(|&node| nodal[node]).collect();
            rows.boundary.add_transposed(&weights, &mut sums);
        }
        sums
    }

    /// Shows `visit` each inner node with its row of [`Self::of_boundary`].
    pub(crate) fn boundary_rows(&self, mut visit: impl FnMut(usize, &[f32])) {
        let mut row = vec![0.0; self.rules.panels.width()];
        for (rows, nodes) in self.built().zip(self.nodes.chunks(self.height)) {
            for (place, &node) in nodes.iter().enumerate() {
                row.fill(0.0);
                rows.boundary.unpack(place, &mut row);
                visit(node, &row);
            }
        }
    }

    /// A field of the network alone after its sweeps, and what those left undone.
    pub(crate) fn swept(&self, nodal: Vec<f64>) -> (Vec<f64>, f64) {
        let mut parts = [vec![0.0; nodal.len()], nodal];
        let residual = if self.is_corrected() { self.correct(&mut parts) } else { 0.0 };
        let [_, nodal] = parts;
        (nodal, residual)
    }
}
