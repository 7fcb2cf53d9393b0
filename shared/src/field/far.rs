//! How few nodes a cell needs, seen from a cluster of sources. Far from them `G` is nearly a
//! polynomial of low degree, so the kernel takes fewer values of it, and keeps fewer modes of `f`.

use std::ops::Range;

use super::modes::{self, Modes, narrowed};
use crate::geometry::{C, length};
use crate::green::{Green, Sites};
use crate::quadrature::{Cell, Grid, Pole, Tensor};

/// A cell nearer than this many diameters gets a polar rule.
pub(super) const MARGIN: f64 = 0.15;
/// Data that the space resolves loses at least this factor with each degree.
const DECAY: f64 = 0.45;

/// The plain rule of every order up to the grid's, on each of its cells.
pub(super) struct Ladder {
    /// From order 1, each with the index of its first node.
    rungs: Vec<(Modes, usize)>,
    sites: Sites,
    /// Times the typical `a`, so that their products with `G` fit `f32` in any units.
    weights: Vec<f64>,
}

/// A rule on each cell.
pub(super) struct Far {
    pub orders: Vec<usize>,
    pub sites: Sites,
}

impl Ladder {
    pub fn new(green: &Green, grid: &Grid) -> Self {
        let (mut rungs, mut points, mut weights) = (Vec::new(), Vec::new(), Vec::new());
        for tensor in (1..=grid.tensor.order()).map(Tensor::new) {
            rungs.push((Modes::new(&tensor), points.len()));
            for node in grid.cells.iter().flat_map(|cell| cell.plain_nodes(&grid.elements, &tensor))
            {
                points.push(node.z);
                weights.push(node.weight * grid.sites.a[0]);
            }
        }
        Self { rungs, sites: green.sites(&points), weights }
    }

    fn nodes(&self, cell: usize, order: usize) -> Range<usize> {
        let first = self.rungs[order - 1].1 + cell * order * order;
        first..first + order * order
    }

    /// `∫ G φ` for the modes that the rule of each cell gives, in a row with room for all modes.
    pub fn moments(&self, orders: &[usize], mut green: &[f64]) -> Vec<f32> {
        let size = modes::count(self.rungs.len());
        let (mut row, mut weighted) = (vec![0.0; orders.len() * size], Vec::new());
        for (cell, &order) in orders.iter().enumerate() {
            let own;
            (own, green) = green.split_at(order * order);
            weighted.clear();
            let weights = &self.weights[self.nodes(cell, order)];
            weighted
                .extend(own.iter().zip(weights).map(|(green, weight)| narrowed(green * weight)));
            let moments = self.rungs[order - 1].0.nodal_moments(&weighted);
            row[cell * size..][..moments.len()].copy_from_slice(&moments);
        }
        row
    }

    /// The lowest orders that leave out no more than `tolerance` of `∫ G` on any cell.
    ///
    /// They are measured, as holes, corners and coefficients all roughen `G`: `green` is its values
    /// at the grid's own nodes, for the source `pilot` in the midst of the `poles`.
    pub fn choose(
        &self,
        grid: &Grid,
        poles: &[Pole],
        pilot: C,
        green: &[f64],
        tolerance: f64,
    ) -> Far {
        let full = self.rungs.len();
        let row = self.moments(&vec![full; grid.cells.len()], green);
        let rows = row.chunks(modes::count(full));
        let allowed = tolerance * rows.clone().map(|moments| f64::from(moments[0])).sum::<f64>();
        let order = |(cell, moments): (&Cell, &[f32])| {
            if poles.iter().any(|&pole| !cell.is_far(pole, MARGIN)) {
                return full;
            }
            // A source nearer than the pilot sees each higher degree, and any decay, the stronger.
            let centre = cell.vertices.iter().sum::<C>() / 3.0;
            let distance = length(centre - pilot);
            let nearest =
                poles.iter().map(|pole| length(centre - pole.at)).fold(distance, f64::min);
            let (mut gain, mut order) = ((poles[0].decay * (distance - nearest)).exp(), 1);
            for degree in 1..full {
                gain *= DECAY * distance / nearest;
                let squares =
                    moments[modes::of_degree(degree)].iter().map(|&m| f64::from(m).powi(2));
                let negligible = gain * squares.sum::<f64>().sqrt() <= allowed;
                order = if negligible { order } else { degree + 1 };
            }
            order
        };
        let orders: Vec<_> = grid.cells.iter().zip(rows).map(order).collect();
        let nodes = orders.iter().enumerate().flat_map(|(cell, &order)| self.nodes(cell, order));
        Far { sites: self.sites.pick(&nodes.collect::<Vec<_>>()), orders }
    }
}
