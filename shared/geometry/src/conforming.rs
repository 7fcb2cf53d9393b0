//! A mesh that follows the boundary exactly, and stays conforming as it is refined.
//!
//! Triangles are made smaller by bisecting longest edges (Rivara, 1984), and singular points get
//! layers that shrink geometrically (Babuška and Guo, 1988).

use std::collections::HashMap;

use gfnet_base::Error;

use crate::curve::Curve;
use crate::domain::Domain;
use crate::element::Element;
use crate::panel::{Station, Stretch, panels};
use crate::plane::{C, length};
use crate::triangulate::{Triangulation, widest_first};

/// A panel's end that is within this share of it from a cut moves there.
const MOVABLE: f64 = 0.3;
/// Beside a cut, no panel stays more than this many times as long as its neighbour.
const UNEVEN: f64 = 3.0;
/// Each layer is this share of the one around it. A power of a half keeps panels nested.
const LAYER: f64 = 0.25;
/// A triangle's angles beside an arc stay this many times that between the arc and its chord.
const CLEARANCE: f64 = 1.5;
/// An edge must be longer by this ratio to count as longer, so that a search cannot go round.
const LONGER: f64 = 1.0 + 1e-9;

/// A triangle's index, and the vertex at which one of its sides starts.
pub type Side = (usize, usize);

pub struct Finished {
    pub elements: Vec<Element>,
    /// In order, with the side that each stretch is.
    pub boundary: Vec<(Stretch, Side)>,
    /// The two sides of each inner edge.
    pub inner: Vec<[Side; 2]>,
}

pub struct Conforming<'a> {
    domain: &'a Domain,
    vertices: Vec<C>,
    triangles: Vec<[u32; 3]>,
    /// The triangle on the left of each directed edge.
    owners: HashMap<[u32; 2], usize>,
    /// For each vertex of the boundary, the next one and the stretch that leads there.
    onward: Vec<Option<(u32, Stretch)>>,
    /// The triangles that have changed since their arcs were looked at.
    touched: Vec<usize>,
}

fn edges([a, b, c]: [u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

impl<'a> Conforming<'a> {
    /// With edges of about `size`, and a vertex at each of the `cuts`, which are in order.
    pub fn new(domain: &'a Domain, size: f64, cuts: &[Station]) -> Result<Self, Error> {
        let (mut loops, mut onward, mut index) = (Vec::new(), Vec::new(), -1.0);
        for own in panels(domain.loops(), size, domain.frame())? {
            let mut stations = Vec::new();
            for panel in own {
                index += f64::from(panel.span[0] == 0.0);
                stations.push(index + panel.span[0]);
            }
            stations.push(index + 1.0);
            cut(domain, &mut stations, cuts);
            let (first, count) = (onward.len(), stations.len() - 1);
            let stretch = |k: usize| [stations[k], stations[k + 1]];
            onward.extend((0..count).map(|k| Some(((first + (k + 1) % count) as u32, stretch(k)))));
            loops.push((0..count).map(|k| domain.panel(stretch(k))).collect());
        }
        let Triangulation { vertices, triangles, .. } =
            Triangulation::within(&loops, size, domain.frame())?;
        onward.resize(vertices.len(), None);
        let mut mesh = Self {
            domain,
            vertices,
            triangles,
            owners: HashMap::new(),
            onward,
            touched: Vec::new(),
        };
        (0..mesh.triangles.len()).for_each(|index| mesh.own(index));
        mesh.touched.clear();
        Ok(mesh)
    }

    fn own(&mut self, index: usize) {
        self.owners.extend(edges(self.triangles[index]).map(|edge| (edge, index)));
        self.touched.push(index);
    }

    fn length(&self, [a, b]: [u32; 2]) -> f64 {
        length(self.vertices[a as usize] - self.vertices[b as usize])
    }

    fn stretch(&self, [a, b]: [u32; 2]) -> Option<Stretch> {
        self.onward[a as usize].filter(|next| next.0 == b).map(|next| next.1)
    }

    /// Puts a vertex on an edge, this `share` of the way along, and returns it.
    fn split(&mut self, [a, b]: [u32; 2], share: f64) -> u32 {
        if self.stretch([b, a]).is_some() {
            return self.split([b, a], 1.0 - share);
        }
        let (new, [from, to]) =
            (self.vertices.len() as u32, [a, b].map(|v| self.vertices[v as usize]));
        let (mut z, mut onward) = (from + (to - from) * share, None);
        if let Some([start, end]) = self.stretch([a, b]) {
            let station = start + share * (end - start);
            self.onward[a as usize] = Some((new, [start, station]));
            (z, onward) = (self.domain.point_at(station), Some((b, [station, end])));
        }
        self.vertices.push(z);
        self.onward.push(onward);
        for [from, to] in [[a, b], [b, a]] {
            let Some(index) = self.owners.remove(&[from, to]) else { continue };
            let moved = |old: u32| self.triangles[index].map(|v| if v == old { new } else { v });
            let halves = [moved(to), moved(from)];
            self.triangles[index] = halves[0];
            self.triangles.push(halves[1]);
            self.own(index);
            self.own(self.triangles.len() - 1);
        }
        new
    }

    /// Halves each arc that bulges so far into its triangle that the element would soon fold over.
    fn flatten_arcs(&mut self) {
        while let Some(index) = self.touched.pop() {
            let [a, b, c] = self.triangles[index];
            let bulges = |&[from, to, apex]: &[u32; 3]| {
                let panel = self.stretch([from, to]).map(|stretch| self.domain.panel(stretch));
                let Some(Curve::Circle { centre, hole: true, .. }) = panel.map(|own| own.curve)
                else {
                    return false;
                };
                let [from, to, apex] = [from, to, apex].map(|v| self.vertices[v as usize]);
                let narrowest =
                    ((apex - from) / (to - from)).arg().min(((from - to) / (apex - to)).arg());
                let bulge = ((from - centre) / (to - centre)).arg().abs() / 2.0;
                // Under half of it, the arc's middle would lie outside the triangle.
                (bulge / 2.0..CLEARANCE * bulge).contains(&narrowest)
            };
            if let Some([from, to, _]) = [[a, b, c], [b, c, a], [c, a, b]].into_iter().find(bulges)
            {
                self.split([from, to], 0.5);
            }
        }
    }

    fn longest(&self, index: usize) -> [u32; 2] {
        let longer = |best, edge| if self.length(edge) > self.length(best) { edge } else { best };
        let [first, second, third] = edges(self.triangles[index]);
        longer(longer(first, second), third)
    }

    /// Bisects triangles while they are `too_large`, up to the `most` in all.
    pub fn refine(&mut self, too_large: &dyn Fn([C; 3], f64) -> bool, most: usize) {
        let mut index = 0;
        while index < self.triangles.len() && self.triangles.len() < most {
            let mut edge = self.longest(index);
            if !too_large(
                self.triangles[index].map(|v| self.vertices[v as usize]),
                self.length(edge),
            ) {
                index += 1;
                continue;
            }
            // Only an edge that is the longest on both its sides may go, which keeps angles wide.
            while let Some(beyond) = self.owners.get(&[edge[1], edge[0]]).map(|&k| self.longest(k))
                && self.length(beyond) > LONGER * self.length(edge)
            {
                edge = beyond;
            }
            self.split(edge, 0.5);
            self.flatten_arcs();
        }
    }

    /// The neighbours of a vertex of the boundary, in order from the next one along it.
    fn spokes(&self, centre: u32) -> Vec<u32> {
        let mut spokes: Vec<_> = self.onward[centre as usize].iter().map(|next| next.0).collect();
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
            self.split([a, b], near / (near + far));
            self.flatten_arcs();
        }
    }

    /// Adds layers around the vertex at a station, until its edges are no longer than `size`. No
    /// triangle there is left with an angle over `widest`.
    pub fn grade(&mut self, station: Station, size: f64, widest: f64) {
        let starts_there = |next: &Option<(u32, Stretch)>| next.is_some_and(|n| n.1[0] == station);
        let Some(centre) = self.onward.iter().position(starts_there) else { return };
        let centre = centre as u32;
        self.fan(centre, widest);
        let mut spokes = self.spokes(centre);
        while spokes.iter().any(|&spoke| self.length([centre, spoke]) > size) {
            // Those along the boundary first, which leaves no narrow angle beside an arc.
            let last = spokes.len() - 1;
            for k in [last].into_iter().chain(0..last) {
                spokes[k] = self.split([centre, spokes[k]], LAYER);
            }
        }
        self.flatten_arcs();
    }

    pub fn finish(mut self) -> Finished {
        let on_boundary = |v: u32| self.onward[v as usize].is_some();
        self.triangles = widest_first(&self.vertices, &self.triangles, &on_boundary);
        let centre = |edge| match self.domain.panel(self.stretch(edge)?).curve {
            Curve::Circle { centre, .. } => Some(centre),
            Curve::Edge { .. } => None,
        };
        let (mut elements, mut boundary, mut inner) = (Vec::new(), Vec::new(), Vec::new());
        for (index, &triangle) in self.triangles.iter().enumerate() {
            let vertices = triangle.map(|v| self.vertices[v as usize]);
            elements.push(Element::new(vertices, edges(triangle).map(centre)));
            for (k, [a, b]) in edges(triangle).into_iter().enumerate() {
                boundary.extend(self.stretch([a, b]).map(|stretch| (stretch, (index, k))));
                if let Some(&other) = self.owners.get(&[b, a]).filter(|_| a < b) {
                    let start = self.triangles[other].iter().position(|&v| v == b);
                    inner.extend(start.map(|start| [(index, k), (other, start)]));
                }
            }
        }
        boundary.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        Finished { elements, boundary, inner }
    }
}

/// Makes the `cuts` on one loop ends of its panels, which run between these `stations`.
fn cut(domain: &Domain, stations: &mut Vec<Station>, cuts: &[Station]) {
    let own = stations[0]..stations[stations.len() - 1];
    let mut changed = false;
    for &cut in cuts.iter().filter(|cut| own.contains(cut)) {
        let next = stations.partition_point(|&station| station <= cut);
        let share = (cut - stations[next - 1]) / (stations[next] - stations[next - 1]);
        let nearest = if share < 0.5 { next - 1 } else { next };
        let is_free = stations[nearest].fract() != 0.0 && !cuts.contains(&stations[nearest]);
        match share.min(1.0 - share) {
            0.0 => continue,
            ..MOVABLE if is_free => stations[nearest] = cut,
            _ => stations.insert(next, cut),
        }
        changed = true;
    }
    while std::mem::take(&mut changed) {
        let size = |ends: &[Station]| domain.panel([ends[0], ends[1]]).length();
        let sizes: Vec<_> = stations.windows(2).map(size).collect();
        let n = sizes.len();
        for k in (0..n).rev() {
            if sizes[k] > UNEVEN * sizes[(k + 1) % n].min(sizes[(k + n - 1) % n]) {
                stations.insert(k + 1, stations[k].midpoint(stations[k + 1]));
                changed = true;
            }
        }
    }
}
