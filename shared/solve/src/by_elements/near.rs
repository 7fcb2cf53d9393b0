//! Points so near to a point source that no mesh can part the two.
//!
//! Graded cells follow `u` down to a ten-millionth of the domain. Nearer in, `u` along a ray is a constant plus a
//! multiple of the singularity, `log ρ`, or `1/ρ` on the axis. Two points further out on that ray give both. This
//! needs no coefficient, so it holds on a border between materials and on the boundary too.

use gfnet_elements::conditions::Posed;
use gfnet_geometry::{C, Domain};
use gfnet_quadrature::Value;

use crate::answer::Answer;

/// The nearer of the two points lies this far from the source in the frame, or so many roundings.
const NEAREST: f64 = 1e-7;
const ROUNDINGS: f64 = 1e4;
/// The other lies this many times as far.
const FURTHER: f64 = 8.0;

pub(super) struct StandIns {
    /// Those that were asked for, with the nearer stand-in for each that needs one; and then the further ones.
    pub points: Vec<[f64; 2]>,
    replaced: Vec<Replaced>,
}

struct Replaced {
    index: usize,
    /// `u` is that at the nearer stand-in, plus this multiple of its rise from the further one.
    weight: f64,
    /// The gradient is this multiple of that at the nearer one.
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
            let [near, far] = [nearest, FURTHER * nearest]
                .map(|distance| way / way.norm() * distance)
                .map(|way| [a + way.re, b + way.im]);
            let [own, first, second] = [[x, y], near, far].map(|[x, y]| (x - a).hypot(y - b));
            let is_on_the_axis =
                a < nearest && posed.is_on_the_axis(domain.station(frame.inward(source)));
            let singular =
                |distance: f64| if is_on_the_axis { distance.recip() } else { distance.ln() };
            all.replaced.push(Replaced {
                index,
                weight: (singular(own) - singular(first)) / (singular(first) - singular(second)),
                steepening: (first / own).powi(1 + i32::from(is_on_the_axis)),
            });
            all.points[index] = near;
            all.points.push(far);
        }
        all
    }

    /// Turns the answer at its points into that at the points that were asked for.
    pub fn restore(&self, answer: &mut Answer) {
        let count = self.points.len() - self.replaced.len();
        let (further, mut growth) = (answer.values.split_off(count), 1.0f64);
        for (&Replaced { index, weight, steepening }, far) in self.replaced.iter().zip(further) {
            let extended = |(near, far): (Value, Value)| Value {
                source: near.source + weight * (near.u() - far.u()),
                ..near
            };
            answer.values[index] = answer.values[index].zip(far).map(extended);
            growth = growth.max(weight);
            if let Some(gradients) = &mut answer.gradients {
                gradients.values[index] =
                    gradients.values[index].map(|gradient| gradient.map(|part| part * steepening));
                gradients.errors[index] *= steepening;
            }
        }
        answer.error *= growth;
        if let Some(gradients) = &mut answer.gradients {
            gradients.values.truncate(count);
            gradients.errors.truncate(count);
        }
    }
}
