//! One row of the kernel: the quadrature for one node.

use std::ops::Range;

use super::Space;
use super::far::MARGIN;
use super::modes::{self, narrowed};
use crate::green::{Green, Sites};
use crate::numeric::gauss::MOST;
use crate::quadrature::{Node, Pole, Tensor, WallRule};

/// Near the node, the data comes by interpolation from the kernel's columns.
pub(super) struct Row {
    /// Each near cell, and where its nodes lie in `near`.
    near_cells: Vec<(usize, Range<usize>)>,
    near: Vec<Node>,
    pub sites: Sites,
    pub wall: WallRule,
}

impl Row {
    /// `tensor` sets the order of the rules near the pole.
    pub fn new(green: &Green, space: &Space, tensor: &Tensor, pole: Pole) -> Self {
        let grid = &space.grid;
        let (mut near_cells, mut near) = (Vec::new(), Vec::new());
        for (index, cell) in grid.cells.iter().enumerate() {
            if !cell.is_far(pole, MARGIN) {
                let start = near.len();
                cell.near_nodes(&grid.elements, tensor, pole, &mut near);
                near_cells.push((index, start..near.len()));
            }
        }
        let sites = green.sites(&near.iter().map(|node| node.z).collect::<Vec<_>>());
        let wall = WallRule::new(green, &grid.panels, pole, tensor.order(), 0.01);
        Self { near_cells, near, sites, wall }
    }

    /// Replaces the near cells' entries in the source's row, given `G` at [`Self::sites`].
    pub fn mend(&self, space: &Space, green: &[f64], row: &mut [f32]) {
        let (size, unit) = (modes::count(space.grid.tensor.order()), space.grid.sites.a[0]);
        for (cell, range) in &self.near_cells {
            let weighted =
                |s: usize| (self.near[s].q, narrowed(green[s] * self.near[s].weight * unit));
            let moments = space.modes.moments(&range.clone().map(weighted).collect::<Vec<_>>());
            row[cell * size..][..size].copy_from_slice(&moments);
        }
    }

    /// The boundary's row, given `G` at the wall's sites and `absorbed = ∫ r G`.
    pub fn boundary(&self, space: &Space, green: &[f64], absorbed: f64) -> Vec<f32> {
        let (grid, order) = (&space.grid, space.grid.tensor.order());
        let (mut sums, mut basis) = (vec![0.0; grid.panels.len() * order], [0.0; MOST]);
        for (node, weight) in self.wall.nodes.iter().zip(self.wall.weights(green, absorbed)) {
            let [from, to] = grid.panels[node.panel].span;
            grid.tensor.gauss.lagrange((node.t - from) / (to - from), &mut basis[..order]);
            for (sum, basis) in sums[node.panel * order..][..order].iter_mut().zip(basis) {
                *sum += weight * basis;
            }
        }
        sums.into_iter().map(narrowed).collect()
    }
}
