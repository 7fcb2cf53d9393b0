//! A space's polynomials on triangles small enough to draw as flat.

use std::collections::BTreeMap;

use gfnet_network::Matrix;

use super::{Space, lagrange};
use crate::quadrature::Cell;

/// A slender domain's lattice is finer, down to this share of a square's spacing.
const MOST_THINNING: f64 = 0.2;
/// A cell has at least its degree of steps up to the first, so that its polynomial shows, and at
/// most the second.
const STEPS: [usize; 2] = [4, 96];

pub struct Lattice {
    pub points: Vec<[f64; 2]>,
    pub triangles: Vec<[u32; 3]>,
    /// Into how many steps each cell's sides are cut.
    steps: Vec<usize>,
    /// By the degree and the steps: a row for each nodal polynomial, at the points of a cell.
    bases: BTreeMap<[usize; 2], Matrix>,
}

impl Space {
    /// A lattice whose flat triangles stray by some 1e-4 of the field. `u` bends more sharply in a
    /// slender domain, which therefore gets as many points as a square does.
    pub fn sharp_lattice(&self) -> Lattice {
        /// Steps across the square.
        const ACROSS: f64 = 300.0;
        self.lattice((self.area() / 4.0).sqrt().clamp(MOST_THINNING, 1.0) / ACROSS)
    }

    /// `spacing` is a fraction of the domain's longer side.
    pub fn lattice(&self, spacing: f64) -> Lattice {
        let cuts = |(cell, &degree): (&Cell, &usize)| {
            ((cell.diameter / (2.0 * spacing)).ceil() as usize)
                .clamp(degree.min(STEPS[0]), STEPS[1])
        };
        let steps: Vec<_> = self.cells.iter().zip(&self.degrees).map(cuts).collect();
        let mut lattice =
            Lattice { points: Vec::new(), triangles: Vec::new(), steps, bases: BTreeMap::new() };
        for ((cell, &degree), &steps) in self.cells.iter().zip(&self.degrees).zip(&lattice.steps) {
            let first = lattice.points.len() as u32;
            lattice.points.extend(lagrange::nodes(steps).map(|q| self.point(cell, q)));
            lattice
                .triangles
                .extend(lagrange::triangles(steps).into_iter().map(|t| t.map(|v| first + v)));
            lattice.bases.entry([degree, steps]).or_insert_with(|| {
                let mut basis =
                    Matrix::zeros(lagrange::nodes(degree).count(), lagrange::nodes(steps).count());
                for (column, q) in lagrange::nodes(steps).enumerate() {
                    lagrange::basis(degree, q)
                        .enumerate()
                        .for_each(|(row, value)| basis[[row, column]] = value as f32);
                }
                basis
            });
        }
        lattice
    }
}

impl Lattice {
    /// The field at the points, whatever its size.
    pub fn wide_values(&self, space: &Space, nodal: &[f64]) -> Vec<f64> {
        let peak = nodal.iter().fold(f64::MIN_POSITIVE, |peak, u| u.abs().max(peak));
        let scaled: Vec<_> = nodal.iter().map(|u| u / peak).collect();
        self.values(space, &scaled).into_iter().map(|u| f64::from(u) * peak).collect()
    }

    /// The field at the points.
    pub fn values(&self, space: &Space, nodal: &[f64]) -> Vec<f32> {
        let mut values = vec![0.0; self.points.len()];
        let mut rest = &mut values[..];
        for (cell, &steps) in self.steps.iter().enumerate() {
            let basis = &self.bases[&[space.degrees[cell], steps]];
            let own;
            (own, rest) = rest.split_at_mut(basis.columns);
            // Working from one node's value keeps a constant field exactly flat in `f32`.
            let level = space.local(nodal, cell).next().unwrap_or(0.0);
            for (row, value) in space.local(nodal, cell).enumerate() {
                let rise = (value - level) as f32;
                own.iter_mut().zip(basis.row(row)).for_each(|(sum, basis)| *sum += rise * basis);
            }
            own.iter_mut().for_each(|sum| *sum += level as f32);
        }
        values
    }
}
