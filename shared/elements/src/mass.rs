//! The integral `∫ u v` of piecewise polynomials, and their values at the nodes of its rule.

use std::sync::Arc;

use crate::dense::{LANES, add_times, dot, gram, vectorised};
use crate::reference::{lagrange, tables};
use crate::rule::Rule;
use crate::size::peak;
use crate::space::Space;

/// In the user's units. A *sample* is a value at one of the `points`.
pub struct Mass {
    space: Arc<Space>,
    /// The polynomials at the nodes of the rule, with a row for each node.
    table: &'static [f64],
    pub(crate) matrices: Vec<f64>,
    /// Cell by cell.
    pub points: Vec<[f64; 2]>,
    pub weights: Vec<f64>,
    pub area: f64,
}

/// The product of a field with the sum of a matrix for each cell. All cells have one degree.
pub(crate) fn by_cells(space: &Space, matrices: &[f64], nodal: &[f64]) -> Vec<f64> {
    let n = lagrange::count(space.degrees[0]);
    let (mut product, mut local) = (vec![0.0; nodal.len()], vec![0.0; n]);
    vectorised(
        #[inline(always)]
        || {
            for (cell, matrix) in matrices.chunks(n * n).enumerate() {
                local.fill(0.0);
                for (row, &node) in matrix.chunks(n).zip(space.nodes_of(cell)) {
                    if nodal[node as usize] != 0.0 {
                        add_times(&mut local, nodal[node as usize], row);
                    }
                }
                for (&node, own) in space.nodes_of(cell).iter().zip(&local) {
                    product[node as usize] += own;
                }
            }
        },
    );
    product
}

impl Mass {
    pub(crate) fn new(space: Arc<Space>, rule: &Rule) -> Self {
        let (degree, scale) = (space.degrees[0], space.frame.scale);
        let (n, table) = (lagrange::count(degree), &tables::basis(degree, rule.order()).values[..]);
        let padded = |row: &'static [f64]| {
            (0..n.next_multiple_of(LANES)).map(|k| *row.get(k).unwrap_or(&0.0))
        };
        let rows: Vec<_> = table.chunks(n).flat_map(padded).collect();
        let weights: Vec<_> = rule.weights.iter().map(|weight| weight * scale * scale).collect();
        let mut matrices = vec![0.0; space.cells.len() * n * n];
        vectorised(
            #[inline(always)]
            || {
                for (matrix, weights) in
                    matrices.chunks_mut(n * n).zip(weights.chunks(table.len() / n))
                {
                    gram(matrix, n, &rows, weights);
                }
            },
        );
        Self {
            space,
            table,
            matrices,
            points: rule.points.clone(),
            area: weights.iter().sum(),
            weights,
        }
    }

    /// The cell of a sample.
    pub fn cell_of(&self, sample: usize) -> usize {
        sample / (self.points.len() / self.space.cells.len())
    }

    /// The integral of a field times each node's polynomial.
    pub fn apply(&self, nodal: &[f64]) -> Vec<f64> {
        by_cells(&self.space, &self.matrices, nodal)
    }

    /// The root mean square of a field, whatever its size.
    pub fn rms(&self, nodal: &[f64]) -> f64 {
        let peak = peak(nodal.iter().copied());
        let scaled: Vec<_> = nodal.iter().map(|u| u / peak).collect();
        peak * (dot(&scaled, &self.apply(&scaled)).abs() / self.area).sqrt()
    }

    pub fn mean(&self, nodal: &[f64]) -> f64 {
        self.apply(nodal).iter().sum::<f64>() / self.area
    }

    pub fn samples(&self, nodal: &[f64]) -> Vec<f64> {
        let (mut samples, mut local) = (Vec::with_capacity(self.points.len()), Vec::new());
        for cell in 0..self.space.cells.len() {
            local.clear();
            local.extend(self.space.local(nodal, cell));
            samples.extend(self.table.chunks(local.len()).map(|row| dot(row, &local)));
        }
        samples
    }

    /// As [`Self::apply`], for a function with these samples.
    pub fn test(&self, samples: &[f64]) -> Vec<f64> {
        test(&self.space, self.table, samples, &self.weights)
    }
}

/// The integral of a function times each node's polynomial, from its `samples` and their `weights`.
/// The `table` has a cell's polynomials at the nodes of that rule.
pub(crate) fn test(space: &Space, table: &[f64], samples: &[f64], weights: &[f64]) -> Vec<f64> {
    let (mut sums, mut local) =
        (vec![0.0; space.nodes().len()], vec![0.0; lagrange::count(space.degrees[0])]);
    let count = table.len() / local.len();
    vectorised(
        #[inline(always)]
        || {
            for (cell, (samples, weights)) in
                samples.chunks(count).zip(weights.chunks(count)).enumerate()
            {
                local.fill(0.0);
                for ((values, sample), weight) in
                    table.chunks(local.len()).zip(samples).zip(weights)
                {
                    if *sample != 0.0 {
                        add_times(&mut local, sample * weight, values);
                    }
                }
                for (&node, own) in space.nodes_of(cell).iter().zip(&local) {
                    sums[node as usize] += own;
                }
            }
        },
    );
    sums
}
