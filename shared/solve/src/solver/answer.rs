//! What is asked of a solve, what it gives, and the verdict on it.

use std::f64::consts::FRAC_1_SQRT_2;

use gfnet_base::{Error, Warning, WarningKind, place, refuse};
use gfnet_geometry::Place;

use super::size::{norm, rms};
use super::{Solver, Value};

/// Values smaller than this share of `u` are held to the model's tolerance of that share, and not
/// of themselves. The tolerance was promised for `u` as a whole.
const SMALL: f64 = 0.3;
/// Values within this many times their error are zero, and have no relative error of their own.
const ZERO: f64 = 10.0;
/// The slope of `u` at the boundary, in its size over the domain's half width: a disc's, for
/// `f = 1`.
const SLOPE: f64 = 3.5;
/// Single precision leaves about this share of each part of `u`.
pub(super) const ROUNDING: f64 = 3e-8;
/// An estimate stays finite, as JSON needs.
const WORST: f64 = 1e9;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Goal {
    /// The relative l2 error wanted of the values, if not the model's own tolerance.
    pub tolerance: Option<f64>,
    /// The network alone, with no defect correction.
    pub uncorrected: bool,
    /// The model's own tolerance is taken to be no finer than this.
    pub floor: f64,
}

#[derive(Clone, Debug)]
pub struct Answer {
    /// `None` outside the domain.
    pub values: Vec<Option<Value>>,
    /// The estimated root mean square error of the values, but for those that are given.
    pub error: f64,
    /// The estimated relative l2 error. Where the values are zero to within their error, it is
    /// relative to the size of `u` over the domain.
    pub relative_error: f64,
    /// Whether that meets the goal.
    pub reached: bool,
    pub warnings: Vec<Warning>,
}

/// The parts of an answer's error, each a root mean square.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Errors {
    /// Of the correction, or of the network if there is none.
    pub sweeps: f64,
    pub quadrature: f64,
    /// Of `f` and `g` that no rule resolves.
    pub data: f64,
    /// Of the polygons that stand in for curves.
    pub flattening: f64,
    /// Of the boundary values that were solved for.
    pub trace: f64,
    /// Of the polynomials and the Krylov space that carry `u` in time, or into `f`.
    pub mesh: f64,
    pub rounding: f64,
}

impl Errors {
    pub fn total(&self) -> f64 {
        norm([
            self.sweeps,
            self.quadrature,
            self.data,
            self.flattening,
            self.trace,
            self.mesh,
            self.rounding,
        ])
    }
}

/// The root mean squares of the values, and of `u` over the domain.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub values: f64,
    pub domain: f64,
}

impl Sizes {
    /// What an error is relative to.
    fn scale(self, error: f64) -> f64 {
        if self.values > ZERO * error { self.values } else { self.values.max(self.domain) }
    }
}

impl Solver {
    pub(super) fn tolerance(&self, goal: Goal) -> f64 {
        goal.tolerance.unwrap_or(self.model.training().tolerance.max(goal.floor))
    }

    /// The error that the goal allows, for values that now have this `error`.
    pub(super) fn allowed(&self, goal: Goal, sizes: Sizes, error: f64) -> f64 {
        let least = if goal.tolerance.is_some() { 0.0 } else { SMALL * sizes.domain };
        self.tolerance(goal) * sizes.scale(error).max(least)
    }

    /// What the polygons that stand in for curves leave at some points, for a `u` of this size.
    pub(super) fn flattening(&self, points: &[[f64; 2]], size: f64) -> f64 {
        let domain = self.domain();
        let shift =
            rms(points.iter().map(|&point| domain.flattening_at(domain.frame().inward(point))));
        shift * SLOPE * size / domain.half_width()
    }

    /// The answer of values that are given, as those on the boundary are.
    pub fn exactly(&self, values: Vec<Option<Value>>) -> Answer {
        let none = (Errors::default(), Sizes { values: 0.0, domain: 0.0 });
        self.verdict(Goal::default(), values, none, &[])
    }

    /// The values of an answer for `f` and `g`. Only one on the boundary can be infinite, where `g`
    /// is not finite.
    pub fn finite(&self, answer: &Answer, points: &[[f64; 2]]) -> Result<Vec<Option<f64>>, Error> {
        let checked = |(value, &point): (&Option<Value>, &[f64; 2])| match value.map(|v| v.u()) {
            Some(u) if !u.is_finite() && self.domain().locate(point) == Place::Inside => refuse!(
                Data,
                "u is not finite at {}; f or g is too large, or not finite nearby",
                place(point)
            ),
            Some(u) if u.is_nan() => Ok(Some(f64::INFINITY)),
            u => Ok(u),
        };
        answer.values.iter().zip(points).map(checked).collect()
    }

    /// `of_data` are the warnings of `f` and `g`.
    pub(super) fn verdict(
        &self,
        goal: Goal,
        values: Vec<Option<Value>>,
        (errors, sizes): (Errors, Sizes),
        of_data: &[Warning],
    ) -> Answer {
        let error = errors.total();
        let relative = error / sizes.scale(error).max(f64::MIN_POSITIVE);
        let relative_error = if relative.is_nan() { 1.0 } else { relative.min(WORST) };
        let reached = error <= self.allowed(goal, sizes, error);
        let mut warnings: Vec<_> = self.model.shortfall().into_iter().collect();
        warnings.extend_from_slice(of_data);
        let from_data = errors.quadrature.hypot(errors.data) > errors.sweeps.hypot(errors.rounding);
        // No tolerance was promised for the network alone, and rough data has had its say.
        let told = goal.uncorrected || (from_data && !of_data.is_empty());
        if !reached && (goal.tolerance.is_some() || !told) {
            let cause = match () {
                _ if errors.flattening > FRAC_1_SQRT_2 * error => {
                    "a polygon stands in for each curve, and errs most right beside it; train to a \
                     smaller tolerance"
                }
                _ if errors.trace > FRAC_1_SQRT_2 * error && !goal.uncorrected => {
                    "no mesh that can be afforded follows u more closely where its flux is given"
                }
                _ if errors.mesh > FRAC_1_SQRT_2 * error => {
                    "no mesh that can be afforded follows u more closely; smooth the data, or ask \
                     for less"
                }
                _ if from_data => "the quadrature cannot follow f and g more closely",
                _ if errors.rounding >= errors.sweeps => {
                    "the network computes in single precision; ask for less"
                }
                _ if goal.uncorrected || !self.is_gated() => "the network alone is no better",
                _ => {
                    "the sweeps of defect correction do not converge any further; train a better \
                     network, with more steps or blocks"
                }
            };
            warnings.push(Warning::new(WarningKind::ToleranceMissed, format!(
                "the estimated error is {relative_error:.1e}, over the tolerance of {:e}, since {cause}",
                self.tolerance(goal)
            )));
        }
        Answer { values, error, relative_error, reached, warnings }
    }
}
