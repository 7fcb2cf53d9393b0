//! The view of the 3D surface. The worker draws the surface and the page its axes, both by this.

use serde::{Deserialize, Serialize};

use crate::Point;

/// The height of the surface's box, where the domain's half-diagonal is 1.
const HEIGHT: f64 = 1.0;

/// Angles in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Camera {
    pub azimuth: f64,
    pub elevation: f64,
}

impl Default for Camera {
    fn default() -> Self {
        Self { azimuth: 30.0, elevation: 30.0 }
    }
}

impl Camera {
    pub fn new(azimuth: f64, elevation: f64) -> Self {
        Self { azimuth: azimuth.rem_euclid(360.0) % 360.0, elevation: elevation.clamp(0.0, 90.0) }
    }

    pub fn turned(self, right: f64, up: f64) -> Self {
        Self::new((self.azimuth + right).round(), (self.elevation + up).round())
    }

    /// Fits the box over `bounds` into a picture of `size`, at one scale for every angle.
    pub fn projection(self, bounds: [f64; 4], size: [f64; 2]) -> Projection {
        let [x0, y0, x1, y1] = bounds;
        Projection {
            centre: [(x0 + x1) / 2.0, (y0 + y1) / 2.0],
            radius: (x1 - x0).hypot(y1 - y0) / 2.0,
            azimuth: self.azimuth.to_radians().sin_cos(),
            elevation: self.elevation.to_radians().sin_cos(),
            middle: size.map(|side| side / 2.0),
            scale: (size[0] / 2.0).min(size[1] / 2.0 / (HEIGHT / 2.0).hypot(1.0)),
        }
    }
}

/// An orthographic projection.
#[derive(Clone, Copy, Debug)]
pub struct Projection {
    centre: Point,
    radius: f64,
    azimuth: (f64, f64),
    elevation: (f64, f64),
    middle: [f64; 2],
    scale: f64,
}

impl Projection {
    /// Pixels rightwards, downwards and towards the viewer, for a height from 0 to 1.
    pub fn of(&self, point: Point, height: f64) -> [f64; 3] {
        let [x, y] = [0, 1].map(|axis| (point[axis] - self.centre[axis]) / self.radius);
        let z = (height - 0.5) * HEIGHT;
        let (sin, cos) = self.azimuth;
        let (right, away) = (x * cos - y * sin, x * sin + y * cos);
        let (sin, cos) = self.elevation;
        let (up, near) = (away * sin + z * cos, z * sin - away * cos);
        [self.middle[0] + self.scale * right, self.middle[1] - self.scale * up, self.scale * near]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_box_stays_in_the_picture_from_every_side() {
        for (azimuth, elevation) in (0..24).flat_map(|a| (0..7).map(move |e| (a * 15, e * 15))) {
            let camera = Camera::new(azimuth.into(), elevation.into());
            let projection = camera.projection([10.0, 0.0, 14.0, 1.0], [500.0, 300.0]);
            for corner in [[10.0, 0.0], [14.0, 0.0], [14.0, 1.0], [10.0, 1.0]] {
                for [x, y, _] in [0.0, 1.0].map(|height| projection.of(corner, height)) {
                    assert!((0.0..=500.0).contains(&x) && (0.0..=300.0).contains(&y));
                }
            }
        }
    }

    #[test]
    fn from_above_it_is_the_map_and_higher_is_nearer() {
        let projection = Camera::new(0.0, 90.0).projection([-1.0, -1.0, 1.0, 1.0], [100.0; 2]);
        let [x, y, low] = projection.of([1.0, 1.0], 0.0);
        assert!(x > 50.0 && y < 50.0);
        assert!(projection.of([1.0, 1.0], 1.0)[2] > low);
    }
}
