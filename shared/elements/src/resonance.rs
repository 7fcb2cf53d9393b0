//! How near a negative `r` is to one for which the problem has no single solution.

use std::f64::consts::PI;

use gfnet_base::{Warning, WarningKind};

use crate::dense::dot;
use crate::system::System;

/// `r` is near a resonance within the first fraction of itself. Where resonances crowd, it must also be within
/// the second fraction of their mean distance from each other.
const NEAR: [f64; 2] = [0.01, 0.05];
/// An eigenvalue that near outweighs the others after so many steps of inverse iteration.
const STEPS: usize = 4;

impl System {
    pub fn resonance(&self) -> Option<Warning> {
        let form = Some(&self.form).filter(|form| !form.is_definite())?;
        let negative = Vec::from_iter(form.r.iter().map(|r| (-r).max(0.0)));
        let weigh = |u: &[f64]| {
            form.test(
                &form.rule,
                &Vec::from_iter(form.samples(u).iter().zip(&negative).map(|(u, r)| u * r)),
            )
        };
        // The squares of a quadratic irrational's multiples fall in with no mode.
        let mut u = Vec::from_iter(
            (0..form.nodes()).map(|k| ((k * k) as f64 * std::f64::consts::SQRT_2).fract() - 0.4),
        );
        let mut distance = f64::INFINITY;
        for _ in 0..STEPS {
            let gains = weigh(&u);
            let before = dot(&u, &gains);
            u = self.solve(gains);
            distance = (before / dot(&u, &weigh(&u))).abs().sqrt();
            u.iter_mut().for_each(|value| *value *= distance);
        }
        // By Weyl's law, about so many resonances lie between this `r` and zero.
        let count: f64 = negative
            .iter()
            .zip(&form.a)
            .zip(&form.rule.weights)
            .map(|((r, a), area)| r / a * area / (4.0 * PI))
            .sum();
        let message = format!(
            "r is within {distance:.1e} of a resonance, as a fraction of itself, so u is large and hangs on the \
             last digits of r and of the shape; `gfnet modes` lists the resonances"
        );
        (distance < NEAR[0].min(NEAR[1] / count))
            .then(|| Warning::new(WarningKind::Resonance, message))
    }
}
