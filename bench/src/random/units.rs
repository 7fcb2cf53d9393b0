//! The units of a problem, which is drawn within about one unit of the origin and then put in them.

use fastrand::Rng;
use gfnet_geometry::C;

use super::of_any_size;

pub struct Units {
    pub length: f64,
    pub origin: C,
    /// The size of `a`.
    pub conductivity: f64,
    /// `u` varies by about this `rise`, around this `level`.
    pub rise: f64,
    pub level: f64,
}

impl Units {
    pub const PLAIN: Self =
        Self { length: 1.0, origin: C::ZERO, conductivity: 1.0, rise: 1.0, level: 0.0 };

    /// From a micrometre to ten kilometres, up to ten thousand sizes from the origin, and often a small
    /// rise on a temperature in kelvin.
    pub fn new(rng: &mut Rng) -> Self {
        let length = of_any_size(rng, 1e-6, 1e4);
        let way = if rng.bool() { length * of_any_size(rng, 1.0, 1e4) } else { 0.0 };
        Self {
            length,
            origin: C::from_polar(way, 7.0 * rng.f64()),
            conductivity: of_any_size(rng, 1e-6, 1e3),
            rise: of_any_size(rng, 1e-3, 1e3),
            level: if rng.bool() { 293.15 } else { 0.0 },
        }
    }

    /// That at which heat decays over the unit of length.
    pub fn rate(&self) -> f64 {
        self.conductivity / self.length.powi(2)
    }

    /// The coordinates of a point, with a comma between them.
    pub fn point(&self, z: C) -> String {
        let placed = self.origin + z * self.length;
        format!("{:?}, {:?}", placed.re, placed.im)
    }

    /// A formula in x and y, from one in the plain coordinates `X` and `Y`.
    pub fn formula(&self, plain: &str) -> String {
        let along =
            |name: &str, origin: f64| format!("(({name} - ({origin:e}))/{:e})", self.length);
        plain.replace('X', &along("x", self.origin.re)).replace('Y', &along("y", self.origin.im))
    }
}
