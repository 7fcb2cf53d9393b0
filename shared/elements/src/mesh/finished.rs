//! A mesh as assembly needs it: curved elements, numbered edges, and the boundary in order.

use std::sync::{Arc, OnceLock};

use gfnet_geometry::{C, Element, Frame, REFERENCE, Station, Stretch, length, widest_first};
use gfnet_problem::Problem;

use super::bisection::{Triangles, edges};
use super::layers::Walls;
use crate::cell::Cell;
use crate::conditions::Period;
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
    /// The angle inside the domain at its start, if that is a corner or a cut. Slits do not count.
    pub angle: Option<f64>,
    /// The index of the segment that a period makes it one with. It is then its own neighbour, and the
    /// boundary goes on across it.
    pub twin: Option<usize>,
}

/// What a mesh depends on, beside its problem and its size.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Demands {
    /// The stations at which it has a vertex.
    pub cuts: Vec<Station>,
    pub periods: Vec<Period>,
    /// The `u` at which its forms take an `a` that holds `u`.
    pub frozen_at: f64,
    /// The stretches that hold `u` back, so that a flow which leaves by them has a layer.
    pub walls: Vec<Stretch>,
}

/// The part of the turn around a vertex that one conductivity fills.
#[derive(Clone, Copy)]
pub(super) struct Wedge {
    pub angle: f64,
    pub a: f64,
}

/// A vertex at which `u` may be singular.
pub(super) struct Joint {
    pub vertex: u32,
    /// Anticlockwise.
    pub wedges: Vec<Wedge>,
    /// A station of the boundary before the first wedge and one after the last, unless they close a turn.
    pub sides: Option<[Station; 2]>,
}

/// The vertices and the edges that carry unknowns. Those that a period makes one count once.
pub(crate) struct Parts {
    pub of_vertex: Vec<u32>,
    /// With whether the edge runs against its part.
    pub of_edge: Vec<(u32, bool)>,
    pub vertices: usize,
    pub edges: usize,
}

impl Parts {
    fn new(source: &Triangles, inner: usize, segments: &[Segment]) -> Self {
        let (mut of_vertex, mut vertices) = (Vec::new(), 0);
        let mut least = Vec::from_iter(0..source.vertices.len() as u32);
        for segment in segments.iter().filter(|segment| segment.twin.is_some()) {
            let copies = Vec::from_iter(source.around(segment.vertex).iter().map(|edge| edge[0]));
            let first = copies.iter().copied().fold(segment.vertex, u32::min);
            copies.iter().for_each(|&copy| least[copy as usize] = first);
        }
        for (vertex, first) in (0..).zip(least) {
            vertices += u32::from(first == vertex);
            of_vertex.push(if first == vertex { vertices - 1 } else { of_vertex[first as usize] });
        }
        let (mut of_edge, mut edges) =
            (Vec::from_iter((0..inner as u32).map(|edge| (edge, false))), inner);
        for (index, segment) in segments.iter().enumerate() {
            let earlier = segment.twin.filter(|&twin| twin < index);
            of_edge.push(
                earlier.map_or((edges as u32, false), |twin| (of_edge[inner + twin].0, true)),
            );
            edges += usize::from(earlier.is_none());
        }
        Self { of_vertex, of_edge, vertices: vertices as usize, edges }
    }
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
    pub demands: Demands,
    /// Whether it stands for the body that it sweeps out around the line `x = 0`.
    pub is_revolved: bool,
    pub(crate) parts: Parts,
    pub(super) joints: Arc<[Joint]>,
    /// Its problem, if that has a flow and the mesh has walls.
    pub(super) flowing: Option<Arc<Problem>>,
    /// Its triangles before any are cut into strips, and after if they are.
    pub(super) source: Triangles,
    layered: Option<Triangles>,
    fronts: OnceLock<Fronts>,
}

impl Mesh {
    pub(super) fn finish(
        mut stout: Triangles,
        (frame, is_revolved): (Frame, bool),
        (demands, flowing): (Demands, Option<Arc<Problem>>),
        joints: Arc<[Joint]>,
    ) -> Self {
        let on_boundary = |v: u32| stout.onward[v as usize].is_some();
        stout.triangles = widest_first(&stout.vertices, &stout.triangles, &on_boundary);
        let element = |&triangle: &[u32; 3]| {
            let bulge = |edge| stout.curves.bulge(stout.stretch(edge)?);
            Element::new(triangle.map(|v| stout.vertices[v as usize]), edges(triangle).map(bulge))
        };
        let mut elements = Vec::from_iter(stout.triangles.iter().map(element));
        let layered = flowing.as_ref().map(|problem| {
            Walls { problem, stretches: &demands.walls, u: demands.frozen_at }.layered(&stout)
        });
        if let Some(Triangles { parents, .. }) = &layered {
            let part = |&(parent, corners): &(u32, [C; 3])| match &elements[parent as usize] {
                whole if corners == REFERENCE => whole.clone(),
                whole => whole.part(corners),
            };
            elements = parents.iter().map(part).collect();
        }
        let (source, mut inner, mut outer) =
            (layered.as_ref().unwrap_or(&stout), Vec::new(), Vec::new());
        for (index, &triangle) in source.triangles.iter().enumerate() {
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
            twin: source.twins.get(&vertex).map(|&twin| starting[twin as usize]),
        });
        let mut segments: Vec<_> = segments.collect();
        let along = Vec::from_iter(segments.iter().map(|segment| segment.next));
        for index in 0..segments.len() {
            let mut next = if segments[index].twin.is_some() { index } else { along[index] };
            while let Some(twin) = segments[next].twin.filter(|_| next != index) {
                next = along[twin];
            }
            (segments[index].next, segments[next].before) = (next, index);
        }
        let mut edges = vec![[0; 3]; elements.len()];
        let sides = inner.iter().copied().chain(segments.iter().map(|own| [own.side; 2]));
        for (sides, edge) in sides.zip(0..) {
            sides.into_iter().for_each(|(cell, k)| edges[cell][k] = edge);
        }
        let cells = (0..elements.len() as u32).map(|k| Cell::whole(&elements, k)).collect();
        let (triangles, fronts) = (source.triangles.clone(), OnceLock::new());
        let parts = Parts::new(source, inner.len(), &segments);
        Self {
            frame,
            elements,
            cells,
            triangles,
            edges,
            inner,
            segments,
            demands,
            is_revolved,
            parts,
            joints,
            flowing,
            source: stout,
            layered,
            fronts,
        }
    }

    /// The index of each cell's medium.
    pub fn media(&self) -> &[u32] {
        &self.layered.as_ref().unwrap_or(&self.source).media
    }

    /// The index and the longest edge of the stout triangle that a cell is, or is a strip of.
    pub(super) fn stout(&self, cell: usize) -> (usize, f64) {
        let Some(layered) = &self.layered else { return (cell, self.cells[cell].diameter) };
        let index = layered.parents[cell].0 as usize;
        let lengths = edges(self.source.triangles[index]).map(|[a, b]| {
            length(self.source.vertices[a as usize] - self.source.vertices[b as usize])
        });
        (index, lengths.into_iter().fold(0.0, f64::max))
    }

    /// What an area or a length at a point is multiplied by: the circle that the point sweeps, or else one.
    pub fn girth(&self, [x, _]: [f64; 2]) -> f64 {
        if self.is_revolved { std::f64::consts::TAU * x.max(0.0) } else { 1.0 }
    }

    pub fn vertices(&self) -> &[C] {
        &self.layered.as_ref().unwrap_or(&self.source).vertices
    }

    /// The index of each periodic segment, with that of its twin.
    pub(crate) fn twins(&self) -> impl Iterator<Item = (usize, usize)> {
        self.segments.iter().enumerate().filter_map(|(k, segment)| Some((k, segment.twin?)))
    }

    pub fn edge_count(&self) -> usize {
        self.inner.len() + self.segments.len()
    }

    /// The number of nodes of the polynomials of a degree.
    pub fn nodes(&self, degree: usize) -> usize {
        let within = degree - 1;
        self.parts.vertices
            + within * self.parts.edges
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
            let Parts { of_vertex, of_edge, vertices, edges } = &self.parts;
            let parts = |(corners, sides): (&[u32; 3], &[u32; 3])| {
                let [a, b, c] = corners.map(|v| of_vertex[v as usize]);
                let [p, q, r] = sides.map(|edge| *vertices as u32 + of_edge[edge as usize].0);
                [a, b, c, p, q, r]
            };
            let cells = Vec::from_iter(self.triangles.iter().zip(&self.edges).map(parts));
            Fronts::new(vertices + edges, &cells)
        })
    }
}
