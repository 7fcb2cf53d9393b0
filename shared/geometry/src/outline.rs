//! One closed outline, as a user gives it.

use gfnet_base::{Error, brief, place, refuse};
use serde::{Deserialize, Serialize};

use super::{C, Curve, Frame, cross, dot, length};
use crate::advice::SLIT;

/// Beyond this, the squares of lengths times the data would overflow.
const LARGEST: f64 = 1e100;
/// Vertices this near in the frame are one, written twice with different rounding.
const REPEATED: f64 = 1e-12;

/// The outer boundary of a domain, or a hole.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Outline {
    /// Either winding, closed or not.
    Polygon(Vec<[f64; 2]>),
    Circle {
        centre: [f64; 2],
        radius: f64,
    },
}

impl Outline {
    /// What it counts towards the limit on vertices.
    pub fn count(&self) -> usize {
        match self {
            Self::Polygon(points) => {
                points.len() - usize::from(points.len() > 1 && points.first() == points.last())
            }
            Self::Circle { .. } => 1,
        }
    }

    pub(super) fn vertices(&self) -> &[[f64; 2]] {
        match self {
            Self::Polygon(points) => points,
            Self::Circle { .. } => &[],
        }
    }

    /// `[x0, y0, x1, y1]`, after refusing numbers that describe nothing.
    pub(super) fn bounds(&self, name: &str) -> Result<[f64; 4], Error> {
        let points = match *self {
            Self::Polygon(ref points) if points.len() < 3 => {
                refuse!(
                    Domain,
                    "{name} has {} vertices; a polygon needs at least 3. {SLIT}",
                    points.len()
                )
            }
            Self::Polygon(ref points) => points.clone(),
            Self::Circle { radius, .. } if radius <= 0.0 => {
                refuse!(Domain, "{name} has radius {}; give a radius above 0", brief(radius))
            }
            Self::Circle { centre: [x, y], radius } => {
                vec![[x - radius, y - radius], [x + radius, y + radius]]
            }
        };
        if let Some(&p) = points.iter().find(|p| !p.iter().all(|v| v.abs() < LARGEST)) {
            refuse!(
                Domain,
                "{name} reaches {}; coordinates must be finite and below 1e100",
                place(p)
            );
        }
        let grow =
            |b: [f64; 4], &[x, y]: &[f64; 2]| [b[0].min(x), b[1].min(y), b[2].max(x), b[3].max(y)];
        Ok(points.iter().fold([f64::MAX, f64::MAX, f64::MIN, f64::MIN], grow))
    }

    /// The curves in the frame, without repeated vertices or those in the middle of an edge.
    pub(super) fn curves(&self, name: &str, frame: Frame, hole: bool) -> Result<Vec<Curve>, Error> {
        let points = match *self {
            Self::Circle { centre, radius } => {
                let (centre, radius) = (frame.inward(centre), radius / frame.scale);
                return Ok(vec![Curve::Circle { centre, radius, hole }]);
            }
            Self::Polygon(ref points) => points,
        };
        let rounding = frame.rounding().max(REPEATED);
        let mut vertices: Vec<C> = points.iter().map(|&p| frame.inward(p)).collect();
        vertices.dedup_by(|a, b| length(*a - *b) <= rounding);
        let mut i = 0;
        while i < vertices.len() && vertices.len() >= 3 {
            let n = vertices.len();
            let [a, b, c] = [n - 1, 0, 1].map(|k| vertices[(i + k) % n]);
            let on_line = cross(b - a, c - b).abs() <= rounding * length(c - a);
            if length(b - a).min(length(c - b)) <= rounding || (on_line && dot(b - a, c - b) > 0.0)
            {
                vertices.remove(i);
                i = i.saturating_sub(1);
            } else {
                i += 1;
            }
        }
        if vertices.len() < 3 {
            refuse!(
                Domain,
                "{name} has no area; give at least 3 vertices that are not on one line. {SLIT}"
            );
        }
        let next = vertices.iter().cycle().skip(1);
        let area: f64 = vertices.iter().zip(next).map(|(&a, &b)| cross(a, b)).sum();
        if (area < 0.0) != hole {
            vertices.reverse();
        }
        Ok(Curve::polygon(&vertices))
    }
}
