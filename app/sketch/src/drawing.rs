//! Closed outlines, and the changes that can be made to them.

use gfnet_base::Error;
use gfnet_geometry::{Bezier, C, Domain, Edge, Path, along, bounding_box, cross, dot, parts};
use gfnet_import::outline;
use gfnet_scene::design::Design;

use crate::conic::Ellipse;
use crate::shape::{Shape, ShapeKind};
use crate::text;

/// Lines that turn by less than this many radians are one.
const IN_LINE: f64 = 1e-9;
/// A curved span is measured along this many chords.
const CHORDS: u32 = 64;
/// A span's sides are tried this far along it, which is no round place, and this share of its
/// length away.
const ALONG: f64 = 0.371;
const ASIDE: f64 = 1e-3;

/// An outline within another is a hole in it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drawing(pub Vec<Path>);

/// The start of an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex {
    pub outline: usize,
    pub edge: usize,
}

/// Points along an outline, from its start back to it.
fn polyline(path: &Path) -> Vec<C> {
    let steps = |span: &Bezier| {
        let count = if span.is_straight() { 1 } else { CHORDS };
        (1..=count).map(|k| span.point(f64::from(k) / f64::from(count))).collect::<Vec<_>>()
    };
    path.points().take(1).chain(path.spans().flat_map(steps)).collect()
}

impl Drawing {
    pub fn of(design: &Design) -> Result<Self, Error> {
        let mut loops = outline::loops(&design.path)?;
        for (edge, number) in loops.iter_mut().flat_map(|path| &mut path.0).zip(1..) {
            let own = design.edges.iter().filter(|run| (run.first..=run.last).contains(&number));
            edge.names = own.map(|run| run.name.clone()).collect();
        }
        if !loops.iter().all(Path::is_sound) {
            gfnet_base::refuse!(
                Domain,
                "the path has a number that is not finite; write a smaller one"
            );
        }
        Ok(Self(loops))
    }

    pub fn of_domain(domain: &Domain) -> Self {
        Self((0..domain.outlines().len()).map(|index| parts::drawn(domain, index)).collect())
    }

    /// The design with these outlines in the place of its own.
    pub fn design(&self, rest: Design) -> Design {
        let (path, edges) = text::write(&self.0);
        Design { path, edges, ..rest }
    }

    /// As a link would give it back.
    pub fn as_written(&self) -> Self {
        Self::of(&self.design(Design::default())).unwrap_or_else(|_| self.clone())
    }

    pub fn bounds(&self) -> Option<[f64; 4]> {
        let [low, high] = bounding_box(self.0.iter().flat_map(polyline));
        (!self.0.is_empty()).then_some([low.re, low.im, high.re, high.im])
    }

    pub fn vertices(&self) -> impl Iterator<Item = Vertex> + Clone {
        let own = |(outline, path): (usize, &Path)| {
            (0..path.0.len()).map(move |edge| Vertex { outline, edge })
        };
        self.0.iter().enumerate().flat_map(own)
    }

    pub fn edge(&self, vertex: Vertex) -> &Edge {
        &self.0[vertex.outline].0[vertex.edge]
    }

    pub fn point(&self, vertex: Vertex) -> C {
        self.edge(vertex).ends()[0]
    }

    /// The middle of the edge that a vertex starts.
    pub fn middle(&self, vertex: Vertex) -> C {
        let spans = &self.edge(vertex).spans;
        spans[spans.len() / 2].point((spans.len() % 2) as f64 / 2.0)
    }

    /// With a shape added or erased. One that cannot be, as when an outline crosses itself, is kept as an
    /// outline beside the others, so that all can be mended.
    pub fn with(&self, shape: &Path, erase: bool) -> Self {
        self.combined(shape, erase)
            .unwrap_or_else(|| Self(self.0.iter().chain([shape]).cloned().collect()))
    }

    pub fn combined(&self, shape: &Path, erase: bool) -> Option<Self> {
        let combined = outline::combine(&self.0, shape, erase).ok();
        let mut loops = combined.filter(|loops| is_combined(loops, &self.0, shape, erase))?;
        // A vertex that was put on a line on purpose stays.
        let meant: Vec<_> = self.0.iter().chain([shape]).flat_map(idle_vertices).collect();
        for path in &mut loops {
            while let Some(k) = (0..path.0.len())
                .find(|&k| is_idle(path, k) && !meant.contains(&path.0[k].ends()[0]))
            {
                join(path, k);
            }
        }
        Some(Self(loops))
    }

    /// An ellipse stays one, and grows about its centre.
    pub fn move_vertex(&mut self, vertex: Vertex, to: C) {
        let (from, path) = (self.point(vertex), &mut self.0[vertex.outline]);
        if let Some(Ellipse { centre, .. }) = Ellipse::whole(path) {
            let factor = (to - centre).norm() / (from - centre).norm();
            let grow = |edge: &mut Edge| edge.transform(|z| centre + (z - centre) * factor);
            return path.0.iter_mut().filter(|_| factor > 0.0).for_each(grow);
        }
        let before = (vertex.edge + path.0.len() - 1) % path.0.len();
        if ![path.0[before].ends()[0], path.0[vertex.edge].ends()[1]].contains(&to) {
            move_end(&mut path.0[before], 1, to);
            move_end(&mut path.0[vertex.edge], 0, to);
        }
    }

    /// Halves the edge that a vertex starts, and returns the new vertex.
    pub fn insert_after(&mut self, vertex: Vertex) -> Vertex {
        let edges = &mut self.0[vertex.outline].0;
        let Edge { spans, names } = &mut edges[vertex.edge];
        let half = spans.len() / 2;
        if spans.len() % 2 == 1 {
            let halves = spans[half].split(0.5);
            spans.splice(half..=half, halves);
        }
        let second = Edge { spans: spans.split_off(spans.len() / 2), names: names.clone() };
        edges.insert(vertex.edge + 1, second);
        Vertex { edge: vertex.edge + 1, ..vertex }
    }

    /// An outline that would have no area left goes with it.
    pub fn remove_vertex(&mut self, vertex: Vertex) {
        let path = &mut self.0[vertex.outline];
        if path.0.len() > 3 {
            join(path, vertex.edge);
        } else {
            self.remove_outline(vertex.outline);
        }
    }

    /// Those within it go too, or its holes would become regions.
    pub fn remove_outline(&mut self, outline: usize) {
        self.family(outline).into_iter().rev().for_each(|k| _ = self.0.remove(k));
    }

    /// An outline and those within it.
    pub fn family(&self, outline: usize) -> Vec<usize> {
        let outer = &self.0[outline];
        let is_within = |&k: &usize| {
            k == outline || self.0[k].0.iter().all(|edge| outer.winding(edge.ends()[0]) != 0)
        };
        (0..self.0.len()).filter(is_within).collect()
    }

    pub fn transform(&mut self, outlines: &[usize], map: impl Fn(C) -> C) {
        for &outline in outlines {
            self.0[outline].0.iter_mut().for_each(|edge| edge.transform(&map));
        }
    }

    /// An outline's box, as an ellipse if it is an upright one.
    pub fn frame(&self, outline: usize) -> Shape {
        let path = &self.0[outline];
        let upright = Ellipse::whole(path).filter(|own| (2.0 * own.angle).sin().abs() < IN_LINE);
        if let Some(Ellipse { centre, radii: [long, short], angle, .. }) = upright {
            let half =
                if angle.cos().abs() > 0.5 { C::new(long, short) } else { C::new(short, long) };
            return Shape::between(ShapeKind::Ellipse, centre - half, centre + half);
        }
        let [low, high] = bounding_box(polyline(path).into_iter());
        Shape::between(ShapeKind::Rectangle, low, high)
    }

    /// The outline that passes within `reach` of a point.
    pub fn passing(&self, z: C, reach: f64) -> Option<usize> {
        let passes = |path: &Path| {
            let foot = |ends: &[C]| ends[0] + (ends[1] - ends[0]) * along(ends[0], ends[1], z);
            polyline(path).windows(2).any(|ends| (foot(ends) - z).norm() <= reach)
        };
        self.0.iter().rposition(passes)
    }

    /// The outline that passes within `reach` of a point, or else the least that goes round it.
    pub fn outline_at(&self, z: C, reach: f64) -> Option<usize> {
        let around = (0..self.0.len()).filter(|&k| self.0[k].winding(z) != 0);
        let least =
            || around.min_by(|&a, &b| self.0[a].area().abs().total_cmp(&self.0[b].area().abs()));
        self.passing(z, reach).or_else(least)
    }
}

/// Whether outlines bound what they should, on both sides of the shape and of each old one. Where
/// curves only graze each other, rounding can lose a whole loop.
fn is_combined(new: &[Path], old: &[Path], shape: &Path, erase: bool) -> bool {
    let covers =
        |loops: &[Path], z: C| loops.iter().map(|path| path.winding(z)).sum::<i32>() % 2 != 0;
    let sides = |span: &Bezier| {
        let (z, slope) = span.at(ALONG);
        [ASIDE, -ASIDE].map(|by| z + C::I * slope * by)
    };
    let expected = |z: C| if shape.winding(z) % 2 != 0 { !erase } else { covers(old, z) };
    let firsts = old.iter().filter_map(|path| path.spans().next());
    shape.spans().chain(firsts).flat_map(sides).all(|z| covers(new, z) == expected(z))
}

/// Whether the vertex lies in the middle of a line.
fn is_idle(path: &Path, vertex: usize) -> bool {
    let count = path.0.len();
    let (before, after) = (&path.0[(vertex + count - 1) % count], &path.0[vertex]);
    let [p, q] = [before, after].map(|edge| edge.ends()[1] - edge.ends()[0]);
    before.is_straight()
        && after.is_straight()
        && before.names == after.names
        && cross(p, q).abs() < IN_LINE * dot(p, q)
}

fn idle_vertices(path: &Path) -> Vec<C> {
    (0..path.0.len()).filter(|&k| is_idle(path, k)).map(|k| path.0[k].ends()[0]).collect()
}

/// Its control points, if it is one cubic.
fn cubic(edge: &Edge) -> Option<[C; 4]> {
    let [span] = &edge.spans[..] else { return None };
    span.points()
        .collect::<Vec<_>>()
        .try_into()
        .ok()
        .filter(|_| span.weights().all(|weight| weight == 1.0))
}

/// Makes one edge of the two at a vertex: a cubic with their outer tangents, or a line.
fn join(path: &mut Path, vertex: usize) {
    let before = (vertex + path.0.len() - 1) % path.0.len();
    let (first, second) = (&path.0[before], &path.0[vertex]);
    let (from, to) = (first.ends()[0], second.ends()[1]);
    let span = match (cubic(first), cubic(second)) {
        (Some(p), Some(q)) => Bezier::polynomial(&[from, 2.0 * p[1] - from, 2.0 * q[2] - to, to]),
        _ => Bezier::line(from, to),
    };
    path.0[before].spans = vec![span];
    path.0.remove(vertex);
}

/// A cubic takes its handle along, and so stays smooth. Any other edge turns and stretches, and so
/// an arc stays an arc.
fn move_end(edge: &mut Edge, end: usize, to: C) {
    let (from, fixed) = (edge.ends()[end], edge.ends()[1 - end]);
    if let Some(mut points) = cubic(edge) {
        points[1 + end] += to - from;
        edge.spans = vec![Bezier::polynomial(&points)];
    } else if from != fixed {
        edge.transform(|z| fixed + (z - fixed) * ((to - fixed) / (from - fixed)));
    }
    edge.set_end(end, to);
}
