//! How few nodes a cell needs, seen from a cluster of sources. Far from them `G` and its residual
//! are nearly polynomials of low degree, so a kernel takes fewer values and keeps fewer
//! coefficients.

use std::ops::Range;
use std::sync::OnceLock;

use gfnet_elements::Space;
use gfnet_geometry::{C, length};
use gfnet_green::learned::{Green, TargetJets, Targets};

use super::dubiner::{self, Dubiner};
use crate::rules::Pole;
use gfnet_elements::mesh::{Cell, Node};
use gfnet_elements::reference::DuffyRule;

/// Data that the space resolves loses at least this factor with each degree.
pub(super) const DECAY: f64 = 0.45;

/// The plain rule of every order up to a cell's highest, on each cell. A row of a matrix has a
/// column for each basis function that the highest order tells apart.
pub(super) struct FarField {
    /// Two more than the degree of `u`, so that `f` is expanded to one degree more.
    pub highest: Vec<usize>,
    /// Where each cell's nodes start, and its columns; the last is their number.
    starts: Vec<usize>,
    columns: Vec<usize>,
    pub nodes: Vec<Node>,
    pub targets: Targets,
    jets: OnceLock<TargetJets>,
}

/// The nodes of all the orders below this one.
fn nodes_below(order: usize) -> usize {
    (order - 1) * order * (2 * order - 1) / 6
}

impl FarField {
    pub fn new(green: &Green, space: &Space) -> Self {
        let highest: Vec<_> = space.degrees.iter().map(|degree| degree + 2).collect();
        let (mut starts, mut columns, mut nodes) = (Vec::new(), vec![0], Vec::new());
        for (cell, &highest) in space.cells.iter().zip(&highest) {
            starts.push(nodes.len());
            columns.push(columns[columns.len() - 1] + dubiner::count(highest));
            for order in 1..=highest {
                nodes.extend(cell.plain_nodes(&space.elements, DuffyRule::of(order)));
            }
        }
        let targets = green.targets(&nodes.iter().map(|node| node.z).collect::<Vec<_>>());
        Self { highest, starts, columns, nodes, targets, jets: OnceLock::new() }
    }

    pub fn jets(&self, green: &Green) -> &TargetJets {
        self.jets.get_or_init(|| green.target_jets(self.nodes.iter().map(|node| node.z).collect()))
    }

    pub fn range(&self, cell: usize, order: usize) -> Range<usize> {
        let first = self.starts[cell] + nodes_below(order.max(1));
        first..first + order * order
    }

    /// The nodes of a rule of these orders, which are zero for the cells that it leaves out.
    pub fn indices(&self, orders: &[usize]) -> Vec<usize> {
        orders.iter().enumerate().flat_map(|(cell, &order)| self.range(cell, order)).collect()
    }

    pub fn columns(&self, cell: usize) -> Range<usize> {
        self.columns[cell]..self.columns[cell + 1]
    }

    pub fn width(&self) -> usize {
        self.columns[self.highest.len()]
    }

    /// The integrals of `unit` times a function against the basis, from its values at the
    /// [`Self::indices`] of these orders.
    pub fn moments(&self, orders: &[usize], mut values: &[f64], unit: f64) -> Vec<f32> {
        let mut row = vec![0.0; self.width()];
        for (cell, &order) in orders.iter().enumerate().filter(|(_, order)| **order > 0) {
            let own;
            (own, values) = values.split_at(order * order);
            let nodes = &self.nodes[self.range(cell, order)];
            let weighted = own.iter().zip(nodes).map(|(value, node)| value * node.weight * unit);
            Dubiner::of(order).add_moments(weighted, &mut row[self.columns(cell)]);
        }
        row
    }

    /// Lowers `orders` as far as leaves out no more than `allowed` on any cell.
    ///
    /// They are measured, as holes, corners and coefficients all roughen `G`: `row` is the moments
    /// at those orders, for the source `pilot` in the midst of the `poles`.
    pub fn lower(
        &self,
        cells: &[Cell],
        orders: &mut [usize],
        (poles, pilot): (&[Pole], C),
        row: &[f32],
        allowed: f64,
    ) {
        for (index, (cell, order)) in cells.iter().zip(orders).enumerate() {
            if *order == 0 || self.is_near_any(index, cell, poles) {
                continue;
            }
            let (centre, distance) = (cell.centre(), length(cell.centre() - pilot));
            let squares = poles.iter().map(|pole| (centre - pole.at).norm_sqr());
            let nearest = squares.fold(f64::MAX, f64::min).sqrt().min(distance);
            // A source that is nearer than the pilot feels the cell more under any decay, and more so with each degree.
            let (mut gain, ratio) =
                ((poles[0].decay * (distance - nearest)).exp(), DECAY * distance / nearest);
            let mut needed = 1;
            for degree in 1..*order {
                gain *= ratio;
                let moments = &row[self.columns(index)][dubiner::of_degree(degree)];
                let squares: f64 = moments.iter().map(|&m| f64::from(m).powi(2)).sum();
                let negligible = gain * squares.sqrt() <= allowed;
                needed = if negligible { needed } else { degree + 1 };
            }
            *order = needed;
        }
    }

    pub fn is_near_any(&self, index: usize, cell: &Cell, poles: &[Pole]) -> bool {
        poles.iter().any(|&pole| self.is_near(index, cell, pole))
    }

    /// Whether a cell needs a polar rule. A plain one of low order must keep further off.
    pub fn is_near(&self, index: usize, cell: &Cell, pole: Pole) -> bool {
        !pole.is_far(cell, Pole::MARGIN / self.highest[index] as f64)
    }
}
