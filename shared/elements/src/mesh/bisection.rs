//! Triangles that stay conforming as they are refined.
//!
//! They are made smaller by bisecting longest edges (Rivara, 1984), and singular points get layers
//! that shrink geometrically (Babuška and Guo, 1988).

use std::collections::HashMap;
use std::sync::Arc;

use gfnet_geometry::{C, Station, length};

use super::curves::{Curves, Position};

/// Each layer is this fraction of the one around it.
pub(super) const LAYER: f64 = 0.25;
/// The angle of a triangle beside a curved side stays this many times the side's own bulge into it.
const CLEARANCE: f64 = 1.5;
/// A side that leaves its chord by fewer radians is not halved for its triangle's sake. Where a border is
/// tangent to another curve, no halving would help.
const NEARLY_STRAIGHT: f64 = 0.01;
/// The clearance at such a cusp is one, but for the rounding of where it lies.
const AT_A_CUSP: f64 = 0.99;
/// An edge must be longer by this ratio to count as longer, so that a search cannot go round.
const LONGER: f64 = 1.0 + 1e-9;
/// The shortest length in the frame that a mesh tells from rounding.
pub(super) const SMALLEST: f64 = 1e-9;
/// A mesh with a folded element is made again, with that element's curved side halved, at most so often.
pub(super) const ATTEMPTS: usize = 12;

/// The edge of the boundary that starts at a vertex.
#[derive(Clone, Copy)]
pub(super) struct Onward {
    pub next: u32,
    pub stretch: [Position; 2],
    /// Where its condition is looked up.
    pub station: Station,
    /// The angle inside the domain at the vertex, if that is a corner or a cut.
    pub angle: Option<f64>,
}

#[derive(Clone)]
pub(super) struct Triangles {
    pub curves: Arc<Curves>,
    pub vertices: Vec<C>,
    pub triangles: Vec<[u32; 3]>,
    /// The longest edge that each triangle, and what it is split into, may keep.
    pub sizes: Vec<f64>,
    /// The triangle on the left of each directed edge.
    pub owners: HashMap<[u32; 2], usize>,
    pub onward: Vec<Option<Onward>>,
    /// The stretch of each edge on a border, in both its directions.
    pub borders: HashMap<[u32; 2], [Position; 2]>,
    /// For the start of each edge of a periodic part, the start of the edge that it is one with.
    pub twins: HashMap<u32, u32>,
    /// The index of each triangle's medium.
    pub media: Vec<u32>,
    /// Once they are cut into strips: for each, the triangle that it is part of, and its vertices in the
    /// reference triangle of that.
    pub parents: Vec<(u32, [C; 3])>,
    /// The end of some edge from each vertex.
    neighbours: Vec<u32>,
    /// The triangles that have changed since their curved sides were looked at.
    touched: Vec<usize>,
}

pub(super) fn edges([a, b, c]: [u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

impl Triangles {
    /// With no twins, and with all its triangles in the first medium.
    pub fn new(
        curves: Arc<Curves>,
        (vertices, triangles): (Vec<C>, Vec<[u32; 3]>),
        onward: Vec<Option<Onward>>,
        borders: HashMap<[u32; 2], [Position; 2]>,
    ) -> Self {
        let ((owners, touched, twins, parents), neighbours) =
            (Default::default(), vec![0; vertices.len()]);
        let (sizes, media) = (vec![f64::INFINITY; triangles.len()], vec![0; triangles.len()]);
        let mut mesh = Self {
            curves,
            vertices,
            triangles,
            sizes,
            owners,
            onward,
            borders,
            twins,
            media,
            parents,
            neighbours,
            touched,
        };
        (0..mesh.triangles.len()).for_each(|index| mesh.own(index));
        mesh
    }

    fn own(&mut self, index: usize) {
        self.owners.extend(edges(self.triangles[index]).map(|edge| (edge, index)));
        edges(self.triangles[index]).iter().for_each(|&[a, b]| self.neighbours[a as usize] = b);
        self.touched.push(index);
    }

    fn length(&self, [a, b]: [u32; 2]) -> f64 {
        length(self.vertices[a as usize] - self.vertices[b as usize])
    }

    pub fn on_boundary(&self, [a, b]: [u32; 2]) -> Option<Onward> {
        self.onward[a as usize].filter(|own| own.next == b)
    }

    /// That of an edge which lies on the boundary or on a border.
    pub fn stretch(&self, edge: [u32; 2]) -> Option<[Position; 2]> {
        self.on_boundary(edge)
            .map(|onward| onward.stretch)
            .or_else(|| self.borders.get(&edge).copied())
    }

    /// The edge of the boundary that one on a periodic part is one with. It runs the other way.
    pub fn twin(&self, edge: [u32; 2]) -> Option<[u32; 2]> {
        let start = *self.twins.get(&edge[0]).filter(|_| self.on_boundary(edge).is_some())?;
        Some([start, self.onward[start as usize]?.next])
    }

    /// Puts a vertex on an edge and on its twin, this `fraction` of the way along, and returns the first.
    pub fn split(&mut self, [a, b]: [u32; 2], fraction: f64) -> u32 {
        if self.on_boundary([b, a]).is_some() {
            return self.split([b, a], 1.0 - fraction);
        }
        let twin = self.twin([a, b]);
        let new = self.split_alone([a, b], fraction);
        if let Some(twin) = twin {
            let other = self.split_alone(twin, 1.0 - fraction);
            self.twins.extend([(a, other), (other, a), (new, twin[0]), (twin[0], new)]);
        }
        new
    }

    fn split_alone(&mut self, [a, b]: [u32; 2], fraction: f64) -> u32 {
        let (new, [from, to]) =
            (self.vertices.len() as u32, [a, b].map(|v| self.vertices[v as usize]));
        let (mut z, mut onward) = (from + (to - from) * fraction, None);
        if let Some(whole @ Onward { stretch: [start, end], .. }) = self.on_boundary([a, b]) {
            let middle = self.curves.between(whole.stretch, fraction);
            self.onward[a as usize] = Some(Onward { next: new, stretch: [start, middle], ..whole });
            onward = Some(Onward { stretch: [middle, end], angle: None, ..whole });
            z = self.curves.point(middle);
        } else if let Some(whole @ [start, end]) = self.borders.remove(&[a, b]) {
            let middle = self.curves.between(whole, fraction);
            self.borders.remove(&[b, a]);
            for ([from, to], stretch) in [([a, new], [start, middle]), ([new, b], [middle, end])] {
                self.borders
                    .extend([([from, to], stretch), ([to, from], self.curves.reversed(stretch))]);
            }
            // A position has too few digits for the innermost layers of a straight border.
            z = if self.curves.is_straight(whole) { z } else { self.curves.point(middle) };
        }
        self.vertices.push(z);
        self.onward.push(onward);
        self.neighbours.push(a);
        for [from, to] in [[a, b], [b, a]] {
            let Some(index) = self.owners.remove(&[from, to]) else { continue };
            let moved = |old: u32| self.triangles[index].map(|v| if v == old { new } else { v });
            let halves = [moved(to), moved(from)];
            if let Some(&(parent, corners)) = self.parents.get(index) {
                let corner = |v: u32| {
                    corners[self.triangles[index].iter().position(|&other| other == v).unwrap_or(0)]
                };
                let middle = corner(a) + (corner(b) - corner(a)) * fraction;
                let [first, second] = halves
                    .map(|half| (parent, half.map(|v| if v == new { middle } else { corner(v) })));
                self.parents[index] = first;
                self.parents.push(second);
            }
            self.triangles[index] = halves[0];
            self.triangles.push(halves[1]);
            self.sizes.push(self.sizes[index]);
            self.media.push(self.media[index]);
            self.own(index);
            self.own(self.triangles.len() - 1);
        }
        new
    }

    /// How many times the angle towards `apex` exceeds the bulge of a curved side, at the end
    /// where that is least. Under one, the triangle's other side would cross the curve.
    fn clearance(&self, side: [u32; 2], apex: C) -> f64 {
        let Some(stretch) = self.stretch(side) else { return f64::INFINITY };
        let [start, end] = side.map(|v| self.vertices[v as usize]);
        let angles = [((apex - start) / (end - start)).arg(), ((start - end) / (apex - end)).arg()];
        let both = angles.into_iter().zip(self.curves.bulge_angles(stretch));
        let is_safe = |angle: f64, bulge: f64| {
            bulge <= 0.0
                || !self.borders.is_empty() && bulge < NEARLY_STRAIGHT && angle > AT_A_CUSP * bulge
        };
        both.filter(|&(angle, bulge)| !is_safe(angle, bulge))
            .map(|(angle, bulge)| angle / bulge)
            .fold(f64::INFINITY, f64::min)
    }

    /// Each side of a triangle, with its clearance.
    pub fn clearances(&self, index: usize) -> [([u32; 2], f64); 3] {
        let [a, b, c] = self.triangles[index];
        [([a, b], c), ([b, c], a), ([c, a], b)]
            .map(|(side, apex)| (side, self.clearance(side, self.vertices[apex as usize])))
    }

    /// The middle of each curved side that another side of its triangle crosses, in both its directions.
    pub fn folded(&self) -> Vec<Position> {
        let sides = (0..self.triangles.len()).flat_map(|index| self.clearances(index));
        let stretches = sides.filter(|side| side.1 < 1.0).flat_map(|([a, b], _)| [[a, b], [b, a]]);
        stretches
            .filter_map(|side| self.stretch(side))
            .map(|[from, to]| from.midpoint(to))
            .collect()
    }

    /// Halves each side that runs through any of these places.
    pub fn halve_at(&mut self, places: &[Position]) {
        let is_hit = |mesh: &Self, side| {
            mesh.stretch(side)
                .is_some_and(|[from, to]| places.iter().any(|at| (from..to).contains(at)))
        };
        for side in Vec::from_iter(
            self.triangles.iter().flat_map(|&own| edges(own)).filter(|&side| is_hit(self, side)),
        ) {
            if is_hit(self, side) {
                self.split(side, 0.5);
            }
        }
        self.flatten_curves();
    }

    /// Halves each curved side that bulges so far into its triangle that the element would soon
    /// fold over. One that has folded already is past mending so.
    pub fn flatten_curves(&mut self) {
        while let Some(index) = self.touched.pop() {
            let is_tight = |own: &(_, f64)| (1.0..CLEARANCE).contains(&own.1);
            if let Some((side, _)) = self.clearances(index).into_iter().find(is_tight) {
                self.split(side, 0.5);
            }
        }
    }

    /// Splits an edge; or first halves a curved side beside it, if the new vertex would crowd that.
    fn split_clear(&mut self, edge @ [a, b]: [u32; 2], fraction: f64) {
        let [from, to] = edge.map(|v| self.vertices[v as usize]);
        let beside = [[a, b], [b, a]].into_iter().filter_map(|own| self.owners.get(&own));
        let crowded = beside.flat_map(|&index| self.clearances(index)).find(|&(side, now)| {
            let is_other = !(side.contains(&a) && side.contains(&b));
            is_other
                && now >= 1.0
                && self.clearance(side, from + (to - from) * fraction) < CLEARANCE
        });
        match crowded {
            Some((side, _)) => self.split(side, 0.5),
            None => self.split(edge, fraction),
        };
        self.flatten_curves();
    }

    fn longest(&self, index: usize) -> [u32; 2] {
        let longer = |best, edge| if self.length(edge) > self.length(best) { edge } else { best };
        let [first, second, third] = edges(self.triangles[index]);
        longer(longer(first, second), third)
    }

    /// Bisects triangles until each is within its size, and then forgets the sizes.
    pub fn bisect(&mut self) {
        let mut index = 0;
        while index < self.triangles.len() {
            let mut edge = self.longest(index);
            if self.length(edge) <= self.sizes[index] {
                index += 1;
                continue;
            }
            // Only an edge that is the longest on both its sides may go, which keeps angles wide.
            while let Some(beyond) = self.owners.get(&[edge[1], edge[0]]).map(|&k| self.longest(k))
                && self.length(beyond) > LONGER * self.length(edge)
            {
                edge = beyond;
            }
            self.split_clear(edge, 0.5);
        }
        self.sizes.fill(f64::INFINITY);
    }

    /// The first edge of each triangle around a vertex, anticlockwise from the boundary if it is on that. They
    /// go on at each vertex that a period makes one with it.
    pub fn around(&self, centre: u32) -> Vec<[u32; 2]> {
        let leaving = |v: u32| self.onward[v as usize].map(|onward| [v, onward.next]);
        let mut first = leaving(centre).unwrap_or([centre, self.neighbours[centre as usize]]);
        while let Some(before) = self.twin(first).and_then(|twin| leaving(twin[1])) {
            first = before;
            if first[0] == centre {
                break;
            }
        }
        let next = |&edge: &[u32; 2]| {
            let far = self.far(edge);
            let next = Some([edge[0], far]).filter(|next| self.owners.contains_key(next));
            next.or_else(|| self.twin([far, edge[0]])).filter(|&next| next != first)
        };
        std::iter::successors(Some(first), next).collect()
    }

    /// The third vertex of the triangle on the left of an edge.
    pub fn far(&self, edge: [u32; 2]) -> u32 {
        let triangle = self.triangles[self.owners[&edge]];
        triangle.into_iter().find(|v| !edge.contains(v)).unwrap_or(edge[0])
    }

    /// Bisects the angles at a vertex that are over `widest`.
    fn fan(&mut self, centre: u32, widest: f64) {
        loop {
            let way =
                |[from, to]: [u32; 2]| self.vertices[to as usize] - self.vertices[from as usize];
            let corners = self.around(centre).into_iter();
            let mut corners = corners.map(|edge| [edge, [edge[0], self.far(edge)]]);
            let Some([first, second]) = corners.find(|&[a, b]| (way(b) / way(a)).arg() > widest)
            else {
                return;
            };
            let [near, far] = [first, second].map(|edge| self.length(edge));
            self.split_clear([first[1], second[1]], near / (near + far));
        }
    }

    /// Adds layers around a vertex, until its edges are no longer than `size`. No triangle there is left
    /// with an angle over `widest`.
    pub fn grade(&mut self, centre: u32, size: f64, widest: f64) {
        let spokes = |mesh: &Self| {
            let mut spokes = mesh.around(centre);
            let last = spokes[spokes.len() - 1];
            let closing = [last[0], mesh.far(last)];
            if mesh.on_boundary([closing[1], closing[0]]).is_some()
                && mesh.twin([closing[1], closing[0]]).is_none()
            {
                spokes.insert(0, closing);
            }
            // Those along a curve come first, which leaves no narrow angle beside it.
            spokes.sort_by_key(|&[a, b]| mesh.stretch([a, b]).or(mesh.stretch([b, a])).is_none());
            spokes
        };
        let is_coarse = |mesh: &Self, spokes: &[[u32; 2]]| {
            spokes.iter().any(|&spoke| mesh.length(spoke) > size)
        };
        if !is_coarse(self, &spokes(self)) {
            return;
        }
        self.fan(centre, widest);
        let mut layer = spokes(self);
        while is_coarse(self, &layer) {
            layer.iter().for_each(|&spoke| _ = self.split(spoke, LAYER));
            layer = spokes(self);
        }
        self.flatten_curves();
    }
}
