//! The Gauss nodes of one order on every cell and segment of a mesh.

use std::sync::Arc;

use gfnet_geometry::{C, Domain};

use crate::mesh::Mesh;
use crate::reference::DuffyRule;

/// Weights are in the frame, and points in the user's coordinates.
pub struct Rule {
    pub mesh: Arc<Mesh>,
    pub duffy: &'static DuffyRule,
    /// Cell by cell.
    pub points: Vec<[f64; 2]>,
    pub weights: Vec<f64>,
    /// The weights times the girth of a body of revolution.
    pub volumes: Vec<f64>,
    /// The velocity `b` in the reference triangle of each cell, times the frame's scale. It is empty if
    /// there is none.
    pub drift: Vec<C>,
    /// Segment by segment, with the nodes in the frame as well.
    pub boundary_points: Vec<[f64; 2]>,
    pub boundary_weights: Vec<f64>,
    pub boundary_nodes: Vec<C>,
    /// The box around each cell, and that around each segment.
    pub hulls: Vec<[f64; 4]>,
    pub boundary_hulls: Vec<[f64; 4]>,
}

impl Rule {
    pub fn new(domain: &Domain, mesh: Arc<Mesh>, order: usize) -> Self {
        let duffy = DuffyRule::of(order);
        let count = mesh.cells.len() * duffy.nodes.len();
        let (mut points, mut weights) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for node in mesh.cells.iter().flat_map(|cell| cell.plain_nodes(&mesh.elements, duffy)) {
            points.push(mesh.frame.outward(node.z));
            weights.push(node.weight);
        }
        let (mut boundary_nodes, mut boundary_weights, mut boundary_hulls) =
            (vec![], vec![], vec![]);
        for segment in &mesh.segments {
            for (s, weight) in duffy.gauss.points() {
                let (z, speed) = mesh.speed_along(segment.side, s);
                boundary_nodes.push(z);
                boundary_weights.push(weight * speed);
            }
            let ends = [0.0, 1.0].map(|s| mesh.along(segment.side, s).0);
            boundary_hulls.push(domain.hull(&ends, mesh.cells[segment.side.0].bulge));
        }
        Self {
            volumes: points
                .iter()
                .zip(&weights)
                .map(|(&point, weight)| weight * mesh.girth(point))
                .collect(),
            drift: Vec::new(),
            boundary_points: boundary_nodes.iter().map(|&z| domain.aligned(z)).collect(),
            hulls: mesh.cells.iter().map(|cell| domain.hull(&cell.vertices, cell.bulge)).collect(),
            mesh,
            duffy,
            points,
            weights,
            boundary_weights,
            boundary_nodes,
            boundary_hulls,
        }
    }

    /// The weight of a node of the boundary in the user's units, times any girth.
    pub fn surface(&self, node: usize) -> f64 {
        self.mesh.frame.scale
            * self.boundary_weights[node]
            * self.mesh.girth(self.boundary_points[node])
    }

    /// The derivatives of its cell's map at a node.
    pub fn axes(&self, node: usize) -> [C; 2] {
        let count = self.duffy.nodes.len();
        self.mesh.elements[node / count].map(self.duffy.nodes[node % count].0).1
    }

    /// The number of nodes on a segment. A cell has its square.
    pub fn order(&self) -> usize {
        self.duffy.order()
    }

    pub fn of_cell(&self, cell: usize) -> std::ops::Range<usize> {
        cell * self.duffy.nodes.len()..(cell + 1) * self.duffy.nodes.len()
    }

    /// Where a segment's nodes lie among those of the boundary.
    pub fn of_segment(&self, segment: usize) -> std::ops::Range<usize> {
        segment * self.order()..(segment + 1) * self.order()
    }
}
