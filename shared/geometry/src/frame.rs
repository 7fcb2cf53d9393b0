//! The coordinates in which all the work is done.

use gfnet_base::{Error, brief, place, place_within, refuse};

use super::C;

/// Below this size, the squares of lengths times the data would underflow.
const SMALLEST: f64 = 1e-100;
/// Rounding must stay well under the gap at which outlines count as touching.
const BLURRED: f64 = 1e-7;
/// A coordinate this small, as a share of the size, is shown as zero.
const NOISE: f64 = 1e-9;

/// The shift and scaling that put a domain's bounding box in `[-1, 1]²`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub centre: [f64; 2],
    pub scale: f64,
}

impl Frame {
    /// The frame of the box `[x0, y0, x1, y1]`, unless rounding would blur it.
    pub(super) fn around([x0, y0, x1, y1]: [f64; 4]) -> Result<Self, Error> {
        let centre = [x0.midpoint(x1), y0.midpoint(y1)];
        let frame = Self { centre, scale: (x1 - x0).max(y1 - y0) / 2.0 };
        if frame.scale < SMALLEST {
            refuse!(Domain, "the outline has no area; give it a size above 1e-100");
        }
        if frame.rounding() > BLURRED {
            refuse!(
                Domain,
                "the outline is only {} across but lies at {}, where rounding would blur it; \
                 move it nearer the origin",
                brief(2.0 * frame.scale),
                place(centre)
            );
        }
        Ok(frame)
    }

    pub fn inward(&self, [x, y]: [f64; 2]) -> C {
        C::new(x - self.centre[0], y - self.centre[1]) / self.scale
    }

    pub fn outward(&self, z: C) -> [f64; 2] {
        [self.centre[0] + self.scale * z.re, self.centre[1] + self.scale * z.im]
    }

    /// A point for a message, with rounding noise about zero removed.
    pub fn place(&self, z: C) -> String {
        let point = self.outward(z).map(|v| if v.abs() < NOISE * self.scale { 0.0 } else { v });
        place_within(point, self.scale)
    }

    /// How far the rounding of a user's coordinate can move a point of the frame.
    pub fn rounding(&self) -> f64 {
        4.0 * f64::EPSILON * (1.0 + self.centre[0].abs().max(self.centre[1].abs()) / self.scale)
    }
}
