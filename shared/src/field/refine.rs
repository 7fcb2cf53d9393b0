//! A space refined where the data, or the solution's boundary layer, is fine.

use std::collections::BinaryHeap;

use super::sampled::{size_of_u, source_error, wall_error};
use super::{Detail, Space};
use crate::quadrature::{Cell, Load};
use crate::solver::Solver;

/// Each new node costs a point value, so the splits stop at about this many.
const MORE_NODES: usize = 7000;

impl Space {
    /// Its nodal values come from [`Solver::values`]; it has no kernel.
    pub fn adapted(solver: &Solver, load: &Load) -> Self {
        let fine = Self::new(solver, Detail::Fine);
        let (degree, unit, grid) = (fine.degree.min(6), fine.source_unit(), fine.grid);
        let size = size_of_u(unit * load.cells.mass, load.walls.mass);
        let split_panels: Vec<_> =
            load.walls.branches.iter().filter(|branch| !branch.children.is_empty()).collect();
        let error = |cell: &Cell, branch: Option<usize>| {
            let source =
                branch.map_or(0.0, |index| unit * source_error(&load.cells.branches[index].sample));
            let touching = split_panels.iter().filter(|panel| {
                (0.4..1.5).contains(&(panel.sample.size / cell.diameter))
                    && cell.distance(panel.shape.point(0.5)) < 0.25 * cell.diameter
            });
            let layers =
                solver.model().problem().reactions(&cell.vertices[..1])[0].sqrt() * cell.diameter;
            let on_wall =
                || cell.vertices.iter().any(|&z| solver.domain().distance(z) < 0.1 * cell.diameter);
            let layer = if layers > 8.0 && on_wall() { 0.01 * size * cell.diameter } else { 0.0 };
            source + layer + touching.map(|panel| wall_error(&panel.sample)).fold(0.0, f64::max)
        };
        // Each cell goes with its branch of the load's tree, as long as that lasts.
        let mut cells: Vec<_> = grid.cells.iter().copied().zip((0..).map(Some)).collect();
        let mut open: BinaryHeap<_> = cells
            .iter()
            .enumerate()
            .map(|(k, (cell, branch))| (error(cell, *branch).to_bits(), k))
            .collect();
        for _ in 0..(2 * MORE_NODES / (3 * degree * degree)).min(500) {
            let Some((_, k)) = open.pop().filter(|&(bits, _)| f64::from_bits(bits) > 3e-5 * size)
            else {
                break;
            };
            let (cell, branch) = cells[k];
            let mut branches =
                branch.map_or(0..0, |index| load.cells.branches[index].children.clone());
            let places = [k, cells.len(), cells.len() + 1, cells.len() + 2];
            cells.extend([cells[k]; 3]);
            for (place, quarter) in places.into_iter().zip(cell.quarters(&grid.elements)) {
                cells[place] = (quarter, branches.next());
                if quarter.diameter > 2e-3 {
                    open.push((error(&quarter, cells[place].1).to_bits(), place));
                }
            }
        }
        Self::on(solver, cells.into_iter().map(|(cell, _)| cell).collect(), grid, degree)
    }
}
