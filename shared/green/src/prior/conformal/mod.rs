//! The conformal map of the inside or outside of any polygon onto the upper half-plane.
//!
//! Its inverse has the Schwarz–Christoffel form `z'(w) = K ∏ (w - xₖ)^βₖ`, over `(w - q)²(w - q̄)²`
//! outside a hole, with `βₖ = angle/π - 1` and the last corner at infinity. A long inlet crowds the
//! prevertices `xₖ` exponentially, so only their gaps are kept, and a point of the half-plane is an
//! offset from the prevertex nearest to it.
//!
//! See Driscoll and Trefethen, *Schwarz–Christoffel Mapping* (2002), for the formula, for crowding,
//! and for the outside of a polygon.

mod arcs;
mod atlas;
mod chart;
mod clearance;
mod lanes;
mod logarithm;
mod parameters;
mod series;
mod side;

pub(crate) use atlas::{Atlas, Uncharted};
use gfnet_base::at_most;
use gfnet_geometry::{C, Curve, MAX_VERTICES};
pub(crate) use parameters::Unfit;
use serde::{Deserialize, Serialize};

/// No point of the frame has a larger square norm, even with rounding.
const IN_THE_FRAME: f64 = 2.1;

/// The numbers that fix a polygon's map.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PolygonMap {
    /// With the domain on the left.
    #[serde(deserialize_with = "at_most::<_, _, MAX_VERTICES>")]
    vertices: Vec<C>,
    /// Between the finite prevertices.
    gaps: Vec<f64>,
    /// `log |K|`.
    log_scale: f64,
    /// For a hole, `q = x₀ + pole + i`, which is the image of infinity.
    pole: Option<f64>,
}

/// A point of the half-plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Anchored {
    pub anchor: u32,
    pub offset: C,
}

/// `i·z^exponent`, which opens a wedge about the positive real axis to the upper half-plane.
pub(super) fn open_wedge(z: C, exponent: f64) -> C {
    if z == C::ZERO {
        return z;
    }
    C::I * C::from_polar(z.norm_sqr().powf(exponent / 2.0), logarithm::arg(z) * exponent)
}

impl PolygonMap {
    fn curves(&self) -> Vec<Curve> {
        Curve::polygon(&self.vertices)
    }

    pub(crate) fn sharpest_corner(&self) -> C {
        let corners = self.curves().into_iter().filter_map(|curve| curve.start());
        corners.min_by(|a, b| a.angle.total_cmp(&b.angle)).map_or(C::ZERO, |corner| corner.at)
    }

    pub fn vertices(&self) -> &[C] {
        &self.vertices
    }

    /// The distances between consecutive finite prevertices.
    pub fn gaps(&self) -> &[f64] {
        &self.gaps
    }

    /// Each corner's `β`.
    fn exponents(&self) -> Vec<f64> {
        self.curves()
            .iter()
            .filter_map(Curve::start)
            .map(|c| c.angle / std::f64::consts::PI - 1.0)
            .collect()
    }

    /// Each finite prevertex less the one at `anchor`, to full relative precision.
    pub(crate) fn prevertices(&self, anchor: u32) -> Vec<f64> {
        let (anchor, mut places) = (anchor as usize, vec![0.0; self.gaps.len() + 1]);
        (anchor..self.gaps.len()).for_each(|k| places[k + 1] = places[k] + self.gaps[k]);
        (0..anchor).rev().for_each(|k| places[k] = places[k + 1] - self.gaps[k]);
        places
    }

    /// The prevertex at `anchor` less the one at `origin`.
    pub(crate) fn separation(&self, anchor: u32, origin: u32) -> f64 {
        let sum: f64 =
            self.gaps[anchor.min(origin) as usize..anchor.max(origin) as usize].iter().sum();
        if anchor < origin { -sum } else { sum }
    }

    /// The image of infinity, for a hole.
    pub fn pole(&self) -> Option<Anchored> {
        self.pole.map(|pole| Anchored { anchor: 0, offset: C::new(pole, 1.0) })
    }

    /// All that fixes it, each on a scale where an absolute difference counts.
    pub(crate) fn numbers(&self) -> Vec<f64> {
        let vertices = self.vertices.iter().flat_map(|z| [z.re, z.im]);
        let gaps = self.gaps.iter().map(|gap| gap.ln());
        vertices.chain(gaps).chain([self.log_scale]).chain(self.pole).collect()
    }

    pub(crate) fn is_sound(&self) -> bool {
        self.vertices.len() >= 3
            && self.gaps.len() + 2 == self.vertices.len()
            && self.vertices.iter().all(|z| z.norm_sqr() < IN_THE_FRAME)
            && self.gaps.iter().all(|gap| gap.is_normal() && *gap > 0.0)
            && (self.log_scale + self.pole.unwrap_or(0.0)).is_finite()
    }
}
