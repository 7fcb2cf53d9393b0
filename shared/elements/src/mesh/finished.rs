//! A mesh as assembly needs it: curved elements, numbered edges, and the boundary in order.

use std::sync::OnceLock;

use gfnet_geometry::{C, Element, Frame, REFERENCE, Station, length, widest_first};

use super::bisection::{Triangles, edges};
use crate::cell::Cell;
use crate::factor::Fronts;

/// A triangle's index, and the vertex at which one of its sides starts.
pub type Side = (usize, usize);

/// A side that lies on the boundary, with the domain on its left.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub side: Side,
    /// The vertex at which it starts.
    pub vertex: u32,
    /// The indices of its neighbours along the boundary.
    pub before: usize,
    pub next: usize,
    /// Where its condition is looked up.
    pub station: Station,
    /// The angle inside the domain at its start, if that is a corner or a cut.
    pub angle: Option<f64>,
}

pub struct Mesh {
    pub frame: Frame,
    pub elements: Vec<Element>,
    /// Each element as a whole.
    pub cells: Vec<Cell>,
    /// The vertices of each triangle. The first is its widest corner of the boundary, if it has one.
    pub triangles: Vec<[u32; 3]>,
    /// The edge of each side. The inner edges come first, and then one for each segment.
    pub edges: Vec<[u32; 3]>,
    /// The two sides of each inner edge, which runs as the first does.
    pub inner: Vec<[Side; 2]>,
    pub segments: Vec<Segment>,
    /// The stations at which it was given a vertex.
    pub cuts: Vec<Station>,
    pub(super) source: Triangles,
    fronts: OnceLock<Fronts>,
}

impl Mesh {
    pub(super) fn finish(mut source: Triangles, frame: Frame, cuts: Vec<Station>) -> Self {
        let on_boundary = |v: u32| source.onward[v as usize].is_some();
        source.triangles = widest_first(&source.vertices, &source.triangles, &on_boundary);
        let (mut elements, mut inner, mut outer) = (Vec::new(), Vec::new(), Vec::new());
        for (index, &triangle) in source.triangles.iter().enumerate() {
            let bulge = |edge| source.curves.bulge(source.on_boundary(edge)?.stretch);
            let vertices = triangle.map(|v| source.vertices[v as usize]);
            elements.push(Element::new(vertices, edges(triangle).map(bulge)));
            for (k, [a, b]) in edges(triangle).into_iter().enumerate() {
                outer.extend(source.on_boundary([a, b]).map(|own| (own, a, (index, k))));
                if let Some(&other) = (a < b).then(|| source.owners.get(&[b, a])).flatten() {
                    let start = source.triangles[other].iter().position(|&v| v == b);
                    inner.extend(start.map(|start| [(index, k), (other, start)]));
                }
            }
        }
        outer.sort_by(|a, b| a.0.stretch[0].total_cmp(&b.0.stretch[0]));
        let [mut starting, mut ending] = [(); 2].map(|()| vec![0; source.vertices.len()]);
        for (index, (own, vertex, _)) in outer.iter().enumerate() {
            (starting[*vertex as usize], ending[own.next as usize]) = (index, index);
        }
        let segments = outer.iter().map(|&(own, vertex, side)| Segment {
            side,
            vertex,
            before: ending[vertex as usize],
            next: starting[own.next as usize],
            station: own.station,
            angle: own.angle,
        });
        let segments: Vec<_> = segments.collect();
        let mut edges = vec![[0; 3]; elements.len()];
        let sides = inner.iter().copied().chain(segments.iter().map(|own| [own.side; 2]));
        for (sides, edge) in sides.zip(0..) {
            sides.into_iter().for_each(|(cell, k)| edges[cell][k] = edge);
        }
        let cells = (0..elements.len() as u32).map(|k| Cell::whole(&elements, k)).collect();
        let (triangles, fronts) = (source.triangles.clone(), OnceLock::new());
        Self { frame, elements, cells, triangles, edges, inner, segments, cuts, source, fronts }
    }

    pub fn vertices(&self) -> &[C] {
        &self.source.vertices
    }

    pub fn edge_count(&self) -> usize {
        self.inner.len() + self.segments.len()
    }

    /// The number of nodes of the polynomials of a degree.
    pub fn nodes(&self, degree: usize) -> usize {
        let within = degree - 1;
        self.vertices().len()
            + within * self.edge_count()
            + within * within.saturating_sub(1) / 2 * self.cells.len()
    }

    /// The reference point at a fraction of the way along side `k`.
    pub fn on_side(k: usize, fraction: f64) -> C {
        REFERENCE[k] + (REFERENCE[(k + 1) % 3] - REFERENCE[k]) * fraction
    }

    /// The point at a fraction of the way along a side, and its derivative in that fraction.
    pub fn along(&self, (cell, k): Side, fraction: f64) -> (C, C) {
        let (z, [u, v]) = self.elements[cell].map(Self::on_side(k, fraction));
        let step = REFERENCE[(k + 1) % 3] - REFERENCE[k];
        (z, u * step.re + v * step.im)
    }

    /// The same, with the speed in the place of the derivative.
    pub fn speed_along(&self, side: Side, fraction: f64) -> (C, f64) {
        let (z, tangent) = self.along(side, fraction);
        (z, length(tangent))
    }

    /// Its parts are the vertices and then the edges, so it serves every degree.
    pub(crate) fn fronts(&self) -> &Fronts {
        self.fronts.get_or_init(|| {
            let first = self.vertices().len() as u32;
            let parts = |(&[a, b, c], edges): (&[u32; 3], &[u32; 3])| {
                [a, b, c, first + edges[0], first + edges[1], first + edges[2]]
            };
            let cells = Vec::from_iter(self.triangles.iter().zip(&self.edges).map(parts));
            Fronts::new(first as usize + self.edge_count(), &cells)
        })
    }
}
