//! The integral `∫ u v` of piecewise polynomials, and their values at the nodes of its rule.

use std::sync::Arc;

use super::dense::{add_times, dot};
use super::form::{by_cells, table};
use crate::field::Space;
use crate::quadrature::DuffyRule;

/// In the user's units. A *sample* is a value at one of the `points`.
pub(crate) struct Mass {
    space: Arc<Space>,
    matrices: Vec<Vec<f64>>,
    /// Cell by cell, with the cell of each.
    pub points: Vec<[f64; 2]>,
    pub weights: Vec<f64>,
    pub cells: Vec<usize>,
    pub area: f64,
}

impl Mass {
    pub fn new(space: Arc<Space>) -> Self {
        let (mut matrices, mut points, mut weights, mut cells) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (index, (cell, &degree)) in space.cells.iter().zip(&space.degrees).enumerate() {
            let mut matrix = vec![0.0; space.nodes_of(index).len().pow(2)];
            let nodes = cell.plain_nodes(&space.elements, DuffyRule::of(degree + 2));
            for (node, (values, _)) in nodes.zip(table(degree, degree + 2)) {
                let weight = node.weight * space.frame.scale.powi(2);
                for (row, value) in matrix.chunks_mut(values.len()).zip(values) {
                    add_times(row, weight * value, values);
                }
                points.push(space.frame.outward(node.z));
                weights.push(weight);
                cells.push(index);
            }
            matrices.push(matrix);
        }
        Self { space, matrices, points, area: weights.iter().sum(), weights, cells }
    }

    /// The integral of a field times each node's polynomial.
    pub fn apply(&self, nodal: &[f64]) -> Vec<f64> {
        by_cells(&self.space, &self.matrices, nodal)
    }

    pub fn diagonal(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.space.nodes().len()];
        for (cell, matrix) in self.matrices.iter().enumerate() {
            let nodes = self.space.nodes_of(cell);
            let entries = nodes.iter().zip(matrix.iter().step_by(nodes.len() + 1));
            entries.for_each(|(&node, entry)| sums[node as usize] += entry);
        }
        sums
    }

    /// The root mean square of a field, whatever its size.
    pub fn rms(&self, nodal: &[f64]) -> f64 {
        let peak = nodal.iter().fold(f64::MIN_POSITIVE, |peak, u| u.abs().max(peak));
        let scaled: Vec<_> = nodal.iter().map(|u| u / peak).collect();
        peak * (dot(&scaled, &self.apply(&scaled)).abs() / self.area).sqrt()
    }

    pub fn mean(&self, nodal: &[f64]) -> f64 {
        self.apply(nodal).iter().sum::<f64>() / self.area
    }

    pub fn samples(&self, nodal: &[f64]) -> Vec<f64> {
        let (mut samples, mut local) = (Vec::with_capacity(self.points.len()), Vec::new());
        for (cell, &degree) in self.space.degrees.iter().enumerate() {
            local.clear();
            local.extend(self.space.local(nodal, cell));
            samples.extend(table(degree, degree + 2).iter().map(|node| dot(&node.0, &local)));
        }
        samples
    }

    /// As [`Self::apply`], for a function with these samples.
    pub fn test(&self, samples: &[f64]) -> Vec<f64> {
        let (mut sums, mut local) = (vec![0.0; self.space.nodes().len()], Vec::new());
        let mut weighted = samples.iter().zip(&self.weights).map(|(value, weight)| value * weight);
        for (cell, &degree) in self.space.degrees.iter().enumerate() {
            let nodes = self.space.nodes_of(cell);
            local.clear();
            local.resize(nodes.len(), 0.0);
            for ((values, _), weighted) in table(degree, degree + 2).iter().zip(&mut weighted) {
                add_times(&mut local, weighted, values);
            }
            nodes.iter().zip(&local).for_each(|(&node, own)| sums[node as usize] += own);
        }
        sums
    }
}
