//! The length of one side under a Schwarz–Christoffel map, and its derivatives.
//!
//! The integrand is singular at both ends, and nearly so wherever prevertices crowd. So the rule is
//! compound, as Trefethen's is: weights for the power at the end, and then panels that grow with
//! their distance from the nearest singularity.

use super::PolygonMap;
use gfnet_geometry::gauss::Gauss;

/// Nodes in each panel of a side's integral.
const ORDER: usize = 12;
/// The last side runs to infinity. Its first half ends at half this many times the span of all the
/// singularities, well past them.
const BEYOND: f64 = 6.0;
/// A panel spans at most this share of its distance to the pole, where Gauss's rule still converges
/// fast.
const TO_THE_POLE: f64 = 0.7;
/// And at least this share of the way so far, so that the panels end.
const LEAST_GROWTH: f64 = 1e-6;

impl PolygonMap {
    /// Integrates `|z'|` along side `k`, each half from its own end so that no digit is lost.
    pub(super) fn side(&self, k: usize, beta: &[f64]) -> SideIntegral {
        let beyond = || {
            BEYOND
                * (self.gaps.iter().sum::<f64>() + self.pole.map_or(0.0, |pole| pole.abs() + 1.0))
        };
        let gap = self.gaps.get(k).copied().unwrap_or_else(beyond);
        let unbounded = k == self.gaps.len();
        let mut side = SideIntegral {
            log_length: 0.0,
            pulls: vec![0.0; self.gaps.len() + 1],
            pole_pull: 0.0,
            stretch: 0.0,
        };
        // Terms are summed relative to the first, whose logarithm is `shift`, lest they overflow.
        let (mut length, mut shift) = (0.0, None);
        for (end, direction) in
            [(k, 1.0), (k + 1, -1.0)].into_iter().take(if unbounded { 1 } else { 2 })
        {
            let places = self.prevertices(end as u32);
            let pole = self.pole.map(|pole| places[0] + pole);
            let behind = if end == k {
                k.checked_sub(1).map(|m| self.gaps[m])
            } else {
                self.gaps.get(end).copied()
            };
            let to_pole =
                |s: f64| pole.map_or(f64::INFINITY, |pole| (direction * s - pole).hypot(1.0));
            let mut rule = half_side(gap, behind.unwrap_or(f64::INFINITY), beta[end], to_pole);
            if unbounded {
                rule.extend(
                    singular_rule(beta[k + 1])
                        .map(|(t, w)| (0.5 * gap / t, 0.5 * gap * w / (t * t))),
                );
            }
            for (s, weight) in rule {
                let w = direction * s;
                let from_pole = pole.map(|pole| w - pole);
                let log_speed =
                    places.iter().zip(beta).map(|(x, beta)| beta * (w - x).abs().ln()).sum::<f64>()
                        - from_pole.map_or(0.0, |y| 2.0 * (y * y + 1.0).ln());
                let log_piece = log_speed + weight.abs().ln();
                let piece = (log_piece - *shift.get_or_insert(log_piece)).exp() * weight.signum();
                let [before, after] = if end == k { [s, gap - s] } else { [gap - s, s] };
                let pole_pull = from_pole.map_or(0.0, |y| -4.0 * y / (y * y + 1.0));
                let mut stretch = 1.0 + before * pole_pull;
                for (j, x) in places.iter().enumerate() {
                    let pull = beta[j] / (w - x).abs();
                    side.pulls[j] += piece * pull;
                    stretch += pull * if j <= k { before } else { after };
                }
                side.stretch += piece * stretch;
                side.pole_pull += piece * pole_pull;
                length += piece;
            }
        }
        side.pulls
            .iter_mut()
            .chain([&mut side.pole_pull, &mut side.stretch])
            .for_each(|sum| *sum /= length);
        side.log_length = length.ln() + shift.unwrap_or(0.0);
        side
    }

    /// The side from infinity to the first prevertex, which is the last side of the mirror image.
    pub(super) fn first_side(&self, beta: &[f64]) -> SideIntegral {
        let (mut mirror, mut beta) = (self.clone(), beta.to_vec());
        mirror.gaps.reverse();
        mirror.pole = self.pole.map(|pole| self.gaps.iter().sum::<f64>() - pole);
        beta[..=self.gaps.len()].reverse();
        let mut side = mirror.side(self.gaps.len(), &beta);
        side.pulls.reverse();
        side.pole_pull = -side.pole_pull;
        side
    }
}

/// A side's length, and the derivatives of its logarithm.
pub(super) struct SideIntegral {
    pub log_length: f64,
    /// As each prevertex moves away.
    pub pulls: Vec<f64>,
    /// As the side moves right past the pole.
    pub pole_pull: f64,
    /// In the logarithm of its own gap.
    pub stretch: f64,
}

/// A rule on `[0, gap/2]` for an integrand that goes as `s^β` at 0, and is singular again at
/// `-behind`, at `gap` and at the pole.
fn half_side(gap: f64, behind: f64, beta: f64, to_pole: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    let gauss = Gauss::rule(ORDER);
    let mut from = gap.min(behind).min(to_pole(0.0)) / 3.0;
    let mut rule: Vec<_> = singular_rule(beta).map(|(t, w)| (t * from, w * from)).collect();
    while from < gap / 2.0 {
        let to = (from + (2.0 * from).min(TO_THE_POLE * to_pole(from)).max(LEAST_GROWTH * from))
            .min(gap / 2.0);
        rule.extend(gauss.points().map(|(t, w)| (from + t * (to - from), w * (to - from))));
        from = to;
    }
    rule
}

/// A rule on `[0, 1]` for an integrand that is `t^β` times a smooth one.
fn singular_rule(beta: f64) -> impl Iterator<Item = (f64, f64)> {
    let gauss = Gauss::rule(ORDER);
    gauss.nodes.iter().zip(gauss.singular_weights(beta)).map(move |(&t, w)| (t, w / t.powf(beta)))
}
