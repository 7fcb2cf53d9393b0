//! Small holes. Around one, `G` goes as the logarithm of the distance over many scales, while the
//! prior heals within a few radii; so the network must see, and be trained on, all those scales.

use std::f64::consts::TAU;

use fastrand::Rng;
use gfnet_geometry::{C, Curve, Domain, length};

/// The radius in the frame below which a hole is small.
const SMALL: f64 = 0.15;
/// How far its neighbourhood reaches.
pub const REACH: f64 = 0.4;
/// Draws start at this share of its mean radius, which is inside the hole even if it is not round.
const WITHIN: f64 = 0.7;

#[derive(Clone, Copy)]
pub struct SmallHole {
    /// The index of its outline, which is that of its piece too.
    pub outline: usize,
    pub centre: C,
    /// Somewhat within its boundary.
    inner: f64,
}

impl SmallHole {
    pub fn all(domain: &Domain) -> impl Iterator<Item = Self> {
        domain.loops().iter().enumerate().skip(1).filter_map(|(outline, curves)| {
            let radius = curves.iter().map(Curve::length).sum::<f64>() / TAU;
            let across = |curve: &Curve| curve.point(0.0) + curve.point(0.5);
            let centre = curves.iter().map(across).sum::<C>() / (2 * curves.len()) as f64;
            (radius < SMALL).then_some(Self { outline, centre, inner: WITHIN * radius })
        })
    }

    /// A point whose distance is uniform in its logarithm.
    pub fn draw(&self, rng: &mut Rng) -> C {
        self.centre
            + C::from_polar(self.inner * (REACH / self.inner).powf(rng.f64()), TAU * rng.f64())
    }

    pub fn density(&self, z: C) -> f64 {
        let distance = length(z - self.centre);
        if (self.inner..REACH).contains(&distance) {
            (TAU * distance * distance * (REACH / self.inner).ln()).recip()
        } else {
            0.0
        }
    }
}
