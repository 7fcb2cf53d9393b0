//! Points so near to a point source that no mesh can part the two.
//!
//! Graded cells follow `u` down to a ten-millionth of the domain. Nearer in, `u` along a ray is a constant plus a
//! multiple of the singularity, `log ρ`, or `1/ρ` on the axis. Three points further out on that ray give
//! both, and the slope that a flow adds. This
//! needs no coefficient, so it holds on a border between materials and on the boundary too.

use gfnet_elements::conditions::Posed;
use gfnet_geometry::{C, Domain};
use gfnet_quadrature::Value;

use crate::answer::Answer;

/// The nearest of the three points lies this far from the source in the frame, or so many roundings.
const NEAREST: f64 = 1e-7;
const ROUNDINGS: f64 = 1e4;
/// Each of the others lies this many times as far as the one before.
const FURTHER: f64 = 4.0;
/// The slope's term is right to about this fraction.
const OF_THE_SLOPE: f64 = 0.3;

pub(super) struct StandIns {
    /// The points that were asked for, with the nearest stand-in for each that needs one; and then the further ones.
    pub points: Vec<[f64; 2]>,
    replaced: Vec<Replaced>,
}

struct Replaced {
    index: usize,
    /// From the nearest stand-in to the second, `u` rises by some amount. At the point and at the third stand-in it
    /// then differs from the nearest by these multiples of that.
    weights: [f64; 2],
    /// What that misses at the point, over what it misses at the third stand-in.
    share: f64,
    /// The gradient is this multiple of that at the nearest stand-in.
    steepening: f64,
}

impl StandIns {
    pub fn new(domain: &Domain, posed: &Posed, points: &[[f64; 2]]) -> Self {
        let (frame, mut all) =
            (domain.frame(), Self { points: points.into(), replaced: Vec::new() });
        let nearest = NEAREST.max(ROUNDINGS * frame.rounding()) * frame.scale;
        for (index, &[x, y]) in points.iter().enumerate() {
            let ways = posed.sources.iter().map(|&([a, b], _)| ([a, b], C::new(x - a, y - b)));
            let Some((source @ [a, b], way)) =
                ways.min_by(|p, q| p.1.norm_sqr().total_cmp(&q.1.norm_sqr()))
            else {
                break;
            };
            if way == C::ZERO || way.norm() >= nearest {
                continue;
            }
            let [near, far, last] = [0, 1, 2]
                .map(|k| way / way.norm() * nearest * FURTHER.powi(k))
                .map(|way| [a + way.re, b + way.im]);
            let [own, first, second, third] =
                [[x, y], near, far, last].map(|[x, y]| (x - a).hypot(y - b));
            let is_on_the_axis =
                a < nearest && posed.is_on_the_axis(domain.station(frame.inward(source)));
            let singular =
                |distance: f64| if is_on_the_axis { distance.recip() } else { distance.ln() };
            let weight = |distance: f64| {
                (singular(distance) - singular(first)) / (singular(second) - singular(first))
            };
            let missed = |distance: f64| distance - first - weight(distance) * (second - first);
            all.replaced.push(Replaced {
                index,
                weights: [own, third].map(weight),
                share: missed(own) / missed(third),
                steepening: (first / own).powi(1 + i32::from(is_on_the_axis)),
            });
            all.points[index] = near;
            all.points.extend([far, last]);
        }
        all
    }

    /// Turns the answer at its points into that at the points that were asked for.
    pub fn restore(&self, answer: &mut Answer) {
        let count = self.points.len() - 2 * self.replaced.len();
        let (further, mut growth, mut doubt) = (answer.values.split_off(count), 1.0f64, 0.0f64);
        for (&Replaced { index, weights, share, steepening }, pair) in
            self.replaced.iter().zip(further.chunks(2))
        {
            let extended = |(near, (far, last)): (Value, (Value, Value))| {
                let rise = far.u() - near.u();
                let of_slope = share * (last.u() - near.u() - weights[1] * rise);
                doubt = doubt.hypot(OF_THE_SLOPE * of_slope / (count as f64).sqrt());
                Value { source: near.source + weights[0] * rise + of_slope, ..near }
            };
            answer.values[index] = answer.values[index].zip(pair[0].zip(pair[1])).map(extended);
            growth = growth.max(-weights[0]);
            if let Some(gradients) = &mut answer.gradients {
                gradients.values[index] =
                    gradients.values[index].map(|gradient| gradient.map(|part| part * steepening));
                gradients.errors[index] *= steepening;
            }
        }
        if doubt > 0.0 && answer.error > 0.0 {
            answer.relative_error *= (doubt / answer.error).hypot(1.0);
        }
        answer.error = (growth * answer.error).hypot(doubt);
        if let Some(gradients) = &mut answer.gradients {
            gradients.values.truncate(count);
            gradients.errors.truncate(count);
        }
    }
}
