//! Cells with a polynomial on each.

use std::sync::OnceLock;

use gfnet_geometry::{C, Element, Frame, REFERENCE, bounding_box, depth};

use crate::cell::in_frame;
use crate::mesh::{Cell, Mesh, Side};
use crate::reference::{lagrange, tables};
use crate::size::peak;

/// A curved side is drawn in this many straight steps.
const ARC_STEPS: i32 = 8;
/// A point this far outside a cell, in its reference triangle, counts as in it. That reaches the
/// boundary where a mesh has thinned it.
const SLACK: f64 = 0.01;

/// A field is a value at each of its nodes.
pub struct Space {
    pub frame: Frame,
    pub elements: Vec<Element>,
    pub cells: Vec<Cell>,
    pub degrees: Vec<usize>,
    /// Each cell's nodes, cell by cell, and where each cell's start.
    cell_nodes: Vec<u32>,
    starts: Vec<usize>,
    nodes: Vec<[f64; 2]>,
    /// The cells that meet each square of a grid over the frame, row by row.
    squares: OnceLock<Vec<Vec<u32>>>,
}

impl Space {
    /// `cell_nodes` lists the indices of each cell's `nodes`, in the order of [`lagrange::nodes`].
    pub fn new(
        frame: Frame,
        (elements, cells, degrees): (Vec<Element>, Vec<Cell>, Vec<usize>),
        cell_nodes: Vec<u32>,
        nodes: Vec<[f64; 2]>,
    ) -> Self {
        let mut starts = vec![0];
        degrees
            .iter()
            .for_each(|&own| starts.push(starts[starts.len() - 1] + lagrange::count(own)));
        Self {
            frame,
            elements,
            cells,
            degrees,
            cell_nodes,
            starts,
            nodes,
            squares: OnceLock::new(),
        }
    }

    /// Continuous polynomials of one degree. The vertices are the first nodes, those of each edge
    /// follow, and those inside the cells come last.
    pub fn continuous(mesh: &Mesh, degree: usize) -> Self {
        let (count, within) = (lagrange::count(degree), degree - 1);
        let (order, places) =
            (tables::inner_first(degree), Vec::from_iter(lagrange::nodes(degree)));
        let mut cell_nodes = vec![0; count * mesh.cells.len()];
        let mut nodes = vec![[0.0; 2]; mesh.nodes(degree)];
        let parts = &mesh.parts;
        let mut next = parts.vertices + within * parts.edges;
        for (cell, own) in cell_nodes.chunks_mut(count).enumerate() {
            for (k, edge) in mesh.edges[cell].map(|edge| edge as usize).into_iter().enumerate() {
                let (part, is_twin) = parts.of_edge[edge];
                let is_reversed =
                    mesh.inner.get(edge).map_or(is_twin, |sides| sides[0] != (cell, k));
                for (step, local) in lagrange::side(degree, k).take(degree).enumerate() {
                    let along = if is_reversed { degree - step } else { step };
                    own[local] = match step {
                        0 => parts.of_vertex[mesh.triangles[cell][k] as usize],
                        _ => (parts.vertices + within * part as usize + along - 1) as u32,
                    };
                }
            }
            for &local in &order[..count - 3 * degree] {
                (own[local], next) = (next as u32, next + 1);
            }
            for (&node, &q) in own.iter().zip(&places) {
                nodes[node as usize] = mesh.frame.outward(mesh.elements[cell].point(q));
            }
        }
        let degrees = vec![degree; mesh.cells.len()];
        Self::new(
            mesh.frame,
            (mesh.elements.clone(), mesh.cells.clone(), degrees),
            cell_nodes,
            nodes,
        )
    }

    /// The nodes along a side, in order.
    pub fn side(&self, (cell, k): Side) -> impl Iterator<Item = usize> {
        let nodes = self.nodes_of(cell);
        lagrange::side(self.degrees[cell], k).map(|local| nodes[local] as usize)
    }

    /// The points whose values make a field.
    pub fn nodes(&self) -> &[[f64; 2]] {
        &self.nodes
    }

    /// The points and weights, in the user's units, of a rule for products of its polynomials.
    pub fn rule(&self) -> (Vec<[f64; 2]>, Vec<f64>) {
        let duffy = crate::reference::DuffyRule::of(self.degrees[0] + 1);
        let nodes = self.cells.iter().flat_map(|cell| cell.plain_nodes(&self.elements, duffy));
        nodes
            .map(|node| (self.frame.outward(node.z), node.weight * self.frame.scale.powi(2)))
            .unzip()
    }

    /// A point of a cell, in the user's coordinates.
    pub fn point(&self, cell: &Cell, q: C) -> [f64; 2] {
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

    pub fn nodes_of(&self, cell: usize) -> &[u32] {
        &self.cell_nodes[self.starts[cell]..self.starts[cell + 1]]
    }

    /// The values at one cell's nodes.
    pub fn local(&self, nodal: &[f64], cell: usize) -> impl Iterator<Item = f64> {
        self.nodes_of(cell).iter().map(|&node| nodal[node as usize])
    }

    pub fn interpolant(&self, nodal: &[f64], cell: usize, q: C) -> f64 {
        let basis = lagrange::basis(self.degrees[cell], q);
        self.local(nodal, cell).zip(basis).map(|(u, basis)| u * basis).sum()
    }

    /// The gradient of a field in the frame, at a point of a whole cell.
    pub fn gradient(&self, nodal: &[f64], cell: usize, q: C) -> C {
        let terms = self.local(nodal, cell).zip(self.gradients(cell, q));
        terms.map(|(u, gradient)| gradient * u).sum()
    }

    /// That of each of the cell's polynomials.
    pub fn gradients(&self, cell: usize, q: C) -> impl Iterator<Item = C> {
        let axes = self.elements[cell].map(q).1;
        lagrange::gradients(self.degrees[cell], q).map(move |slope| in_frame(axes, slope))
    }

    /// The cells that may hold a point of the frame.
    fn around(&self, z: C) -> &[u32] {
        let across = self.cells.len().isqrt();
        let square = |z: C| {
            [z.re, z.im].map(|v| ((v.midpoint(1.0) * across as f64) as usize).min(across - 1))
        };
        let squares = self.squares.get_or_init(|| {
            let mut squares = vec![Vec::new(); across * across];
            for (cell, index) in self.cells.iter().zip(0..) {
                let margin = C::new(1.0, 1.0) * 2.0 * (cell.bulge + SLACK * cell.diameter);
                let [low, high] = bounding_box(cell.vertices.into_iter());
                let ([x0, y0], [x1, y1]) = (square(low - margin), square(high + margin));
                for y in y0..=y1 {
                    squares[y * across..][x0..=x1].iter_mut().for_each(|own| own.push(index));
                }
            }
            squares
        });
        let [x, y] = square(z);
        &squares[y * across + x]
    }

    /// A point of the frame in a cell's reference triangle.
    fn reference(&self, cell: usize, z: C) -> C {
        let cell = &self.cells[cell];
        cell.lower(self.elements[cell.element as usize].preimage(z))
    }

    /// The cell that holds a point, and the point within it.
    fn find(&self, point: [f64; 2]) -> Option<(usize, C)> {
        let z = self.frame.inward(point);
        let within =
            self.around(z).iter().map(|&cell| (cell as usize, self.reference(cell as usize, z)));
        within.filter(|(_, q)| depth(*q) > -SLACK).max_by(|a, b| depth(a.1).total_cmp(&depth(b.1)))
    }

    pub fn value(&self, nodal: &[f64], point: [f64; 2]) -> Option<f64> {
        self.find(point).map(|(cell, q)| self.interpolant(nodal, cell, q))
    }

    /// The same, and for a point of the domain that a thinned mesh misses, the nearest cell's.
    pub fn nearest_value(&self, nodal: &[f64], point: [f64; 2]) -> f64 {
        self.weights_at(point).map(|(node, weight)| weight * nodal[node]).sum()
    }

    /// The same for many points.
    pub fn nearest_values(&self, nodal: &[f64], points: &[[f64; 2]]) -> Vec<f64> {
        self.places(points).into_iter().map(|(cell, q)| self.interpolant(nodal, cell, q)).collect()
    }

    /// The cell of each point, and the point within it.
    pub fn places(&self, points: &[[f64; 2]]) -> Vec<(usize, C)> {
        points.iter().map(|&point| self.place(point)).collect()
    }

    /// The nodes that make a point's value, with their weights.
    pub fn weights_at(&self, point: [f64; 2]) -> impl Iterator<Item = (usize, f64)> {
        let (cell, q) = self.place(point);
        let nodes = self.nodes_of(cell).iter().map(|&node| node as usize);
        nodes.zip(lagrange::basis(self.degrees[cell], q))
    }

    /// Adds to the `loads` at the nodes those of a point source.
    pub fn add_point_load(&self, loads: &mut [f64], point: [f64; 2], strength: f64) {
        self.weights_at(point).for_each(|(node, weight)| loads[node] += strength * weight);
    }

    /// The cell of a point, or the nearest, and the point within it.
    pub fn place(&self, point: [f64; 2]) -> (usize, C) {
        self.find(point).unwrap_or_else(|| {
            let z = self.frame.inward(point);
            let distance = |&cell: &usize| self.cells[cell].distance(z);
            let nearest = (0..self.cells.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let index = nearest.unwrap_or(0);
            let q = self.reference(index, z);
            let q = C::new(q.re.max(0.0), q.im.max(0.0));
            (index, q / (q.re + q.im).max(1.0))
        })
    }

    /// The root mean square of a field over the domain, roughly.
    pub fn size(&self, nodal: &[f64]) -> f64 {
        let peak = peak(nodal.iter().copied());
        let square = |(index, cell): (usize, &Cell)| {
            let sum: f64 = self.local(nodal, index).map(|u| (u / peak).powi(2)).sum();
            cell.area() * sum / (self.starts[index + 1] - self.starts[index]) as f64
        };
        peak * (self.cells.iter().enumerate().map(square).sum::<f64>() / self.area()).sqrt()
    }

    pub fn area(&self) -> f64 {
        self.cells.iter().map(Cell::area).sum()
    }
}
