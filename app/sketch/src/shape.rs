//! The shapes that are dragged out, and the numbers that describe them.

use std::f64::consts::TAU;

use gfnet_geometry::{Bezier, C, Edge, Path};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ShapeKind {
    Rectangle,
    Ellipse,
}

/// A rectangle, or the ellipse within it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub kind: ShapeKind,
    pub low: C,
    pub high: C,
}

impl Shape {
    pub fn between(kind: ShapeKind, a: C, b: C) -> Self {
        let (low, high) =
            (C::new(a.re.min(b.re), a.im.min(b.im)), C::new(a.re.max(b.re), a.im.max(b.im)));
        Self { kind, low, high }
    }

    pub fn labels(self) -> [&'static str; 4] {
        match self.kind {
            ShapeKind::Rectangle => ["Left", "Bottom", "Width", "Height"],
            ShapeKind::Ellipse => ["Centre x", "Centre y", "Radius x", "Radius y"],
        }
    }

    pub fn numbers(self) -> [f64; 4] {
        let (at, size) = match self.kind {
            ShapeKind::Rectangle => (self.low, self.high - self.low),
            ShapeKind::Ellipse => ((self.low + self.high) / 2.0, (self.high - self.low) / 2.0),
        };
        [at.re, at.im, size.re, size.im]
    }

    /// `None` if it would have no area.
    pub fn with_numbers(self, [x, y, width, height]: [f64; 4]) -> Option<Self> {
        let (at, size) = (C::new(x, y), C::new(width, height));
        let (low, high) = (if self.kind == ShapeKind::Ellipse { at - size } else { at }, at + size);
        (low.re < high.re && low.im < high.im && (high - low).is_finite()).then_some(Self {
            low,
            high,
            ..self
        })
    }

    pub fn path(self) -> Path {
        let Self { low, high, .. } = self;
        if self.kind == ShapeKind::Rectangle {
            return Path::polygon(&[low, C::new(high.re, low.im), high, C::new(low.re, high.im)]);
        }
        let half = (high - low) / 2.0;
        let arcs = Bezier::arcs(low + half, [half.re.into(), C::I * half.im], 0.0, TAU);
        let mut edges: Vec<_> = arcs.into_iter().map(|arc| Edge::new(vec![arc])).collect();
        let start = edges[0].ends()[0];
        edges[3].set_end(1, start);
        Path(edges)
    }
}
