//! Simple regions that contain the domain. The Laplace Green's function of each is
//! `log(1 + 1/p) / 4π` with `p = |w(x) - w(ξ)|² / (h(x) h(ξ))`, where `w` is analytic and the
//! height `h` vanishes on the region's boundary.

use std::mem::discriminant;

use gfnet_geometry::C;
use serde::{Deserialize, Serialize};

use super::conformal::{Anchored, Atlas, PolygonMap, open_wedge};
use crate::numeric::Jet;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Region {
    /// Through `point`, with the unit normal `inward`.
    HalfPlane {
        point: C,
        inward: C,
    },
    Circle {
        centre: C,
        radius: f64,
        outside: bool,
    },
    /// Of the angle `π/exponent`, about a unit bisector.
    Wedge {
        apex: C,
        bisector: C,
        exponent: f64,
    },
    /// The inside of a polygon, or the outside of a polygonal hole.
    Polygon(PolygonMap),
}

/// A region, and how many times the prior counts it: 1 or -1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Piece {
    pub region: Region,
    pub multiplicity: i8,
}

/// Two fits of one conformal map agree to about 1e-9, and a network cannot tell this much.
const ALIKE: f64 = 1e-6;

impl Piece {
    /// Whether the two are the same but for rounding.
    pub(crate) fn resembles(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.region.numbers(), other.region.numbers());
        self.multiplicity == other.multiplicity
            && discriminant(&self.region) == discriminant(&other.region)
            && ours.len() == theirs.len()
            && ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() <= ALIKE * a.abs().max(1.0))
    }
}

/// A point as one region sees it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Image {
    pub w: Anchored,
    /// `w'`.
    pub slope: C,
    pub height: Jet,
}

impl Image {
    /// `p`, from `1/h(ξ)` and `w(x) - w(ξ)`.
    #[inline(always)]
    pub fn remoteness(&self, unit: f64, apart: C) -> Jet {
        Jet::norm_sqr(apart * unit, self.slope * unit) * (self.height * unit).recip()
    }
}

impl Region {
    /// A polygon needs its `atlas`. The height is not positive outside the region.
    #[inline(always)]
    pub(super) fn image(&self, atlas: Option<&Atlas>, z: C) -> Image {
        let plain = |offset| Anchored { anchor: 0, offset };
        let (w, slope) = match *self {
            Self::Circle { centre, radius, outside } => {
                let side = if outside { radius } else { -radius };
                let height = (Jet::norm_sqr(z - centre, C::ONE) + -radius * radius) * side.recip();
                return Image { w: plain(z - centre), slope: C::ONE, height };
            }
            Self::HalfPlane { point, inward } => {
                (plain((z - point) * C::I * inward.conj()), C::I * inward.conj())
            }
            Self::Wedge { apex, bisector, exponent } => {
                let w = open_wedge((z - apex) * bisector.conj(), exponent);
                (plain(w), w * exponent / (z - apex))
            }
            Self::Polygon(_) => match atlas {
                Some(atlas) => atlas.map(z).unwrap_or_default(),
                None => Default::default(),
            },
        };
        Image { w, slope, height: Jet::analytic(w.offset, slope)[1] * 2.0 }
    }

    /// `a - b`, exact even where a polygon's prevertices crowd.
    pub(crate) fn difference(&self, a: Anchored, b: Anchored) -> C {
        match self {
            Self::Polygon(map) => a.offset - b.offset + map.separation(a.anchor, b.anchor),
            _ => a.offset - b.offset,
        }
    }

    /// What each anchor adds to a difference from `origin`, for use on many points.
    pub(crate) fn anchors(&self, origin: Anchored) -> Vec<f64> {
        match self {
            Self::Polygon(map) => map.prevertices(origin.anchor),
            _ => vec![0.0],
        }
    }

    fn numbers(&self) -> Vec<f64> {
        match *self {
            Self::HalfPlane { point, inward } => vec![point.re, point.im, inward.re, inward.im],
            Self::Circle { centre, radius, outside } => {
                vec![centre.re, centre.im, radius, outside.into()]
            }
            Self::Wedge { apex, bisector, exponent } => {
                vec![apex.re, apex.im, bisector.re, bisector.im, exponent]
            }
            Self::Polygon(ref map) => map.numbers(),
        }
    }

    pub fn is_hole(&self) -> bool {
        match self {
            Self::Circle { outside, .. } => *outside,
            Self::Polygon(map) => map.pole().is_some(),
            _ => false,
        }
    }

    pub(crate) fn is_sound(&self) -> bool {
        match *self {
            Self::HalfPlane { point, inward } => (point + inward).is_finite(),
            Self::Circle { centre, radius, .. } => {
                centre.is_finite() && radius.is_normal() && radius > 0.0
            }
            Self::Wedge { apex, bisector, exponent } => {
                (apex + bisector + exponent).is_finite() && exponent > 0.0
            }
            Self::Polygon(ref map) => map.is_sound(),
        }
    }
}
