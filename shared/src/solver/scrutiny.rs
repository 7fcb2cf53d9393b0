//! Whether a picture can be trusted, and the warning where it cannot.

use std::sync::Arc;

use super::answer::rms;
use super::{Case, Finish, Goal, Picture, Solver, Value};
use crate::executor::Executor;
use crate::field::Field;

/// A finished picture is within this of the point values, in relative l2, or else says so.
const PROMISE: f64 = 1e-3;
/// Its polynomials may have this much, since their checks can miss half and flat triangles add more.
pub(super) const AIM: f64 = 5e-4;
/// With a worse network, sweeps may settle on a field that is smooth and yet wrong.
const POOR_NETWORK: f64 = 0.05;

impl Solver {
    /// Whether a field from the fine kernel is a finished picture as it is.
    pub(super) fn is_finished(&self, field: &Field) -> bool {
        // A `gaussian` model leaves kinks between its blocks that no finer space removes.
        field.resolved == [true; 2] && field.misfit() <= AIM.max(self.kinks(Finish::Usual))
    }

    /// About how far one value of a field may be off, as a share of its peak. It serves for what
    /// is shown while the point value and its own estimate are on their way.
    #[doc(hidden)]
    pub fn doubt(&self, field: &Field) -> f64 {
        const DRAFT: f64 = 1e-2;
        const UNRESOLVED: f64 = 0.1;
        let least = match () {
            _ if field.resolved != [true; 2] => UNRESOLVED,
            _ if field.space.is_checked() => PROMISE,
            _ => DRAFT,
        };
        least.max(field.misfit()).max(field.residual).max(self.kinks(Finish::Usual))
    }

    pub(super) fn kinks(&self, finish: Finish) -> f64 {
        let alone = finish == Finish::Uncorrected || !self.is_gated();
        if alone { self.model.network_error() } else { 0.0 }
    }

    /// How far a field is from point values, if the network is poor enough for that to matter.
    async fn stray<E: Executor>(
        &self,
        executor: &E,
        case: &Case,
        field: &Field,
    ) -> Result<f64, E::Stop> {
        if self.model.network_error() < POOR_NETWORK || !self.is_correctable() {
            return Ok(0.0);
        }
        let (points, whole) = (self.landmarks(), field.whole());
        let goal = Goal { tolerance: Some(0.3 * PROMISE), ..Goal::default() };
        let answer = self.values(executor, case, &points, goal).await?;
        let miss = |(&point, value): (_, &Option<Value>)| {
            Some(field.space.value(&whole, point)? - value.as_ref()?.u())
        };
        let miss = rms(points.iter().zip(&answer.values).filter_map(miss)).hypot(answer.error);
        Ok(miss / field.space.size(&whole).max(f64::MIN_POSITIVE))
    }

    /// The warning for a field that the sweeps leave wrong, which no finer space would mend.
    pub(super) async fn unconverged<E: Executor>(
        &self,
        executor: &E,
        case: &Case,
        field: &Field,
    ) -> Result<Option<String>, E::Stop> {
        let mut error = field.residual;
        if error <= PROMISE && field.resolved == [true; 2] {
            // What the polynomials miss between their nodes is no fault of the sweeps.
            error = self.stray(executor, case, field).await? - 2.0 * field.misfit();
        }
        Ok((error > PROMISE).then(|| {
            format!(
                "the picture may be off by {error:.0e} or more, since the sweeps of defect \
                 correction do not converge; train a better network, with more steps or blocks"
            )
        }))
    }

    /// The picture of a field that is as fine as it will get.
    pub(super) fn judged(&self, field: Arc<Field>, finish: Finish) -> Picture {
        let misfit = field.misfit();
        let warning = if field.resolved != [true; 2] {
            let warning = "f or g is too fine for the picture, which may be off in places; values \
                           at points are not affected";
            Some(warning.into())
        } else {
            (misfit.is_nan() || misfit > PROMISE.max(self.kinks(finish))).then(|| {
                format!(
                    "u is too fine for the picture, which is off by about {misfit:.0e}; \
                     values at points are not affected"
                )
            })
        };
        Picture { field, warning }
    }
}
