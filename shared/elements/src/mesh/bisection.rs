//! Triangles that stay conforming as they are refined.
//!
//! They are made smaller by bisecting longest edges (Rivara, 1984), and singular points get layers
//! that shrink geometrically (Babuška and Guo, 1988).

use std::collections::HashMap;
use std::f64::consts::PI;
use std::sync::Arc;

use gfnet_base::Error;
use gfnet_geometry::{C, Domain, Station, Triangulation, length};

use super::curves::{Curves, Position};
use super::initial::{Chord, chords, halved};

/// Each layer is this fraction of the one around it.
pub(super) const LAYER: f64 = 0.25;
/// The angle of a triangle beside a curved side stays this many times the side's own bulge into it.
const CLEARANCE: f64 = 1.5;
/// The sides of elements that fold over are halved, and the domain meshed again, at most so often.
const ATTEMPTS: usize = 12;
/// An edge must be longer by this ratio to count as longer, so that a search cannot go round.
const LONGER: f64 = 1.0 + 1e-9;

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
    /// The triangles that have changed since their curved sides were looked at.
    touched: Vec<usize>,
}

pub(super) fn edges([a, b, c]: [u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

impl Triangles {
    /// With edges of about `size`, and a vertex at each of the `cuts`.
    pub fn new(domain: &Domain, size: f64, cuts: &[Station]) -> Result<Self, Error> {
        let curves = Arc::new(Curves::new(domain));
        let mut loops = chords(domain, &curves, size, cuts)?;
        let mut mesh = Self::within(domain, &curves, &loops, size)?;
        // The triangulation sees only chords, and may put a vertex between one and its curve.
        for _ in 0..ATTEMPTS {
            let folded: Vec<_> = (0..mesh.triangles.len())
                .flat_map(|index| mesh.clearances(index))
                .filter(|own| own.1 < 1.0)
                .filter_map(|own| Some(mesh.on_boundary(own.0)?.stretch[0]))
                .collect();
            if folded.is_empty() {
                break;
            }
            loops = halved(&curves, &loops, |own| {
                folded.iter().any(|at| (own.stretch[0]..own.stretch[1]).contains(at))
            });
            mesh = Self::within(domain, &curves, &loops, size)?;
        }
        Ok(mesh)
    }

    fn within(
        domain: &Domain,
        curves: &Arc<Curves>,
        loops: &[Vec<Chord>],
        size: f64,
    ) -> Result<Self, Error> {
        let (curves, mut onward) = (curves.clone(), Vec::new());
        for own in loops {
            let first = onward.len();
            for (k, chord) in own.iter().enumerate() {
                let stretch @ [start, _] = chord.stretch;
                let angle = if start.fract() == 0.0 { curves.angles[start as usize] } else { PI };
                onward.push(Some(Onward {
                    next: (first + (k + 1) % own.len()) as u32,
                    stretch,
                    station: curves.station(domain, stretch),
                    angle: chord.starts_at_a_joint.then_some(angle),
                }));
            }
        }
        let starts = loops.iter().map(|own| own.iter().map(|chord| chord.ends[0]).collect());
        let Triangulation { vertices, triangles, .. } =
            Triangulation::within(&starts.collect::<Vec<_>>(), size, domain.frame())?;
        onward.resize(vertices.len(), None);
        let (owners, touched) = Default::default();
        let sizes = vec![f64::INFINITY; triangles.len()];
        let mut mesh = Self { curves, vertices, triangles, sizes, owners, onward, touched };
        (0..mesh.triangles.len()).for_each(|index| mesh.own(index));
        mesh.flatten_curves();
        Ok(mesh)
    }

    fn own(&mut self, index: usize) {
        self.owners.extend(edges(self.triangles[index]).map(|edge| (edge, index)));
        self.touched.push(index);
    }

    fn length(&self, [a, b]: [u32; 2]) -> f64 {
        length(self.vertices[a as usize] - self.vertices[b as usize])
    }

    pub fn on_boundary(&self, [a, b]: [u32; 2]) -> Option<Onward> {
        self.onward[a as usize].filter(|own| own.next == b)
    }

    /// Puts a vertex on an edge, this `fraction` of the way along, and returns it.
    fn split(&mut self, [a, b]: [u32; 2], fraction: f64) -> u32 {
        if self.on_boundary([b, a]).is_some() {
            return self.split([b, a], 1.0 - fraction);
        }
        let (new, [from, to]) =
            (self.vertices.len() as u32, [a, b].map(|v| self.vertices[v as usize]));
        let (mut z, mut onward) = (from + (to - from) * fraction, None);
        if let Some(whole @ Onward { stretch: [start, end], .. }) = self.on_boundary([a, b]) {
            let middle = self.curves.between(whole.stretch, fraction);
            self.onward[a as usize] = Some(Onward { next: new, stretch: [start, middle], ..whole });
            onward = Some(Onward { stretch: [middle, end], angle: None, ..whole });
            z = self.curves.point(middle);
        }
        self.vertices.push(z);
        self.onward.push(onward);
        for [from, to] in [[a, b], [b, a]] {
            let Some(index) = self.owners.remove(&[from, to]) else { continue };
            let moved = |old: u32| self.triangles[index].map(|v| if v == old { new } else { v });
            let halves = [moved(to), moved(from)];
            self.triangles[index] = halves[0];
            self.triangles.push(halves[1]);
            self.sizes.push(self.sizes[index]);
            self.own(index);
            self.own(self.triangles.len() - 1);
        }
        new
    }

    /// How many times the angle towards `apex` exceeds the bulge of a side of the boundary, at the end
    /// where that is least. Under one, the triangle's other side would cross the curve.
    fn clearance(&self, side: [u32; 2], apex: C) -> f64 {
        let Some(onward) = self.on_boundary(side) else { return f64::INFINITY };
        let [start, end] = side.map(|v| self.vertices[v as usize]);
        let angles = [((apex - start) / (end - start)).arg(), ((start - end) / (apex - end)).arg()];
        let both = angles.into_iter().zip(self.curves.bulge_angles(onward.stretch));
        both.filter(|own| own.1 > 0.0)
            .map(|(angle, bulge)| angle / bulge)
            .fold(f64::INFINITY, f64::min)
    }

    /// Each side of a triangle, with its clearance.
    fn clearances(&self, index: usize) -> [([u32; 2], f64); 3] {
        let [a, b, c] = self.triangles[index];
        [([a, b], c), ([b, c], a), ([c, a], b)]
            .map(|(side, apex)| (side, self.clearance(side, self.vertices[apex as usize])))
    }

    /// Halves each curved side that bulges so far into its triangle that the element would soon
    /// fold over. One that has folded already is past mending so.
    fn flatten_curves(&mut self) {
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

    /// The neighbours of a vertex of the boundary, in order from the next one along it.
    fn spokes(&self, centre: u32) -> Vec<u32> {
        let mut spokes: Vec<_> = self.onward[centre as usize].iter().map(|own| own.next).collect();
        while let Some(&index) = self.owners.get(&[centre, spokes[spokes.len() - 1]]) {
            let last = spokes[spokes.len() - 1];
            spokes.extend(self.triangles[index].into_iter().find(|&v| v != centre && v != last));
        }
        spokes
    }

    /// Bisects the angles at a vertex that are over `widest`.
    fn fan(&mut self, centre: u32, widest: f64) {
        let way = |mesh: &Self, v: u32| mesh.vertices[v as usize] - mesh.vertices[centre as usize];
        let is_wide =
            |mesh: &Self, pair: &[u32]| (way(mesh, pair[1]) / way(mesh, pair[0])).arg() > widest;
        while let Some(&[a, b]) = self.spokes(centre).windows(2).find(|pair| is_wide(self, pair)) {
            let [near, far] = [a, b].map(|v| self.length([centre, v]));
            self.split_clear([a, b], near / (near + far));
        }
    }

    /// Adds layers around a vertex of the boundary, until its edges are no longer than `size`. No
    /// triangle there is left with an angle over `widest`.
    pub fn grade(&mut self, centre: u32, size: f64, widest: f64) {
        let is_coarse =
            |mesh: &Self, spokes: &[u32]| spokes.iter().any(|&v| mesh.length([centre, v]) > size);
        if !is_coarse(self, &self.spokes(centre)) {
            return;
        }
        self.fan(centre, widest);
        let mut spokes = self.spokes(centre);
        while is_coarse(self, &spokes) {
            // Those along the boundary first, which leaves no narrow angle beside a curve.
            let last = spokes.len() - 1;
            for k in [last].into_iter().chain(0..last) {
                spokes[k] = self.split([centre, spokes[k]], LAYER);
            }
        }
        self.flatten_curves();
    }
}
