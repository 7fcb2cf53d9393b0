//! Heat and waves from one spot in a rectangle, by images and by series. They owe nothing to elements.

use std::f64::consts::PI;

use gfnet_geometry::gauss::Gauss;

/// The rectangle is `[0, WIDTHS[0]] × [0, WIDTHS[1]]`.
pub const WIDTHS: [f64; 2] = [2.0, 1.3];

/// A product of one profile along each axis, whose integral is one: a Gaussian `exp(-(s/width)²)`, or a
/// top hat on `|s| < width`. It keeps clear of the sides.
pub struct Spot {
    pub width: f64,
    pub is_hat: bool,
    /// Its centre goes round this point, at this distance and at this angular speed.
    pub around: [f64; 2],
    pub radius: f64,
    pub speed: f64,
    /// Whether the two sides across each axis are insulated. Else they are held at zero.
    pub is_insulated: [bool; 2],
}

impl Spot {
    fn centre(&self, time: f64) -> [f64; 2] {
        let (sin, cos) = (self.speed * time).sin_cos();
        [self.around[0] + self.radius * cos, self.around[1] + self.radius * sin]
    }

    /// In the plain coordinates `X` and `Y`, and the plain time `T`.
    pub fn formula(&self) -> String {
        let Self { width, around: [x, y], radius, speed, .. } = self;
        let ways =
            [("X", x, "cos"), ("Y", y, "sin")].map(|(axis, middle, turn)| match *speed == 0.0 {
                true => {
                    format!("({axis} - {:?})", middle + if axis == "X" { *radius } else { 0.0 })
                }
                false => format!("({axis} - {middle:?} - {radius:?} * {turn}({speed:?} * T))"),
            });
        match (self.is_hat, ways) {
            (true, [x, y]) => {
                format!("(abs({x}) < {width:?}) (abs({y}) < {width:?})/{:?}", 4.0 * width * width)
            }
            (false, [x, y]) => {
                format!("exp(-({x}^2 + {y}^2)/{width:?}^2)/{:?}", PI * width * width)
            }
        }
    }

    /// What is left at a point, after some `age`, of the spot as it was at some `time`.
    pub fn diffused(&self, point: [f64; 2], time: f64, age: f64) -> f64 {
        let profile = |s: f64| match (self.is_hat, 4.0 * age, self.width) {
            (true, spread, w) => {
                (libm::erf((s + w) / spread.sqrt()) - libm::erf((s - w) / spread.sqrt()))
                    / (4.0 * w)
            }
            (false, spread, w) => {
                (-s * s / (spread + w * w)).exp() / (PI * (spread + w * w)).sqrt()
            }
        };
        let (centre, reach) = (self.centre(time), 2 + (5.0 * age.sqrt()) as i32);
        let along = |axis: usize| -> f64 {
            let sign = if self.is_insulated[axis] { 1.0 } else { -1.0 };
            let shifted = (-reach..=reach).map(|n| point[axis] + 2.0 * f64::from(n) * WIDTHS[axis]);
            shifted.map(|s| profile(s - centre[axis]) + sign * profile(s + centre[axis])).sum()
        };
        along(0) * along(1)
    }

    /// Duhamel's integral at the `end`, for a source that is on until `off` and a `sink` of that times `u`.
    pub fn heated(&self, point: [f64; 2], [off, end]: [f64; 2], sink: f64) -> f64 {
        let (mut age, mut sum) = ((end - off).max(1e-13 * self.width.powi(2)), 0.0);
        while age < end {
            // Each panel is short beside the age, and beside the time in which the spot crosses its spread.
            let crossing = age.sqrt().max(if self.is_hat { 0.0 } else { self.width })
                / (self.radius * self.speed);
            let length = age.min(crossing).min(1.0 / self.speed.max(sink)).min(end - age);
            let term = |age: f64| (-sink * age).exp() * self.diffused(point, end - age, age);
            sum += length
                * Gauss::rule(10).points().map(|(s, w)| w * term(age + s * length)).sum::<f64>();
            age += length;
        }
        sum
    }

    /// A wave that starts at rest from a Gaussian spot, with this `damping`.
    pub fn swung(&self, point: [f64; 2], time: f64, damping: f64) -> f64 {
        let modes = |axis: usize| {
            let shape =
                move |phase: f64| if self.is_insulated[axis] { phase.cos() } else { phase.sin() };
            Vec::from_iter((0..(12.0 / self.width) as u32).map(|n| {
                let k = f64::from(n) * PI / WIDTHS[axis];
                let size = (-(k * self.width / 2.0).powi(2)).exp() * f64::from(n.min(1) + 1)
                    / WIDTHS[axis];
                (k, size * shape(k * point[axis]) * shape(k * self.centre(0.0)[axis]))
            }))
        };
        let swing = |square: f64| {
            let rate = gfnet_geometry::C::from(damping * damping / 4.0 - square + 1e-30).sqrt();
            ((rate * time).cosh() + (rate * time).sinh() * damping / 2.0 / rate).re
                * (-damping * time / 2.0).exp()
        };
        let across = modes(1);
        modes(0)
            .iter()
            .flat_map(|&(k, a)| across.iter().map(move |&(l, b)| a * b * swing(k * k + l * l)))
            .sum()
    }
}
