//! From an `f` that holds `u` to a source like any other, with the solution in the place of `u`.
//! Values, totals and pictures then come from a steady solve as usual.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind};
use gfnet_elements::Form;
use gfnet_elements::conditions::Statement;
use gfnet_elements::data::{Computed, Function};
use gfnet_elements::dense::add_times;
use gfnet_elements::size::range;

use super::solver::ElementSolver;
use super::studies::{POLICY, centres, first_layout, remainder};
use crate::executor::{Executor, Outcome, or_refuse};
use crate::goal::{Goal, Sizes};
use crate::refine::{Plan, Trial, refine};
use crate::study::{FixedPoint, Inverse, NOISE, Reaction, UNKNOWN};

/// The solution in `f` gets this fraction of the tolerance, and the values from it the rest.
const OF_THE_TOLERANCE: f64 = 0.3;

/// The fixed point on one mesh.
struct Found {
    form: Arc<Form>,
    u: Vec<f64>,
    /// The root mean square of what the polynomials miss.
    missed: f64,
    /// Relative to the variation of `u`.
    error: f64,
}

impl ElementSolver {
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
        if !statement.sources.is_empty() {
            let message = "u is infinite at a point source, so f cannot hold it; remove the source, or put a narrow peak in f";
            return Ok(Err(Error::new(ErrorKind::Input, message)));
        }
        let aim = OF_THE_TOLERANCE * self.target(goal).tolerance;
        let first =
            or_refuse!(self.first(&or_refuse!(self.pose_study(statement)), first_layout(aim)))
                .plan
                .clone();
        let (plain, reaction) = Reaction::split(&f, &centres(&first.mesh), 0.0);
        frozen.data.f = plain.into();
        let (posed, mut failure) = (or_refuse!(self.pose_study(&frozen)), None);

        let solve = async |plan: &Plan, coarser: Option<&Option<Found>>| {
            let inverse = or_refuse!(Inverse::new(self.problem(), plan, &posed));
            let ((loads, samples), form) = (or_refuse!(inverse.loads(&posed)), &inverse.form);
            let (fixed, coarser) =
                (FixedPoint::new(&inverse, &reaction, &loads), coarser.and_then(Option::as_ref));
            let last =
                coarser.map(|last| last.form.space.nearest_values(&last.u, form.space.nodes()));
            let start = last.clone().or_else(|| Some(initial?.values(form.space.nodes())));
            if start.iter().flatten().any(|u| !u.is_finite()) {
                let message = "the initial u is not finite everywhere; give one that is";
                return Ok(Err(Error::new(ErrorKind::Data, message)));
            }
            let mut trial = Trial {
                result: None,
                error_ratio: f64::INFINITY,
                by_cell: Vec::new(),
                errors: Vec::new(),
                is_last: false,
            };
            let u = match fixed.find(executor, start).await? {
                Ok(u) => u,
                // A coarse mesh may lose a solution that is there, or find one that is not.
                Err(error)
                    if error.kind() == ErrorKind::NoSolution
                        && failure.is_none()
                        && coarser.is_none() =>
                {
                    failure = Some(error);
                    return Ok(Ok(Some(trial)));
                }
                Err(error) => return Ok(Err(error)),
            };
            trial.by_cell = form.missed_in_l2(&u);
            let (mass, missed) = (form.mass(), trial.by_cell.iter().sum::<f64>().sqrt());
            let [low, high] = range(u.iter().copied());
            let base = 0.0f64.max(low).min(high);
            let variation = mass.rms(&Vec::from_iter(u.iter().map(|u| u - base)));
            let size = Sizes { base, values: variation, domain: variation }
                .scale(0.0)
                .max(f64::MIN_POSITIVE);
            // A steady solve errs by no more than the solution in its `f` does, and by no more than it
            // would have with the last mesh's solution there.
            let of_mesh = last.zip(coarser).map_or(f64::INFINITY, |(last, coarser)| {
                let mut image = fixed.image(&last).unwrap_or(last.clone());
                let mut change = last;
                [&mut image, &mut change].into_iter().for_each(|own| add_times(own, -1.0, &u));
                mass.rms(&image).min(remainder(form, missed / coarser.missed) * mass.rms(&change))
                    / size
            });
            let rounding = (1.0 + fixed.amplification(&u)) * NOISE * mass.rms(&u) / size;
            trial.error_ratio = of_mesh / aim.max(rounding).max(samples.unresolved);
            trial.errors = vec![("mesh", of_mesh), ("rounding", rounding)];
            trial.result = Some(Found {
                form: form.clone(),
                u,
                missed,
                error: of_mesh.hypot(rounding).min(1.0),
            });
            Ok(Ok(Some(trial)))
        };
        let Some(Found { form, u, error, .. }) =
            or_refuse!(refine(executor, &posed, (first, POLICY), solve).await?).flatten()
        else {
            let intricate = || {
                Error::new(
                    ErrorKind::Domain,
                    "the domain is too intricate for an f that holds u; simplify it",
                )
            };
            return Ok(Err(failure.unwrap_or_else(intricate)));
        };
        let (space, mean) = (form.space.clone(), form.mass().mean(&u));
        let values = move |points: &[[f64; 2]]| {
            f.values_with(points, UNKNOWN, &space.nearest_values(&u, points))
        };
        frozen.data.f = Function::Computed(Arc::new(Computed {
            values: Box::new(values),
            uncertainty: error,
            mean,
        }));
        Ok(Ok(frozen))
    }
}
