//! From an `f` that holds `u` to a source like any other, with the solution in the place of `u`.
//! Values, totals and pictures then come from Green's formula as usual.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind};

use super::ladder::share_of_the_change;
use super::size::norm;
use super::{Function, Goal, Solver, Statement};
use crate::executor::{Executor, Outcome, or_refuse};
use crate::quadrature::Frozen;
use crate::ritz::dense::add_times;
use crate::ritz::{Care, Inverse, Loads, Ritz};
use crate::study::{FixedPoint, Reaction, UNKNOWN};

/// The solution in `f` gets this share of the tolerance, and the values from it the rest.
const SHARE: f64 = 0.3;
/// The noise of a kernel leaves about this much on any mesh.
const FINEST: f64 = 5e-7;
/// The share of what a kernel's cells may leave out that its products are off by.
const OF_THE_NOISE: f64 = 0.2;

struct Found {
    ritz: Arc<Ritz>,
    u: Vec<f64>,
    missed: f64,
    error: f64,
}

impl Solver {
    /// The statement as it is, unless its `f` holds `u`. Of several solutions, this finds one near
    /// the `initial` u, or else the one that a weaker `f` leads up to.
    pub async fn freeze<'a, E: Executor>(
        &self,
        executor: &E,
        statement: &Statement<'a>,
        initial: Option<&Function<'_>>,
        goal: Goal,
    ) -> Outcome<Statement<'a>, E> {
        let mut frozen = statement.clone();
        let Some(f) = statement.data.f.formula().filter(|f| f.has(UNKNOWN)).cloned() else {
            return Ok(Ok(frozen));
        };
        let (plain, reaction) = Reaction::split(&f, &self.sample_points(), 0.0);
        frozen.data.f = plain.into();
        let posed = or_refuse!(self.pose_study(&frozen));
        let aim = (SHARE * self.tolerance(goal)).max(FINEST);
        let (mut ladder, mut best) = (self.ladder(executor, &posed, (goal, 1)), None::<Found>);
        let mut failure = None;
        while let Some(ritz) = or_refuse!(self.rung(executor, &posed, &mut ladder).await?) {
            let loads = or_refuse!(Loads::unbalanced(&ritz, self.domain(), &posed, Care::Adaptive));
            let inverse = Inverse::new(executor, (&ritz, &self.model), &loads, !goal.uncorrected);
            let inverse = or_refuse!(inverse.await?);
            let (fixed, nodes) = (FixedPoint::new(&inverse, &reaction), ritz.form.space.nodes());
            let last =
                best.as_ref().map(|last| last.ritz.form.space.nearest_values(&last.u, nodes));
            let start = last.clone().or_else(|| Some(initial?.values(nodes)));
            if start.iter().flatten().any(|u| !u.is_finite()) {
                let message = "the initial u is not finite everywhere; give one that is";
                return Ok(Err(Error::new(ErrorKind::Data, message)));
            }
            let u = match fixed.find(executor, start).await? {
                Ok(u) => u,
                // A coarse mesh may lose a solution that is there, or find one that is not.
                Err(error)
                    if error.kind() == ErrorKind::NoSolution
                        && failure.is_none()
                        && best.is_none() =>
                {
                    failure = Some(error);
                    ladder.climb(&ritz, f64::INFINITY, (&[], &[]));
                    continue;
                }
                Err(error) => return Ok(Err(error)),
            };
            let (mass, (errors, shares)) = (ritz.mass(), ritz.missed_in_l2(&u));
            let (size, missed) =
                (mass.rms(&u).max(f64::MIN_POSITIVE), errors.iter().sum::<f64>().sqrt());
            // What Green's formula would have been off by, with the last mesh's solution in `f`.
            let of_mesh = last.zip(best.as_ref()).map_or(f64::INFINITY, |(last, coarser)| {
                let mut image = fixed.image(&last).unwrap_or(last.clone());
                let mut change = last;
                [&mut image, &mut change].into_iter().for_each(|own| add_times(own, -1.0, &u));
                share_of_the_change(&ritz, missed / coarser.missed)
                    * mass.rms(&image).min(mass.rms(&change))
                    / size
            });
            let of_kernel = [
                self.kernel_error(&ritz, goal),
                OF_THE_NOISE * inverse.noise(),
                self.polygon_error(),
            ];
            let amplification = fixed.amplification(&u);
            let error = of_mesh.hypot(amplification * norm(of_kernel));
            let lasting = amplification * of_kernel[0].hypot(of_kernel[2]);
            let excess = of_mesh.hypot(amplification * of_kernel[1])
                / aim.max(lasting).max(loads.uncertainty);
            best = Some(Found { ritz: ritz.clone(), u, missed, error: error.min(1.0) });
            ladder.spend(&ritz, fixed.products.get() as f64 * inverse.cost());
            if ladder.ends_at(excess) {
                break;
            }
            ladder.climb(&ritz, excess, (&errors, &shares));
        }
        let Some(Found { ritz, u, error, .. }) = best else {
            return Ok(Err(failure.unwrap_or_else(super::meshes::intricate)));
        };
        let (space, mean) = (ritz.form.space.clone(), ritz.mass().mean(&u));
        let values = move |points: &[[f64; 2]]| {
            f.values_with(points, UNKNOWN, &space.nearest_values(&u, points))
        };
        frozen.data.f = Function::Frozen(Arc::new(Frozen {
            values: Box::new(values),
            uncertainty: error,
            mean,
        }));
        Ok(Ok(frozen))
    }

    pub(super) fn sample_points(&self) -> Vec<[f64; 2]> {
        let cells = self.integrator.grid.cells.iter();
        cells.map(|cell| self.domain().frame().outward(cell.centre())).collect()
    }
}
