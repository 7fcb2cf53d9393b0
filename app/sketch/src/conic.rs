//! The ellipse that a rational quadratic span lies on.

use gfnet_geometry::{Bezier, C, Path};

/// Ellipses are one if they agree to this share of their size.
const ALIKE: f64 = 1e-7;
/// With a weight nearer to 1 the span is all but a parabola, and its centre is lost in rounding.
const FLATTEST: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct Ellipse {
    pub centre: C,
    /// The longer first.
    pub radii: [f64; 2],
    /// That of the longer, in radians.
    pub angle: f64,
    pub anticlockwise: bool,
    /// How far the span goes round it, in radians.
    pub sweep: f64,
}

impl Ellipse {
    pub fn of(span: &Bezier) -> Option<Self> {
        let [from, corner, to] = span.points().collect::<Vec<_>>().try_into().ok()?;
        let [first, middle, last] = span.weights().collect::<Vec<_>>().try_into().ok()?;
        // The cosine of half the sweep.
        let weight =
            Some(middle / (first * last).sqrt()).filter(|weight| *weight < 1.0 - FLATTEST)?;
        let (chord, squared_sine) = ((from + to) / 2.0, 1.0 - weight * weight);
        let u = (corner - chord) * weight / squared_sine;
        let v = (to - from) / (2.0 * squared_sine.sqrt());
        // u cos θ + v sin θ is the sum of two circular motions, one each way.
        let (forwards, backwards) = ((u - C::I * v) / 2.0, (u + C::I * v) / 2.0);
        let (p, q) = (forwards.norm(), backwards.norm());
        let is_circle = p.min(q) < ALIKE * p.max(q);
        Some(Self {
            centre: chord - u * weight,
            radii: if is_circle { [p.max(q); 2] } else { [p + q, (p - q).abs()] },
            angle: if is_circle { 0.0 } else { (forwards * backwards).arg() / 2.0 },
            anticlockwise: p > q,
            sweep: 2.0 * weight.acos(),
        })
    }

    /// The one that all the spans lie on, with their whole sweep.
    pub fn along<'a>(mut spans: impl Iterator<Item = &'a Bezier>) -> Option<Self> {
        let first = Self::of(spans.next()?)?;
        spans.try_fold(first, |sum, span| {
            let next = Self::of(span)?;
            let miss = (next.centre - sum.centre).norm()
                + (next.radii[0] - sum.radii[0]).abs()
                + (next.radii[1] - sum.radii[1]).abs();
            (miss < ALIKE * sum.radii[0] && next.anticlockwise == sum.anticlockwise)
                .then_some(Self { sweep: sum.sweep + next.sweep, ..sum })
        })
    }

    /// The one that an outline is.
    pub fn whole(path: &Path) -> Option<Self> {
        Self::along(path.spans())
    }
}
