//! Cells with a polynomial on each.

use std::collections::HashMap;

use gfnet_geometry::{C, Domain, Element, Frame, REFERENCE, depth};

use super::lagrange;
use crate::quadrature::Cell;

/// A cell's root mean square error over that at its check, as measured on random domains, is this
/// over the degree, within these bounds.
const SPREAD_TIMES_DEGREE: f64 = 3.0;
const SPREADS: [f64; 2] = [0.5, 1.5];
/// Nodes are told apart to one part in this many. The offset keeps round coordinates off the ticks,
/// where rounding would part them.
const TICKS: f64 = 1e10;
const OFFSET: f64 = 0.123;
/// A curved side is drawn in this many straight steps.
const ARC_STEPS: i32 = 8;
/// A cell, with its bulge, lies within the root of this many diameters of a vertex.
const NEAR_SQUARED: f64 = 1.2;
/// A point this far outside a cell counts as in it, which reaches the boundary where the mesh has
/// thinned it.
const SLACK: f64 = 0.01;

pub struct Space {
    pub(crate) frame: Frame,
    pub(crate) elements: Vec<Element>,
    pub(crate) cells: Vec<Cell>,
    pub(crate) degrees: Vec<usize>,
    /// Each cell's nodes, cell by cell, and where each cell's start.
    cell_nodes: Vec<u32>,
    starts: Vec<usize>,
    /// For each cell or for none: a node that its polynomial does not pass through.
    checks: Vec<u32>,
    nodes: Vec<[f64; 2]>,
    /// The nodes where `u = g`, each with its point of the boundary.
    pub(crate) boundary_nodes: Vec<(usize, C)>,
    /// The other nodes.
    pub(crate) inner_nodes: Vec<usize>,
}

/// Where a cell is checked: between the nodes next to vertex 0, where interpolation errs most.
fn check_point(degree: usize) -> C {
    C::new(1.0, 1.0) / (3 * degree) as f64
}

/// At a high degree a corner's error stays beside the corner, and at a low one it fills the cell.
fn spread(degree: usize) -> f64 {
    (SPREAD_TIMES_DEGREE / degree as f64).clamp(SPREADS[0], SPREADS[1])
}

impl Space {
    pub(super) fn new(
        domain: &Domain,
        elements: &[Element],
        cells: Vec<Cell>,
        degrees: Vec<usize>,
        checked: bool,
    ) -> Self {
        let frame = domain.frame();
        let (mut known, mut nodes) = (HashMap::new(), Vec::new());
        let (mut boundary_nodes, mut inner_nodes) = (Vec::new(), Vec::new());
        let mut node = |cell: &Cell, q: C| {
            let z = elements[cell.element as usize].point(cell.lift(q));
            *known.entry(Self::key(z)).or_insert_with(|| {
                if domain.surrounds(z) {
                    inner_nodes.push(nodes.len());
                    nodes.push(frame.outward(z));
                } else {
                    boundary_nodes.push((nodes.len(), domain.project(z)));
                    nodes.push(domain.aligned(domain.project(z)));
                }
                nodes.len() as u32 - 1
            })
        };
        let (mut cell_nodes, mut starts, mut checks) = (Vec::new(), vec![0], Vec::new());
        for (cell, &degree) in cells.iter().zip(&degrees) {
            cell_nodes.extend(lagrange::nodes(degree).map(|q| node(cell, q)));
            starts.push(cell_nodes.len());
            checks.extend(checked.then(|| node(cell, check_point(degree))));
        }
        let elements = elements.to_vec();
        Self {
            frame,
            elements,
            cells,
            degrees,
            cell_nodes,
            starts,
            checks,
            nodes,
            boundary_nodes,
            inner_nodes,
        }
    }

    /// The same for points of the frame that differ only by rounding.
    pub(crate) fn key(z: C) -> [i64; 2] {
        [z.re, z.im].map(|v| (v * TICKS + OFFSET).round() as i64)
    }

    /// The points whose values make a field.
    pub fn nodes(&self) -> &[[f64; 2]] {
        &self.nodes
    }

    /// The nodes of the cells within this `distance` of any point, in the frame, in order.
    pub(super) fn nodes_near(&self, points: &[[f64; 2]], distance: f64) -> Vec<usize> {
        let points: Vec<_> = points.iter().map(|&point| self.frame.inward(point)).collect();
        let reaches = |cell: &Cell, z: C| {
            (z - cell.vertices[0]).norm_sqr() < (distance + cell.diameter + cell.bulge).powi(2)
                && cell.distance(z) < distance
        };
        let near =
            (0..self.cells.len()).filter(|&k| points.iter().any(|&z| reaches(&self.cells[k], z)));
        let own = near.flat_map(|cell| self.nodes_of(cell));
        let mut chosen = vec![false; self.nodes.len()];
        own.for_each(|&node| chosen[node as usize] = true);
        (0..chosen.len()).filter(|&node| chosen[node]).collect()
    }

    /// A point of a cell, in the user's coordinates.
    pub(crate) fn point(&self, cell: &Cell, q: C) -> [f64; 2] {
        self.frame.outward(self.elements[cell.element as usize].point(cell.lift(q)))
    }

    /// The cells' sides, as polylines.
    pub fn edges(&self) -> Vec<Vec<[f64; 2]>> {
        let side = |cell: &Cell, k: usize| {
            let (from, to, steps) = (
                REFERENCE[k],
                REFERENCE[(k + 1) % 3],
                if cell.bulge > 0.0 { ARC_STEPS } else { 1 },
            );
            (0..=steps)
                .map(|step| {
                    self.point(cell, from + (to - from) * f64::from(step) / f64::from(steps))
                })
                .collect()
        };
        self.cells.iter().flat_map(|cell| (0..3).map(move |k| side(cell, k))).collect()
    }

    pub(crate) fn nodes_of(&self, cell: usize) -> &[u32] {
        &self.cell_nodes[self.starts[cell]..self.starts[cell + 1]]
    }

    /// The values at one cell's nodes.
    pub(crate) fn local(&self, nodal: &[f64], cell: usize) -> impl Iterator<Item = f64> {
        self.nodes_of(cell).iter().map(|&node| nodal[node as usize])
    }

    pub(crate) fn interpolant(&self, nodal: &[f64], cell: usize, q: C) -> f64 {
        let basis = lagrange::basis(self.degrees[cell], q);
        self.local(nodal, cell).zip(basis).map(|(u, basis)| u * basis).sum()
    }

    /// The cell that holds a point, and the point within it.
    fn find(&self, point: [f64; 2]) -> Option<(usize, C)> {
        let z = self.frame.inward(point);
        let near = self.cells.iter().enumerate().filter(|(_, cell)| {
            (cell.vertices[0] - z).norm_sqr() <= NEAR_SQUARED * cell.diameter.powi(2)
        });
        let within = near.map(|(index, cell)| {
            (index, cell.lower(self.elements[cell.element as usize].preimage(z)))
        });
        within.filter(|(_, q)| depth(*q) > -SLACK).max_by(|a, b| depth(a.1).total_cmp(&depth(b.1)))
    }

    pub fn value(&self, nodal: &[f64], point: [f64; 2]) -> Option<f64> {
        self.find(point).map(|(cell, q)| self.interpolant(nodal, cell, q))
    }

    /// The same, and for a point of the domain that a thinned mesh misses, the nearest cell's.
    pub fn nearest_value(&self, nodal: &[f64], point: [f64; 2]) -> f64 {
        self.shares(point).map(|(node, share)| share * nodal[node]).sum()
    }

    /// The same for many points. It is quicker if neighbours follow one another.
    pub fn nearest_values(&self, nodal: &[f64], points: &[[f64; 2]]) -> Vec<f64> {
        self.places(points).into_iter().map(|(cell, q)| self.interpolant(nodal, cell, q)).collect()
    }

    /// The cell of each point, and the point within it.
    pub(crate) fn places(&self, points: &[[f64; 2]]) -> Vec<(usize, C)> {
        let mut last = 0;
        let place = |&point: &[f64; 2]| {
            let (cell, z) = (&self.cells[last], self.frame.inward(point));
            let is_near = (cell.vertices[0] - z).norm_sqr() <= NEAR_SQUARED * cell.diameter.powi(2);
            let q = is_near.then(|| cell.lower(self.elements[cell.element as usize].preimage(z)));
            let found =
                q.filter(|&q| depth(q) >= 0.0).map_or_else(|| self.place(point), |q| (last, q));
            last = found.0;
            found
        };
        points.iter().map(place).collect()
    }

    /// The nodes that make a point's value, with their shares.
    pub(crate) fn shares(&self, point: [f64; 2]) -> impl Iterator<Item = (usize, f64)> {
        let (cell, q) = self.place(point);
        let nodes = self.nodes_of(cell).iter().map(|&node| node as usize);
        nodes.zip(lagrange::basis(self.degrees[cell], q))
    }

    fn place(&self, point: [f64; 2]) -> (usize, C) {
        self.find(point).unwrap_or_else(|| {
            let z = self.frame.inward(point);
            let distance = |&cell: &usize| self.cells[cell].distance(z);
            let nearest = (0..self.cells.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let (index, cell) = nearest.map_or((0, &self.cells[0]), |k| (k, &self.cells[k]));
            let q = cell.lower(self.elements[cell.element as usize].preimage(z));
            let q = C::new(q.re.max(0.0), q.im.max(0.0));
            (index, q / (q.re + q.im).max(1.0))
        })
    }

    /// The root mean square of a field over the domain, roughly.
    pub(crate) fn size(&self, nodal: &[f64]) -> f64 {
        let peak = nodal.iter().fold(f64::MIN_POSITIVE, |peak, u| u.abs().max(peak));
        let square = |(index, cell): (usize, &Cell)| {
            let sum: f64 = self.local(nodal, index).map(|u| (u / peak).powi(2)).sum();
            cell.area() * sum / (self.starts[index + 1] - self.starts[index]) as f64
        };
        peak * (self.cells.iter().enumerate().map(square).sum::<f64>() / self.area()).sqrt()
    }

    pub(super) fn area(&self) -> f64 {
        self.cells.iter().map(Cell::area).sum()
    }

    pub(crate) fn is_checked(&self) -> bool {
        !self.checks.is_empty()
    }

    /// Each checked cell's share of the squared relative l2 error of interpolation.
    pub(super) fn squared_errors(&self, nodal: &[f64]) -> Vec<f64> {
        let (size, area) = (self.size(nodal).max(f64::MIN_POSITIVE), self.area());
        let interpolation_error = |(cell, &node): (usize, &u32)| {
            let degree = self.degrees[cell];
            let miss = self.interpolant(nodal, cell, check_point(degree)) - nodal[node as usize];
            (miss * spread(degree) / size).powi(2) * self.cells[cell].area() / area
        };
        self.checks.iter().enumerate().map(interpolation_error).collect()
    }
}
