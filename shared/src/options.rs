//! What is asked of a solve.

use gfnet_base::{Error, refuse};
use gfnet_solve::solver::{Goal, Wanted};

use crate::engine::Engine;

/// How a solve is done. The default is the better engine for the work, to the model's own tolerance.
///
/// ```
/// let fine = gfnet_shared::Options::default().tolerance(1e-7);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Options {
    goal: Goal,
    pub(crate) totals: bool,
    pub(crate) gradient: bool,
    pub(crate) verbose: bool,
}

impl Options {
    /// The relative l2 error wanted of the values. If it cannot be reached, the solution is the
    /// best that was found, with a [`WarningKind::ToleranceMissed`](crate::WarningKind).
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { goal: Goal { tolerance: Some(tolerance), ..self.goal }, ..self }
    }

    /// The engine that must answer. [`Engine::Green`] is refused, with the reason, where it cannot.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Self { goal: Goal { engine: engine.chosen(), ..self.goal }, ..self }
    }

    /// Writes each [`Pass`](crate::Pass) to standard error as it ends.
    #[must_use]
    pub fn verbose(self) -> Self {
        Self { verbose: true, ..self }
    }

    /// The network alone, with no correction. Where no network takes part, the answer is the usual one,
    /// with a [`WarningKind::OtherEngine`](crate::WarningKind).
    #[must_use]
    pub fn uncorrected(self) -> Self {
        Self { goal: Goal { uncorrected: true, ..self.goal }, ..self }
    }

    /// Also the [`Totals`](crate::Totals), to the same tolerance.
    #[must_use]
    pub fn totals(self) -> Self {
        Self { totals: true, ..self }
    }

    /// Also the [`Gradient`](crate::Gradient) at each point.
    #[must_use]
    pub fn gradient(self) -> Self {
        Self { gradient: true, ..self }
    }

    pub(crate) fn wanted(self, points: &[[f64; 2]]) -> Wanted<'_> {
        Wanted { points, gradient: self.gradient, totals: self.totals, parts: false }
    }

    /// For fields and modes, which have neither totals nor gradients.
    pub(crate) fn goal_of_values(self) -> Result<Goal, Error> {
        if self.totals || self.gradient {
            refuse!(
                Input,
                "fields and modes have no totals or gradients, as a steady solve at points has; leave them out of the options"
            );
        }
        self.goal()
    }

    pub(crate) fn goal(self) -> Result<Goal, Error> {
        if let Some(bad) = self.goal.tolerance.filter(|given| !(given.is_finite() && *given > 0.0))
        {
            refuse!(Input, "the tolerance is {bad}; give a number above 0, such as 1e-4");
        }
        Ok(self.goal)
    }
}
