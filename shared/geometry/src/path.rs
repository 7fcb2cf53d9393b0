//! An outline as it was drawn: its true curves, and their names.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::bezier::Bezier;
use crate::gauss::composite;
use crate::plane::{C, cross};

/// A length is summed over this many chords of a span, and twice as many, and then extrapolated. That
/// leaves 1e-8 on a quarter circle. An area takes as many nodes of Gauss's rule.
const CHORDS: u32 = 32;

/// One stroke of a drawing, such as a line, an arc or a spline, in the user's coordinates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edge {
    /// At least one, each starting where the last ends.
    pub spans: Vec<Bezier>,
    /// Those that its file gives it.
    pub names: Vec<String>,
}

/// Edges that each start where the last ends, and so close a loop.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Path(pub Vec<Edge>);

/// The least and the greatest corner of the box around some points.
pub fn bounding_box(points: impl Iterator<Item = C>) -> [C; 2] {
    points.fold([C::new(f64::MAX, f64::MAX), C::new(f64::MIN, f64::MIN)], |[low, high], z| {
        [C::new(low.re.min(z.re), low.im.min(z.im)), C::new(high.re.max(z.re), high.im.max(z.im))]
    })
}

/// The limit of the length of a span's chords, by Richardson's extrapolation.
fn length(span: &Bezier) -> f64 {
    let sum = |count: u32| -> f64 {
        let at = |k: u32| span.point(f64::from(k) / f64::from(count));
        (0..count).map(|k| (at(k + 1) - at(k)).norm()).sum()
    };
    if span.is_straight() { sum(1) } else { (4.0 * sum(2 * CHORDS) - sum(CHORDS)) / 3.0 }
}

/// The signed area that a span sweeps out, as seen from an `origin`.
fn swept(span: &Bezier, origin: C) -> f64 {
    if span.is_straight() {
        let [from, to] = span.ends();
        return cross(from - origin, to - origin) / 2.0;
    }
    let term = |(t, weight): (f64, f64)| {
        let (z, tangent) = span.at(t);
        weight * cross(z - origin, tangent) / 2.0
    };
    composite(CHORDS as usize).map(term).sum()
}

impl Edge {
    pub fn new(spans: Vec<Bezier>) -> Self {
        Self { spans, names: Vec::new() }
    }

    pub fn line(from: C, to: C) -> Self {
        Self::new(vec![Bezier::line(from, to)])
    }

    pub fn ends(&self) -> [C; 2] {
        [self.spans[0].ends()[0], self.spans[self.spans.len() - 1].ends()[1]]
    }

    /// Moves its start (0) or its end (1).
    pub fn set_end(&mut self, end: usize, to: C) {
        let index = end * (self.spans.len() - 1);
        self.spans[index].set_end(end, to);
    }

    pub fn reverse(&mut self) {
        self.spans.reverse();
        self.spans.iter_mut().for_each(Bezier::reverse);
    }

    pub fn transform(&mut self, map: impl Fn(C) -> C) {
        self.spans.iter_mut().for_each(|span| span.transform(&map));
    }

    /// Its control points, whose box holds it.
    pub fn points(&self) -> impl Iterator<Item = C> {
        self.spans.iter().flat_map(Bezier::points)
    }

    pub fn is_straight(&self) -> bool {
        self.spans.len() == 1 && self.spans[0].is_straight()
    }

    pub fn length(&self) -> f64 {
        self.spans.iter().map(length).sum()
    }
}

impl Path {
    pub fn polygon(vertices: &[C]) -> Self {
        let ends = vertices.iter().zip(vertices.iter().cycle().skip(1));
        Self(
            ends.filter(|(from, to)| from != to).map(|(&from, &to)| Edge::line(from, to)).collect(),
        )
    }

    /// With these semi-axes, the first turned by `angle` in radians.
    pub fn ellipse(centre: C, [rx, ry]: [f64; 2], angle: f64) -> Self {
        let along = C::cis(angle);
        let mut edge = Edge::new(Bezier::arcs(centre, [along * rx, along * C::I * ry], 0.0, TAU));
        edge.set_end(1, edge.ends()[0]);
        Self(vec![edge])
    }

    pub fn spans(&self) -> impl Iterator<Item = &Bezier> + Clone {
        self.0.iter().flat_map(|edge| &edge.spans)
    }

    pub fn points(&self) -> impl Iterator<Item = C> {
        self.0.iter().flat_map(Edge::points)
    }

    pub fn is_curved(&self) -> bool {
        !self.spans().all(Bezier::is_straight)
    }

    /// Whether it is one curve, with no line and no corner.
    pub fn is_smooth(&self) -> bool {
        self.spans().zip(self.spans().cycle().skip(1)).all(|(a, b)| a.flows_into(b))
    }

    pub fn is_sound(&self) -> bool {
        !self.0.is_empty()
            && self.0.iter().all(|edge| !edge.spans.is_empty())
            && self.spans().all(Bezier::is_sound)
    }

    /// Positive if it runs anticlockwise.
    pub fn area(&self) -> f64 {
        let origin = self.points().next().unwrap_or_default();
        self.spans().map(|span| swept(span, origin)).sum()
    }

    /// How many times it runs anticlockwise around a point.
    pub fn winding(&self, z: C) -> i32 {
        self.spans().map(|span| span.winding(z)).sum()
    }
}
