//! Charts that cover a polygon's side of the boundary, in a quadtree.

use gfnet_geometry::{C, dot, length};

use super::chart::{Centre, Chart};
use super::clearance::Edges;
use super::{Anchored, PolygonMap};

const MAX_CHARTS: usize = 250_000;
/// Half the side of the tree's root, a little more than the frame's.
const ROOT: f64 = 1.05;
/// A point within this fraction of a chart's reach needs no chart of its own.
const COVERED: f64 = 0.8;
/// A chart serves this far past its reach, which closes chinks where it is still nearly as good.
const MARGIN: f64 = 1.3;
/// An edge's chart gives up what lies behind the edge to reach this many times further.
const ONE_SIDED_GAIN: f64 = 1.5;
/// A point this far behind an edge is on it but for rounding; no crack is nearly so thin.
const ON_EDGE: f64 = 1e-12;
/// Charts along an edge are this share of their reach apart. It is within `COVERED`, or inner
/// charts would crowd towards a gap without end.
const STRIDE: f64 = 0.7;
/// New charts are tried around a chart's rim, at this many for each radian of its half angle and at
/// this share of its reach: close enough to overlap.
const SEEDS_A_RADIAN: f64 = 2.6;
const RIM: f64 = 0.95;
/// They stay within this, which is between the frame and the tree's root.
const SEEDED: f64 = 1.02;
/// A reach outside this range comes from a map that has underflowed.
const REACHES: std::ops::Range<f64> = 1e-12..10.0;
/// A search stops at the first chart that has the point within this share of its reach.
const GOOD_ENOUGH: f64 = 0.9;
/// A corner of a smaller half angle, in radians, gets no margin.
const SHARP: f64 = 1.0;

/// Why a map has no atlas.
pub(crate) enum Uncharted {
    /// Every corner needs charts, and a narrow passage some for each of its widths.
    TooMany,
    /// The map underflows, as it does far into a sharp tip.
    TooSmall,
}

pub(crate) struct Atlas {
    charts: Vec<Chart>,
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Node {
    /// Those of about this node's size that reach it.
    charts: Vec<Entry>,
    /// Zero where there is no child.
    children: [u32; 4],
}

#[derive(Clone, Copy)]
struct Entry {
    centre: C,
    /// `1/reach²`.
    scale: f64,
    index: u32,
    extent: Extent,
}

/// Where a chart serves.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    /// Within `MARGIN` of its reach.
    Margin,
    /// With no margin, since a sharp corner reaches almost to the next edge.
    Reach,
    /// Not behind its edge, since it reaches across a thin hole or a crack.
    Front,
}

fn quarter(centre: C, half: f64, k: usize) -> C {
    centre + C::new((k & 1) as f64 - 0.5, (k >> 1) as f64 - 0.5) * half
}

impl Atlas {
    /// Starts at the corners, where the map is known, and continues it along the edges and then
    /// inwards.
    pub fn new(map: &PolygonMap) -> Result<Self, Uncharted> {
        let (curves, beta) = (map.curves(), map.exponents());
        let n = curves.len();
        let edges = Edges::new(&map.vertices);
        let chart =
            |z: C, centre: Centre, clearance: f64| Chart::new(map, &beta, z, centre, clearance);
        let mut atlas = Self { charts: Vec::new(), nodes: vec![Node::default()] };
        for (k, &z) in map.vertices.iter().enumerate() {
            let corner = chart(z, Centre::Corner(k), edges.around(z, &[k, (k + n - 1) % n]));
            let extent = if corner.half_angle < SHARP { Extent::Reach } else { Extent::Margin };
            atlas.add(corner, extent)?;
        }
        for (k, curve) in curves.iter().enumerate() {
            let (mut t, mut last) = (0.0, k);
            let end = 1.0 - STRIDE * atlas.charts[(k + 1) % n].reach / curve.length();
            loop {
                t += STRIDE * atlas.charts[last].reach / curve.length();
                if t >= end {
                    break;
                }
                let (z, along) = curve.at(t);
                let centre = Centre::Edge(atlas.charts[last].map(z).0, along);
                let (around, in_front) = (edges.around(z, &[k]), edges.in_front(z, k));
                last = if in_front > ONE_SIDED_GAIN * around {
                    atlas.add(chart(z, centre, in_front), Extent::Front)?
                } else {
                    atlas.add(chart(z, centre, around), Extent::Margin)?
                };
            }
        }
        // Each chart in turn seeds more around its rim, until the rims are all covered.
        let mut next = 0;
        while let Some(&Chart { centre, reach, bisector, half_angle, .. }) = atlas.charts.get(next)
        {
            let count = (half_angle * SEEDS_A_RADIAN).ceil();
            for k in 0..count as u32 {
                let angle = half_angle * (f64::from(2 * k + 1) / count - 1.0);
                let z = centre + bisector * C::from_polar(RIM * reach, angle);
                let z = C::new(z.re.clamp(-SEEDED, SEEDED), z.im.clamp(-SEEDED, SEEDED));
                if atlas.find(z, COVERED).is_none_or(|(_, ratio)| ratio > COVERED * COVERED) {
                    let centre = Centre::Inside(atlas.charts[next].map(z).0);
                    atlas.add(chart(z, centre, edges.around(z, &[])), Extent::Margin)?;
                }
            }
            next += 1;
        }
        Ok(atlas)
    }

    fn add(&mut self, chart: Chart, extent: Extent) -> Result<usize, Uncharted> {
        let index = self.charts.len();
        if index == MAX_CHARTS {
            return Err(Uncharted::TooMany);
        }
        if !REACHES.contains(&chart.reach) {
            return Err(Uncharted::TooSmall);
        }
        let margin = if extent == Extent::Reach { 1.0 } else { MARGIN };
        let entry = Entry {
            centre: chart.centre,
            scale: chart.reach.powi(-2),
            index: index as u32,
            extent,
        };
        let mut open = vec![(0, C::ZERO, ROOT)];
        while let Some((node, centre, half)) = open.pop() {
            if half <= chart.reach {
                self.nodes[node].charts.push(entry);
                continue;
            }
            for k in 0..4 {
                let middle = quarter(centre, half, k);
                let gap = |d: f64| (d.abs() - half / 2.0).max(0.0);
                let offset = middle - chart.centre;
                if length(C::new(gap(offset.re), gap(offset.im))) <= margin * chart.reach {
                    if self.nodes[node].children[k] == 0 {
                        self.nodes[node].children[k] = self.nodes.len() as u32;
                        self.nodes.push(Node::default());
                    }
                    open.push((self.nodes[node].children[k] as usize, middle, half / 2.0));
                }
            }
        }
        self.charts.push(chart);
        Ok(index)
    }

    /// The first chart that has `z` within `enough` of its reach, else the best; with the square
    /// of that ratio.
    fn find(&self, z: C, enough: f64) -> Option<(&Chart, f64)> {
        // The leading bits of these choose the child at each level.
        let [mut x, mut y] = [z.re, z.im].map(|v| ((v + ROOT) * (2f64.powi(63) / ROOT)) as u64);
        // A ratio above an index, so that the least is found with no branch to mispredict.
        let rank = |ratio: f64, index: u32| ratio.to_bits() >> 32 << 32 | u64::from(index);
        let none = rank(MARGIN * MARGIN, 0);
        let (mut node, mut best) = (&self.nodes[0], none);
        loop {
            for &Entry { centre, scale, index, extent } in &node.charts {
                let ratio = (z - centre).norm_sqr() * scale;
                if extent == Extent::Margin
                    || extent == Extent::Reach && ratio <= 1.0
                    || extent == Extent::Front
                        && dot(z - centre, self.charts[index as usize].bisector) > -ON_EDGE
                {
                    best = best.min(rank(ratio, index));
                }
            }
            let child = node.children[(x >> 63 | y >> 63 << 1) as usize];
            if best <= rank(enough * enough, 0) || child == 0 {
                let found = || (&self.charts[best as u32 as usize], f64::from_bits(best));
                return (best < none).then(found);
            }
            (node, x, y) = (&self.nodes[child as usize], x << 1, y << 1);
        }
    }

    /// The image of `z` and the map's derivative; `None` well beyond the boundary.
    #[inline(always)]
    pub fn map(&self, z: C) -> Option<(Anchored, C)> {
        Some(self.find(z, GOOD_ENOUGH)?.0.map(z))
    }
}
