//! What is asked of a solve, and what its error is measured against.

use std::fmt;

use gfnet_base::{Error, ErrorKind, Warning, WarningKind};
use gfnet_elements::size::ROUNDING_OF_A_SUM;

/// The default tolerance of elements. Whatever a model's is, gradients, waves and operators have no
/// finer default, since they would be slow.
pub(crate) const USUAL_TOLERANCE: f64 = 1e-4;
/// Values smaller than this fraction of `u` are held to the default tolerance of that fraction, and not
/// of themselves. That tolerance was promised for `u` as a whole.
const SMALL: f64 = 0.3;
/// Values within this many times their error are zero, and have no relative error of their own.
const ZERO: f64 = 10.0;

/// What gives an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// Green's formula with the learned `G`.
    Green,
    Elements,
}

impl Engine {
    /// As options, JSON and links have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Green => "green",
            Self::Elements => "elements",
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Green => "the learned G",
            Self::Elements => "finite elements",
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Goal {
    /// The relative l2 error wanted of the values, if not the solver's own tolerance.
    pub tolerance: Option<f64>,
    /// The engine that must answer. With none, the solver chooses.
    pub engine: Option<Engine>,
    /// The network alone, with no correction.
    pub uncorrected: bool,
    /// The solver's own tolerance is taken to be no finer than this.
    pub floor: f64,
}

/// What a steady answer is to hold.
#[derive(Clone, Copy, Default)]
pub struct Wanted<'a> {
    pub points: &'a [[f64; 2]],
    pub gradient: bool,
    pub totals: bool,
    /// The two terms of Green's formula, each by itself. Elements otherwise give only their sum.
    pub parts: bool,
}

/// The sizes that an error is relative to. They leave out the `base`, so that a millikelvin on top of
/// 293 K is measured as a millikelvin.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sizes {
    /// The value of `u` that is nearest to zero.
    pub base: f64,
    /// Root mean squares of `u` less the base: at the points, and over the domain.
    pub values: f64,
    pub domain: f64,
}

impl Sizes {
    /// For values that are as large as `u` is over the domain.
    pub fn even(base: f64, size: f64) -> Self {
        Self { base, values: size, domain: size }
    }

    /// What an `error` is relative to.
    pub fn scale(self, error: f64) -> f64 {
        // Values that happen to lie at the base are not small, as they would be at zero.
        let values = self.values.max(self.base.abs().min(SMALL * self.domain));
        match values.max(self.domain) {
            // It is a constant, but for rounding.
            variation if variation <= ROUNDING_OF_A_SUM * self.base.abs() => self.base.abs(),
            variation if values <= ZERO * error => variation,
            _ => values,
        }
    }
}

/// A goal, with the tolerance that it comes to for one solver.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub tolerance: f64,
    /// Whether the user named that tolerance. It then holds even small values to themselves.
    pub is_explicit: bool,
}

impl Target {
    pub fn new(goal: Goal, default: f64) -> Self {
        let tolerance = goal.tolerance.unwrap_or(default.max(goal.floor));
        Self { tolerance, is_explicit: goal.tolerance.is_some() }
    }

    /// The error that is allowed, for values that now have this `error`.
    pub fn allowed(self, sizes: Sizes, error: f64) -> f64 {
        let least = if self.is_explicit { 0.0 } else { SMALL * sizes.domain };
        self.tolerance * sizes.scale(error).max(least)
    }
}

impl Goal {
    /// Refuses a goal that insists on the learned `G`, for work that it cannot do for this `reason`.
    /// Else gives the note that is due if the network alone was asked for.
    pub fn without_green(self, reason: &str) -> Result<Option<Warning>, Error> {
        if self.engine == Some(Engine::Green) {
            let message = format!(
                "the learned G cannot give this answer, since {reason}; choose the engine `auto` or `elements`"
            );
            return Err(Error::new(ErrorKind::Input, message));
        }
        let note = "no network takes part in this answer, so there is no correction to leave out";
        Ok(self.uncorrected.then(|| Warning::new(WarningKind::OtherEngine, note)))
    }
}
