//! What is asked of a solve.

use gfnet_base::{Error, refuse};
use gfnet_solve::solver::Goal;

/// How a solve is done. The default is defect correction, to the model's own tolerance.
///
/// ```
/// let fine = gfnet_shared::Options::default().tolerance(1e-7);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Options {
    goal: Goal,
    pub(crate) totals: bool,
    pub(crate) gradient: bool,
}

impl Options {
    /// The relative l2 error wanted of the values. If it cannot be reached, the solution is the
    /// best that was found, with a [`WarningKind::ToleranceMissed`](crate::WarningKind).
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { goal: Goal { tolerance: Some(tolerance), ..self.goal }, ..self }
    }

    /// The network alone, with no defect correction.
    #[must_use]
    pub fn uncorrected(self) -> Self {
        Self { goal: Goal { uncorrected: true, ..self.goal }, ..self }
    }

    /// Also the [`Totals`](crate::Totals), to the same tolerance.
    #[must_use]
    pub fn totals(self) -> Self {
        Self { totals: true, ..self }
    }

    /// Also the [`Gradient`](crate::Gradient) at each point, which costs some twenty values of `u`.
    #[must_use]
    pub fn gradient(self) -> Self {
        Self { gradient: true, ..self }
    }

    /// For modes and for time, which have neither totals nor gradients.
    pub(crate) fn goal_of_values(self) -> Result<Goal, Error> {
        if self.totals || self.gradient {
            refuse!(
                Input,
                "only a steady solve has totals and gradients; leave them out of the options"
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
