//! A part of the plane, by which a formula chooses between two others.

use std::panic::RefUnwindSafe;

use super::interval::Enclosure;
use super::measured::{Orders, Table};

/// Its formulas count as smooth across its border, so a mesh for them must follow that.
pub struct Region {
    /// `[x0, y0, x1, y1]`, which holds all of it.
    pub bounds: [f64; 4],
    pub contains: Box<dyn Fn([f64; 2]) -> bool + Send + Sync + RefUnwindSafe>,
}

impl Region {
    fn may_meet(&self, [x0, y0, x1, y1]: [f64; 4]) -> bool {
        let [left, bottom, right, top] = self.bounds;
        x0 <= right && y0 <= top && x1 >= left && y1 >= bottom
    }
}

/// One inside, and zero outside.
impl Table for Region {
    fn arguments(&self) -> usize {
        2
    }

    fn values(&self, orders: Orders, [xs, ys]: [&[f64]; 2], values: &mut [f64]) {
        for ((value, &x), &y) in values.iter_mut().zip(xs).zip(ys) {
            let is_inside =
                orders == [0; 2] && self.may_meet([x, y, x, y]) && (self.contains)([x, y]);
            *value = f64::from(is_inside);
        }
    }

    fn enclose(&self, _: Orders, bounds: [f64; 4]) -> (Enclosure, bool) {
        let high = f64::from(self.may_meet(bounds));
        (Enclosure { low: 0.0, high, smooth: true, may_jump: false }, true)
    }

    fn why_missing(&self, _: [f64; 2]) -> String {
        "is asked for at a point that is not finite".into()
    }
}
