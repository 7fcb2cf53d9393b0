//! Whether a picture can be trusted, and the warning where it cannot.

use std::sync::Arc;

use gfnet_base::{Warning, WarningKind};

use super::size::rms;
use super::{Answer, Case, Finish, Goal, Solver, Value};
use crate::executor::Executor;
use crate::field::Field;

/// A finished picture is within this of the point values, in relative l2, or else says so.
const PROMISE: f64 = 1e-3;
/// Its polynomials may have this much, since their checks can miss half and flat triangles add
/// more.
pub(super) const AIM: f64 = 5e-4;
/// With a worse network, sweeps may settle on a field that is smooth and yet wrong.
const POOR_NETWORK: f64 = 0.05;
/// Values that check a field must be well within its own error.
const SPOT_TOLERANCE: f64 = 0.3 * PROMISE;

#[derive(Clone)]
pub struct Picture {
    pub field: Arc<Field>,
    /// If it may not keep the promise.
    pub warning: Option<Warning>,
}

pub(super) fn inaccurate(message: String) -> Warning {
    Warning::new(WarningKind::InaccurateField, message)
}

/// The warning for a field that the sweeps leave this far off, which no finer space would mend.
pub(super) fn unconverged(error: f64) -> Option<Warning> {
    (error > PROMISE).then(|| {
        inaccurate(format!(
            "the picture may be off by {error:.0e} or more, since the sweeps of defect correction \
             do not converge; train a better network, with more steps or blocks"
        ))
    })
}

impl Solver {
    /// Whether a field from the fine kernel is a finished picture as it is.
    pub(super) fn is_finished(&self, field: &Field) -> bool {
        // A `gaussian` model leaves kinks between its blocks that no finer space removes.
        field.resolved == [true; 2]
            && field.interpolation_error() <= AIM.max(self.kinks(Finish::Usual))
    }

    /// About how far one value of a field may be off, as a share of its peak. It serves for what
    /// is shown while the point value and its own estimate are on their way.
    pub fn uncertainty(&self, field: &Field) -> f64 {
        /// What a draft, and a field of data that it does not resolve, are usually off by.
        const DRAFT: f64 = 1e-2;
        const UNRESOLVED: f64 = 0.1;
        let least = match () {
            _ if field.resolved != [true; 2] => UNRESOLVED,
            _ if field.space.is_checked() => PROMISE,
            _ => DRAFT,
        };
        least.max(field.interpolation_error()).max(field.residual).max(self.kinks(Finish::Usual))
    }

    pub(super) fn kinks(&self, finish: Finish) -> f64 {
        let alone = finish == Finish::Uncorrected || !self.is_gated();
        if alone { self.model.network_error() } else { 0.0 }
    }

    /// Point values to check a field against, if the network is poor enough for that to matter.
    pub(super) async fn spot_values<E: Executor>(
        &self,
        executor: &E,
        case: &Case<'_>,
        finish: Finish,
    ) -> Result<Option<Answer>, E::Stop> {
        let poor = self.model.network_error() >= POOR_NETWORK && self.is_correctable();
        if !poor || finish == Finish::Uncorrected {
            return Ok(None);
        }
        let goal = Goal { tolerance: Some(SPOT_TOLERANCE), ..Goal::default() };
        self.values(executor, case, &self.spread_points(), goal).await.map(Some)
    }

    /// The relative l2 distance of a field from those values, with their own error.
    pub(super) fn spot_error(&self, field: &Field, spots: &Answer) -> f64 {
        let whole = field.whole();
        let miss = |(point, value): (_, &Option<Value>)| {
            Some(field.space.value(&whole, point)? - value.as_ref()?.u())
        };
        let miss = rms(self.spread_points().into_iter().zip(&spots.values).filter_map(miss));
        miss.hypot(spots.error) / field.space.size(&whole).max(f64::MIN_POSITIVE)
    }

    /// The picture of a field that is as fine as it will get.
    pub(super) fn judged(
        &self,
        field: Arc<Field>,
        finish: Finish,
        spots: Option<&Answer>,
    ) -> Picture {
        let error = field.interpolation_error();
        // What the polynomials miss between their nodes is no fault of the sweeps.
        let resolved = field.resolved == [true; 2] && error <= PROMISE;
        let stray = spots.filter(|_| resolved).map_or(0.0, |spots| self.spot_error(&field, spots));
        if let Some(warning) = unconverged(stray) {
            return Picture { field, warning: Some(warning) };
        }
        let warning = if field.resolved != [true; 2] {
            let warning = "f or g is too fine for the picture, which may be off in places; values \
                           at points are not affected";
            Some(warning.to_owned())
        } else {
            (error.is_nan() || error > PROMISE.max(self.kinks(finish))).then(|| {
                format!(
                    "u is too fine for the picture, which is off by about {error:.0e}; \
                     values at points are not affected"
                )
            })
        };
        Picture { field, warning: warning.map(inaccurate) }
    }
}
