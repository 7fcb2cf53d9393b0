//! The smooth parts of the boundary, and the corners between them.

use std::f64::consts::{PI, TAU};

use super::{C, along, cross, length};

/// Corners up to this wide are so nearly straight that plain rules and meshes serve.
const REENTRANT: f64 = 1.1 * PI;
/// A power of the distance this high is smooth enough for any rule.
const SMOOTH_EXPONENT: f64 = 4.0;

/// An edge or a whole circle, run through with the domain on its left as `t` goes from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Curve {
    Edge { from: Corner, to: Corner },
    Circle { centre: C, radius: f64, hole: bool },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corner {
    pub at: C,
    /// The angle inside the domain.
    pub angle: f64,
}

impl Corner {
    /// Whether solutions are rough enough here for meshes and samples to crowd in.
    pub fn is_reentrant(&self) -> bool {
        self.angle > REENTRANT
    }

    /// Whether `G`, which goes as `distance^(π/angle)`, is no polynomial here.
    pub fn is_singular(&self, margin: f64) -> bool {
        let exponent = PI / self.angle;
        exponent < SMOOTH_EXPONENT && (exponent - exponent.round()).abs() > margin
    }
}

impl Curve {
    /// The edges of a polygon that has the domain on its left.
    pub fn polygon(vertices: &[C]) -> Vec<Self> {
        let n = vertices.len();
        let corner = |i: usize| {
            let [before, at, after] = [n - 1, 0, 1].map(|k| vertices[(i + k) % n]);
            Corner { at, angle: ((before - at) / (after - at)).arg().rem_euclid(TAU) }
        };
        (0..n).map(|i| Self::Edge { from: corner(i), to: corner(i + 1) }).collect()
    }

    pub fn start(&self) -> Option<Corner> {
        match *self {
            Self::Edge { from, .. } => Some(from),
            Self::Circle { .. } => None,
        }
    }

    /// The point at `t` and its derivative in `t`.
    #[inline]
    pub fn at(&self, t: f64) -> (C, C) {
        match *self {
            Self::Edge { from, to } => (from.at + (to.at - from.at) * t, to.at - from.at),
            Self::Circle { centre, radius, hole } => {
                let turn = if hole { -TAU } else { TAU };
                let spoke = C::from_polar(radius, turn * t);
                (centre + spoke, spoke * C::new(0.0, turn))
            }
        }
    }

    #[inline]
    pub fn point(&self, t: f64) -> C {
        self.at(t).0
    }

    #[inline]
    pub fn length(&self) -> f64 {
        length(self.at(0.0).1)
    }

    /// The parameter of the point nearest to `z`.
    pub fn nearest(&self, z: C) -> f64 {
        match *self {
            Self::Edge { from, to } => along(from.at, to.at, z),
            Self::Circle { centre, hole, .. } => {
                ((z - centre).arg() / if hole { -TAU } else { TAU }).rem_euclid(1.0)
            }
        }
    }

    pub fn distance(&self, z: C) -> f64 {
        match *self {
            Self::Edge { .. } => length(z - self.point(self.nearest(z))),
            Self::Circle { centre, radius, .. } => (length(z - centre) - radius).abs(),
        }
    }

    /// Whether a ray from `z` to the right crosses this curve an odd number of times.
    fn shadows(&self, z: C) -> bool {
        match *self {
            Self::Edge { from: Corner { at: a, .. }, to: Corner { at: b, .. } } => {
                (a.im > z.im) != (b.im > z.im) && (cross(b - a, z - a) > 0.0) == (b.im > a.im)
            }
            Self::Circle { centre, radius, .. } => length(z - centre) < radius,
        }
    }

    /// Whether two edges share a corner.
    pub(crate) fn adjoins(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Edge { from: a, to: b }, Self::Edge { from: c, to: d })
            if a.at == d.at || b.at == c.at)
    }

    /// A point where the two curves cross, or come within `gap` of each other.
    pub fn meets(&self, other: &Self, gap: f64) -> Option<C> {
        match (*self, *other) {
            (Self::Edge { from: a, to: b }, Self::Edge { from: c, to: d }) => {
                let [a, b, c, d] = [a.at, b.at, c.at, d.at];
                let turn = cross(b - a, d - c);
                let [s, t] = [cross(c - a, d - c) / turn, cross(c - a, b - a) / turn];
                // Rounding alone sets `s` and `t` for edges on one line, so confirm the point.
                let crossing = (0.0..=1.0).contains(&s) && (0.0..=1.0).contains(&t);
                let crossing = crossing.then(|| (self.point(s), other));
                let ends = [(a, other), (b, other), (c, self), (d, self)];
                crossing
                    .into_iter()
                    .chain(ends)
                    .find(|(z, curve)| curve.distance(*z) < gap)
                    .map(|(z, _)| z)
            }
            (Self::Circle { centre, radius, .. }, curve)
            | (curve, Self::Circle { centre, radius, .. }) => {
                let near = curve.nearest(centre);
                let reach = |t: f64| length(curve.point(t) - centre);
                let far = match curve {
                    Self::Circle { .. } => near + 0.5,
                    Self::Edge { .. } => f64::from(reach(1.0) > reach(0.0)),
                };
                if reach(near) > radius + gap || reach(far) < radius - gap {
                    return None;
                }
                // The curve runs from within the circle to beyond it; bisect for the crossing.
                Some(curve.point(gfnet_base::bisect([near, far], &|t| reach(t) < radius)[0]))
            }
        }
    }
}

/// Whether `z` lies within closed loops of curves, by the even-odd rule.
pub(super) fn encloses<'a>(curves: impl IntoIterator<Item = &'a Curve>, z: C) -> bool {
    curves.into_iter().filter(|curve| curve.shadows(z)).count() % 2 == 1
}
