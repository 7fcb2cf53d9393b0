//! Cells with a polynomial on each.

use std::collections::HashMap;

use super::lagrange;
use super::modes::Modes;
use crate::geometry::{C, Frame, Place, REFERENCE, cross, depth};
use crate::quadrature::{Cell, Grid, Layout, Tensor};
use crate::solver::Solver;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// For a first picture.
    Coarse,
    /// As [`Self::Fine`], with polynomials of this degree at most.
    UpTo(usize),
    Fine,
}

pub struct Space {
    pub(super) frame: Frame,
    pub(super) grid: Grid,
    /// In which `f` is expanded on each of the grid's cells.
    pub(super) modes: Modes,
    /// The grid's own, unless the space is adapted.
    pub(super) cells: Vec<Cell>,
    pub(super) degree: usize,
    /// Each cell's nodes, cell by cell.
    cell_nodes: Vec<u32>,
    nodes: Vec<[f64; 2]>,
    /// The nodes where `u = g`, each with its point of the wall.
    pub(super) wall_nodes: Vec<(usize, C)>,
    /// The other nodes.
    pub(super) inner_nodes: Vec<usize>,
}

impl Space {
    pub fn new(solver: &Solver, detail: Detail) -> Self {
        let (green, fine) = (&solver.integrator.green, solver.integrator.grid.layout());
        let (layout, most, entries) = match detail {
            Detail::Coarse => (Layout::new(green, 0.7).unwrap_or(fine), 4, 7e5),
            Detail::UpTo(degree) => (fine, degree.min(7), 1.2e7),
            Detail::Fine => (fine, 7, 1.2e7),
        };
        // The kernel takes up to `cells²·degree²·order²/2` values of `G`, so many cells get a low degree.
        let fits = |degree: &usize| {
            ((layout.elements.len() * degree * (degree + 1)) as f64).powi(2) / 2.0 <= entries
        };
        let degree = (1..=most).rev().find(fits).unwrap_or(1);
        // `f` is expanded to one degree more than `u`.
        let grid = Grid::new(green, layout, degree + 2);
        Self::on(solver, grid.cells.clone(), grid, degree)
    }

    pub(super) fn on(solver: &Solver, cells: Vec<Cell>, grid: Grid, degree: usize) -> Self {
        let (domain, frame) = (solver.domain(), solver.domain().frame());
        let (mut known, mut cell_nodes, mut nodes) = (HashMap::new(), Vec::new(), Vec::new());
        let (mut wall_nodes, mut inner_nodes) = (Vec::new(), Vec::new());
        for cell in &cells {
            for q in lagrange::nodes(degree) {
                let z = grid.elements[cell.element as usize].point(cell.lift(q));
                let key = [z.re, z.im].map(|v| (v * 1e10 + 0.123).round() as i64);
                cell_nodes.push(*known.entry(key).or_insert_with(|| {
                    if domain.locate(frame.outward(z)) == Place::Inside {
                        inner_nodes.push(nodes.len());
                        nodes.push(frame.outward(z));
                    } else {
                        wall_nodes.push((nodes.len(), domain.project(z)));
                        nodes.push(domain.wall_point(domain.project(z)));
                    }
                    nodes.len() as u32 - 1
                }));
            }
        }
        let modes = Modes::new(&grid.tensor);
        Self { frame, grid, modes, cells, degree, cell_nodes, nodes, wall_nodes, inner_nodes }
    }

    /// The points whose values make a field.
    pub fn nodes(&self) -> &[[f64; 2]] {
        &self.nodes
    }

    /// A point of a cell, in the user's coordinates.
    pub(super) fn point(&self, cell: &Cell, q: C) -> [f64; 2] {
        self.frame.outward(self.grid.elements[cell.element as usize].point(cell.lift(q)))
    }

    /// The cells' sides, as polylines.
    pub fn edges(&self) -> Vec<Vec<[f64; 2]>> {
        let side = |cell: &Cell, k: usize| {
            let (from, to, steps) =
                (REFERENCE[k], REFERENCE[(k + 1) % 3], if cell.bulge > 0.0 { 8 } else { 1 });
            (0..=steps)
                .map(|step| {
                    self.point(cell, from + (to - from) * f64::from(step) / f64::from(steps))
                })
                .collect()
        };
        self.cells.iter().flat_map(|cell| (0..3).map(move |k| side(cell, k))).collect()
    }

    /// The values at one cell's nodes.
    pub(super) fn local(&self, nodal: &[f64], cell: usize) -> impl Iterator<Item = f64> {
        let count = self.cell_nodes.len() / self.cells.len();
        self.cell_nodes[cell * count..][..count].iter().map(|&node| nodal[node as usize])
    }

    /// The cell that holds a point, and the point within it.
    fn find(&self, point: [f64; 2]) -> Option<(usize, C)> {
        let z = self.frame.inward(point);
        let near =
            self.cells.iter().enumerate().filter(|(_, cell)| {
                (cell.vertices[0] - z).norm_sqr() <= 1.2 * cell.diameter.powi(2)
            });
        let within = near.map(|(index, cell)| {
            (index, cell.lower(self.grid.elements[cell.element as usize].preimage(z)))
        });
        // The slack reaches the wall where the mesh has thinned it.
        within.filter(|(_, q)| depth(*q) > -0.01).max_by(|a, b| depth(a.1).total_cmp(&depth(b.1)))
    }

    pub fn value(&self, nodal: &[f64], point: [f64; 2]) -> Option<f64> {
        let (cell, q) = self.find(point)?;
        Some(self.local(nodal, cell).zip(lagrange::basis(self.degree, q)).map(|(u, b)| u * b).sum())
    }

    /// Whether the polynomials follow these values to about a thousandth, judged by their last terms.
    pub fn resolves(&self, nodal: &[f64]) -> bool {
        let tensor = Tensor::new(self.degree + 1);
        let bases: Vec<Vec<f64>> =
            tensor.nodes.iter().map(|&(q, _)| lagrange::basis(self.degree, q).collect()).collect();
        let (mut miss, mut norm) = (0.0, 0.0);
        for (index, cell) in self.cells.iter().enumerate() {
            let local: Vec<f64> = self.local(nodal, index).collect();
            let values: Vec<f64> = bases
                .iter()
                .map(|basis| basis.iter().zip(&local).map(|(b, v)| b * v).sum())
                .collect();
            let [a, b, c] = cell.vertices;
            let area = cross(b - a, c - a) / 2.0;
            miss += area * tensor.tail(&values).powi(2);
            norm += 2.0
                * area
                * values
                    .iter()
                    .zip(&tensor.nodes)
                    .map(|(v, (_, weight))| v * v * weight)
                    .sum::<f64>();
        }
        miss <= 4e-3f64.powi(2) * norm
    }
}
