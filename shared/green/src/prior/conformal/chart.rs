//! The map as a power series about one point. By reflection it is analytic across an edge, and
//! analytic in `(z - corner)^(π/angle)` at a corner, with real coefficients in both cases: so it
//! vanishes on the boundary exactly.
//!
//! The first is Schwarz's reflection principle. A series gives the map from the polygon directly,
//! where the Schwarz–Christoffel integral would have to be inverted at every point.

use std::f64::consts::PI;

use gfnet_geometry::{C, length};
use pulp::{Arch, Simd, WithSimd};

use super::logarithm::{arg, ln};
use super::series::Series;
use super::{Anchored, PolygonMap, open_wedge};

/// How far a chart is trusted, as a fraction of its radius of convergence.
const RATIO: f64 = 0.45;
/// And in units of the distance to the next prevertex, past which rounding in the series grows.
const MOST: f64 = 0.65;

/// Where a chart is centred.
#[derive(Clone, Copy)]
pub(super) enum Centre {
    Inside(Anchored),
    /// On an edge that runs in this direction.
    Edge(Anchored, C),
    /// At the corner of this index.
    Corner(usize),
}

pub(super) struct Chart {
    pub centre: C,
    /// The distance within which it is accurate.
    pub reach: f64,
    /// The direction in which its sector opens, and half the sector's angle.
    pub bisector: C,
    pub half_angle: f64,
    /// The series' variable is `((z - centre) · turn)^exponent`, turned by `i` at a corner.
    turn: C,
    exponent: Option<f64>,
    origin: Anchored,
    /// At the last corner the series gives `-1/w`.
    inverted: bool,
    series: Series,
}

impl Chart {
    /// `clearance` is the distance from `z` to the nearest edge that limits it.
    pub fn new(map: &PolygonMap, beta: &[f64], z: C, centre: Centre, clearance: f64) -> Self {
        let n = map.vertices.len();
        let inverted = matches!(centre, Centre::Corner(k) if k + 1 == n);
        let (origin, own) = match centre {
            Centre::Inside(w) => (nearest_anchor(map, w), None),
            Centre::Edge(w, _) => {
                (nearest_anchor(map, Anchored { offset: w.offset.re.into(), ..w }), None)
            }
            Centre::Corner(k) => {
                (Anchored { anchor: if inverted { 0 } else { k as u32 }, offset: C::ZERO }, Some(k))
            }
        };
        let places = map.prevertices(origin.anchor);
        let poles = map.pole.into_iter().flat_map(|pole| {
            [1.0, -1.0].map(|side| (origin.offset - C::new(places[0] + pole, side), -2.0))
        });
        let mut factors: Vec<(C, f64)> =
            places.iter().zip(beta).map(|(&x, &beta)| (origin.offset - x, beta)).collect();
        // The poles take the place of a corner's own factor, so that the farthest stay at the ends.
        let anchor = origin.anchor as usize;
        factors.splice(anchor..anchor + usize::from(own.is_some() && !inverted), poles);

        // z' = exp(log_slope) δ^(power - 1) ∏ (1 - δ·inverse)^β in the offset δ from the centre.
        let mut log_slope =
            C::new(map.log_scale, (map.vertices[n - 1] - map.vertices[n - 2]).arg());
        if !inverted {
            log_slope += Arch::new().dispatch(Invert(&mut factors));
        }
        let largest = factors.iter().map(|(inverse, _)| inverse.norm_sqr());
        let unit = largest.fold(0.0, |a, b| if b > a { b } else { a }).sqrt().recip();
        let power = own.map_or(1.0, |k| beta[k] + 1.0);
        let scale = (log_slope.re + power * unit.ln()).exp() / power;
        let (direction, half_angle) = match centre {
            Centre::Inside(_) => (C::cis(log_slope.im), PI),
            Centre::Edge(_, along) => (along / length(along), PI / 2.0),
            Centre::Corner(k) => (C::cis((map.vertices[(k + 1) % n] - z).arg()), power * PI / 2.0),
        };
        let bisector = direction * C::cis(half_angle);
        Self {
            centre: z,
            reach: (clearance * RATIO.powf(power)).min(scale * MOST.powf(power)),
            bisector,
            half_angle,
            turn: if own.is_some() { bisector } else { direction }.conj() / scale,
            exponent: own.map(|_| power.recip()),
            origin,
            inverted,
            series: Series::new(&factors, unit, power, !matches!(centre, Centre::Inside(_))),
        }
    }

    /// The image of `z` and the map's derivative there.
    #[inline(always)]
    pub fn map(&self, z: C) -> (Anchored, C) {
        let turned = (z - self.centre) * self.turn;
        let (t, speed) = match self.exponent {
            None => (turned, self.turn),
            Some(exponent) => {
                let t = open_wedge(turned, exponent);
                (t, t * exponent / (z - self.centre))
            }
        };
        let (w, slope) = self.series.at(t);
        let slope = slope * speed;
        let (w, slope) = if self.inverted { (-w.inv(), slope / w / w) } else { (w, slope) };
        (Anchored { offset: self.origin.offset + w, ..self.origin }, slope)
    }
}

fn nearest_anchor(map: &PolygonMap, w: Anchored) -> Anchored {
    let (mut anchor, mut moved) = (w.anchor as usize, 0.0);
    if w.offset.re > 0.0 {
        while let Some(gap) = map.gaps.get(anchor).filter(|&gap| w.offset.re - moved > gap / 2.0) {
            (anchor, moved) = (anchor + 1, moved + gap);
        }
    } else {
        while anchor > 0 && moved - w.offset.re > map.gaps[anchor - 1] / 2.0 {
            (anchor, moved) = (anchor - 1, moved - map.gaps[anchor - 1]);
        }
    }
    Anchored { anchor: anchor as u32, offset: w.offset - moved }
}

/// Takes factors `(w - place)^β` of `z'` as `(w - place, β)`, and gives the logarithm of their
/// product. Each is left as `(1/(place - w), β)`.
struct Invert<'a>(&'a mut [(C, f64)]);

impl WithSimd for Invert<'_> {
    type Output = C;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> C {
        // Summed apart, since a running sum would keep the loop from vectorising.
        let mut logs = vec![C::ZERO; self.0.len()];
        for ((from, beta), log) in self.0.iter_mut().zip(&mut logs) {
            let square = from.norm_sqr();
            *log = C::new(0.5 * ln(square), arg(*from)) * *beta;
            *from = from.conj() * -square.recip();
        }
        logs.iter().sum()
    }
}
