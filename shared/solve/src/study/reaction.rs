//! A source that holds `u`, as the part that it has at `u = 0` and the rest.

use gfnet_formula::{Formula, Name};

/// The letters that a study may leave free.
pub const TIME: Name = Name::plain('t');
pub const UNKNOWN: Name = Name::plain('u');

/// A slope is a difference over this share of the size of `u`.
const STEP: f64 = 1e-6;

/// What `u` adds to `f`.
#[derive(Clone)]
pub(crate) struct Reaction(pub(super) Formula);

impl Reaction {
    /// The part at `u = 0`, which can be integrated adaptively as any other source, and the rest.
    /// The first is zero if it has no value at one of the `points`.
    pub fn split(f: &Formula, points: &[[f64; 2]], time: f64) -> (Formula, Self) {
        let plain = f.bind(&[(UNKNOWN, 0.0)]);
        let values = plain.bind(&[(TIME, time)]).values(points);
        match Formula::parse("A - B").ok().filter(|_| values.iter().all(|f| f.is_finite())) {
            Some(difference) => {
                let rest = difference.substitute(&[('A'.into(), f), ('B'.into(), &plain)]);
                (plain, Self(rest))
            }
            None => (Formula::constant(0.0), Self(f.clone())),
        }
    }

    pub(super) fn at(&self, time: f64) -> Self {
        Self(self.0.bind(&[(TIME, time)]))
    }

    /// The error is the index of a point where it is not finite.
    pub(super) fn values(&self, points: &[[f64; 2]], u: &[f64]) -> Result<Vec<f64>, usize> {
        let values = self.0.values_with(points, UNKNOWN, u);
        values.iter().position(|value| !value.is_finite()).map_or(Ok(values), Err)
    }

    /// `∂f/∂u`, by differences, which also give a finite one at a kink or a root.
    pub(super) fn slopes(&self, points: &[[f64; 2]], u: &[f64]) -> Vec<f64> {
        let peak = u.iter().fold(0.0, |peak, u| u.abs().max(peak));
        let step = STEP * if peak > 0.0 { peak } else { 1.0 };
        let [below, own, above] = [-step, 0.0, step].map(|by| {
            self.0.values_with(points, UNKNOWN, &Vec::from_iter(u.iter().map(|u| u + by)))
        });
        let slope = |k: usize| {
            let rises = [(above[k] - below[k]) / 2.0, above[k] - own[k], own[k] - below[k]];
            rises.into_iter().find(|rise| rise.is_finite()).unwrap_or(0.0) / step
        };
        (0..own.len()).map(slope).collect()
    }
}
