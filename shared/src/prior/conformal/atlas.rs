//! Charts that cover a polygon's side of the wall, in a quadtree.

use super::chart::{Centre, Chart};
use super::{Anchored, PolygonMap};
use crate::geometry::{C, length};

const MAX_CHARTS: usize = 250_000;
/// Half the side of the tree's root, a little more than the frame's.
const ROOT: f64 = 1.05;
/// A point within this fraction of a chart's reach needs no chart of its own.
const COVERED: f64 = 0.8;
/// A chart serves this far past its reach, which closes chinks where it is still nearly as good.
const MARGIN: f64 = 1.3;

pub(crate) struct Atlas {
    charts: Vec<Chart>,
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Node {
    /// Those of about this node's size that reach it: centre, `1/reach²` and index.
    charts: Vec<(C, f64, u32)>,
    /// Zero where there is no child.
    children: [u32; 4],
}

fn quarter(centre: C, half: f64, k: usize) -> C {
    centre + C::new((k & 1) as f64 - 0.5, (k >> 1) as f64 - 0.5) * half
}

impl Atlas {
    /// Starts at the corners, where the map is known, and continues it along the edges and then
    /// inwards. `None` if that takes too many charts, as it does along a sliver.
    pub fn new(map: &PolygonMap) -> Option<Self> {
        let (walls, beta) = (map.walls(), map.exponents());
        let n = walls.len();
        let chart = |z: C, centre: Centre, through: &[usize]| {
            let others = walls.iter().enumerate().filter(|(k, _)| !through.contains(k));
            let clearance = others.map(|(_, wall)| wall.distance(z)).fold(f64::INFINITY, f64::min);
            Chart::new(map, &beta, z, centre, clearance)
        };
        let mut atlas = Self { charts: Vec::new(), nodes: vec![Node::default()] };
        for (k, &z) in map.vertices.iter().enumerate() {
            atlas.add(chart(z, Centre::Corner(k), &[k, (k + n - 1) % n]))?;
        }
        for (k, wall) in walls.iter().enumerate() {
            let (mut t, mut last) = (0.0, k);
            let end = 1.0 - 0.7 * atlas.charts[(k + 1) % n].reach / wall.length();
            loop {
                // Within `COVERED`, or inner charts would crowd towards a gap without end.
                t += 0.7 * atlas.charts[last].reach / wall.length();
                if t >= end {
                    break;
                }
                let (z, along) = wall.at(t);
                last =
                    atlas.add(chart(z, Centre::Edge(atlas.charts[last].map(z).0, along), &[k]))?;
            }
        }
        // Each chart in turn seeds more around its rim, until the rims are all covered.
        let mut next = 0;
        while let Some(&Chart { centre, reach, bisector, half_angle, .. }) = atlas.charts.get(next)
        {
            let count = (half_angle * 2.6).ceil();
            for k in 0..count as u32 {
                let angle = half_angle * (f64::from(2 * k + 1) / count - 1.0);
                let z = centre + bisector * C::from_polar(0.95 * reach, angle);
                let z = C::new(z.re.clamp(-1.02, 1.02), z.im.clamp(-1.02, 1.02));
                if atlas.find(z, COVERED).is_none_or(|(_, ratio)| ratio > COVERED * COVERED) {
                    atlas.add(chart(z, Centre::Inside(atlas.charts[next].map(z).0), &[]))?;
                }
            }
            next += 1;
        }
        Some(atlas)
    }

    fn add(&mut self, chart: Chart) -> Option<usize> {
        let index = self.charts.len();
        if index == MAX_CHARTS || !(1e-12..10.0).contains(&chart.reach) {
            return None;
        }
        let margin = if chart.half_angle < 1.0 { 1.0 } else { MARGIN };
        let mut open = vec![(0, C::ZERO, ROOT)];
        while let Some((node, centre, half)) = open.pop() {
            if half <= chart.reach {
                self.nodes[node].charts.push((chart.centre, chart.reach.powi(-2), index as u32));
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
        Some(index)
    }

    /// The first chart that has `z` within `enough` of its reach, else the best; with the square
    /// of that ratio. A sharp corner reaches almost to the next edge, so it has no margin.
    fn find(&self, z: C, enough: f64) -> Option<(&Chart, f64)> {
        let (mut node, mut centre, mut half) = (&self.nodes[0], C::ZERO, ROOT);
        let mut best = (None, MARGIN * MARGIN);
        loop {
            for &(at, scale, index) in &node.charts {
                let ratio = (z - at).norm_sqr() * scale;
                if ratio < best.1 && (ratio <= 1.0 || self.charts[index as usize].half_angle >= 1.0)
                {
                    best = (Some(index), ratio);
                }
            }
            let k = usize::from(z.re > centre.re) + 2 * usize::from(z.im > centre.im);
            if best.1 <= enough * enough || node.children[k] == 0 {
                return best.0.map(|index| (&self.charts[index as usize], best.1));
            }
            (node, centre, half) =
                (&self.nodes[node.children[k] as usize], quarter(centre, half, k), half / 2.0);
        }
    }

    /// The image of `z` and the map's derivative; `None` well beyond the wall.
    pub fn map(&self, z: C) -> Option<(Anchored, C)> {
        self.find(z, 0.9).map(|(chart, _)| chart.map(z))
    }
}
