//! The map as a power series about one point. By reflection it is analytic across an edge, and
//! analytic in `(z - corner)^(π/angle)` at a corner, with real coefficients in both cases: so it
//! vanishes on the wall exactly.

use std::f64::consts::PI;

use super::{Anchored, PolygonMap, open_wedge};
use crate::geometry::{C, length};

const TERMS: usize = 32;
/// How far a chart is trusted, as a fraction of its radius of convergence.
const RATIO: f64 = 0.45;
/// And in units of the distance to the next prevertex, past which rounding in the series grows.
const MOST: f64 = 0.65;

type Series = [C; TERMS];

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
    /// From the first power on.
    series: Series,
}

impl Chart {
    /// `clearance` is the distance from `z` to the nearest edge that does not pass through it.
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
        let poles = map
            .pole
            .into_iter()
            .flat_map(|pole| [1.0, -1.0].map(|side| (C::new(places[0] + pole, side), -2.0)));
        let others = places.iter().zip(beta).enumerate().filter(|(k, _)| Some(*k) != own);
        let factors = others.map(|(_, (&x, &beta))| (C::from(x), beta)).chain(poles);

        // z' = exp(log_slope) δ^(power - 1) ∏ (1 - δ·inverse)^β in the offset δ from the centre.
        let mut log_slope =
            C::new(map.log_scale, (map.vertices[n - 1] - map.vertices[n - 2]).arg());
        let mut inverses = Vec::with_capacity(n + 1);
        for (place, beta) in factors {
            let from = origin.offset - place;
            if inverted {
                inverses.push((-place, beta));
            } else {
                log_slope += beta * C::new(0.5 * from.norm_sqr().ln(), from.arg());
                inverses.push((-from.inv(), beta));
            }
        }
        let unit = inverses
            .iter()
            .map(|(inverse, _)| inverse.norm_sqr())
            .fold(0.0, f64::max)
            .sqrt()
            .recip();
        let power = own.map_or(1.0, |k| beta[k] + 1.0);
        let scale = (log_slope.re + power * unit.ln()).exp() / power;
        let (direction, half_angle) = match centre {
            Centre::Inside(_) => (C::cis(log_slope.im), PI),
            Centre::Edge(_, along) => (along / length(along), PI / 2.0),
            Centre::Corner(k) => (C::cis((map.vertices[(k + 1) % n] - z).arg()), power * PI / 2.0),
        };
        let bisector = direction * C::cis(half_angle);
        let mut series = revert(&inverses, unit, power).map(|c| c * unit);
        if !matches!(centre, Centre::Inside(_)) {
            series.iter_mut().for_each(|c| c.im = 0.0);
        }
        Self {
            centre: z,
            reach: (clearance * RATIO.powf(power)).min(scale * MOST.powf(power)),
            bisector,
            half_angle,
            turn: if own.is_some() { bisector } else { direction }.conj() / scale,
            exponent: own.map(|_| power.recip()),
            origin,
            inverted,
            series,
        }
    }

    /// The image of `z` and the map's derivative there.
    pub fn map(&self, z: C) -> (Anchored, C) {
        let turned = (z - self.centre) * self.turn;
        let (t, speed) = match self.exponent {
            None => (turned, self.turn),
            Some(exponent) => {
                let t = open_wedge(turned, exponent);
                (t, t * exponent / (z - self.centre))
            }
        };
        let horner = |(value, slope): (C, C), c: &C| (value * t + c, slope * t + value);
        let (sum, slope) = self.series.iter().rev().fold((C::ZERO, C::ZERO), horner);
        let (w, slope) = (sum * t, (sum + slope * t) * speed);
        let (w, slope) = if self.inverted { (-w.inv(), slope / w / w) } else { (w, slope) };
        (Anchored { offset: self.origin.offset + w, ..self.origin }, slope)
    }
}

fn nearest_anchor(map: &PolygonMap, w: Anchored) -> Anchored {
    let offsets = map.prevertices(w.anchor).into_iter().map(|x| w.offset - x).zip(0..);
    let nearest = offsets.min_by(|a, b| a.0.re.abs().total_cmp(&b.0.re.abs()));
    nearest.map_or(w, |(offset, anchor)| Anchored { anchor, offset })
}

/// With `v = δ/unit`, integrating `z'` gives `t = v·F(v)^(1/power)`, `F(0) = 1`. Lagrange's
/// inversion formula then gives `v` as a series in `t`.
fn revert(inverses: &[(C, f64)], unit: f64, power: f64) -> Series {
    // A series' logarithm is kept with each term times its degree, which is what `exp` needs.
    let mut log_speed = [C::ZERO; TERMS];
    for &(inverse, beta) in inverses {
        let mut term = C::from(-beta);
        for sum in &mut log_speed[1..] {
            term *= inverse * unit;
            *sum += term;
            if term.norm_sqr() < 1e-34 {
                break;
            }
        }
    }
    let mut f = exp(&log_speed, 1.0, TERMS);
    f.iter_mut().zip(0..).for_each(|(c, m)| *c *= power / (power + f64::from(m)));
    let mut log_f = [C::ZERO; TERMS];
    for m in 1..TERMS {
        log_f[m] = f[m] * m as f64 - (1..m).map(|j| log_f[j] * f[m - j]).sum::<C>();
    }
    std::array::from_fn(|m| exp(&log_f, -((m + 1) as f64) / power, m + 1)[m] / (m + 1) as f64)
}

/// The first `terms` of `exp(factor · log)`.
fn exp(log: &Series, factor: f64, terms: usize) -> Series {
    let mut series = [C::ZERO; TERMS];
    series[0] = C::ONE;
    for m in 1..terms {
        series[m] = (1..=m).map(|j| log[j] * series[m - j]).sum::<C>() * (factor / m as f64);
    }
    series
}
