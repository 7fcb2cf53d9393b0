//! How far a chart's centre is from the edges that limit it.

use gfnet_geometry::{C, cross, length, segment_distance};

/// Edges are passed over this many at a time, about the root of their number in a large outline.
const RUN: usize = 16;

pub(super) struct Edges {
    ends: Vec<[C; 2]>,
    /// The centre and radius of a disc around each run.
    discs: Vec<(C, f64)>,
}

impl Edges {
    pub fn new(vertices: &[C]) -> Self {
        let n = vertices.len();
        let ends: Vec<_> = (0..n).map(|k| [vertices[k], vertices[(k + 1) % n]]).collect();
        let disc = |run: &[[C; 2]]| {
            let centre = run[run.len() / 2][0];
            (centre, run.as_flattened().iter().map(|z| length(z - centre)).fold(0.0, f64::max))
        };
        Self { discs: ends.chunks(RUN).map(disc).collect(), ends }
    }

    /// To the nearest edge but those `through` the point.
    pub fn around(&self, z: C, through: &[usize]) -> f64 {
        self.nearest(z, through, Some)
    }

    /// From a point of this edge to its ends, or to anything on the domain's side of its line.
    pub fn in_front(&self, z: C, edge: usize) -> f64 {
        let [from, to] = self.ends[edge];
        let clip = |[a, b]: [C; 2]| {
            let [over_a, over_b] = [a, b].map(|end| cross(to - from, end - from));
            let crossing = || a + (b - a) * (over_a / (over_a - over_b));
            match (over_a > 0.0, over_b > 0.0) {
                (true, true) => Some([a, b]),
                (true, false) => Some([a, crossing()]),
                (false, true) => Some([crossing(), b]),
                (false, false) => None,
            }
        };
        self.nearest(z, &[edge], clip).min(length(z - from)).min(length(z - to))
    }

    fn nearest(&self, z: C, through: &[usize], part: impl Fn([C; 2]) -> Option<[C; 2]>) -> f64 {
        let bounds: Vec<f64> =
            self.discs.iter().map(|(centre, radius)| length(z - centre) - radius).collect();
        let search = |run: usize| {
            let edges = self.ends.iter().enumerate().skip(run * RUN).take(RUN);
            let parts = edges.filter(|(k, _)| !through.contains(k)).filter_map(|(_, &e)| part(e));
            parts.map(|[a, b]| segment_distance(a, b, z)).fold(f64::INFINITY, f64::min)
        };
        let runs = 0..bounds.len();
        let likeliest = runs.clone().min_by(|&a, &b| bounds[a].total_cmp(&bounds[b])).unwrap_or(0);
        runs.filter(|&run| run != likeliest).fold(search(likeliest), |least, run| {
            if bounds[run] < least { least.min(search(run)) } else { least }
        })
    }
}
