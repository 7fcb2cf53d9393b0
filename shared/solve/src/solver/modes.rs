//! The lowest eigenvalues of `L u = λ u`, their modes, and their errors.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind, Warning, WarningKind};
use gfnet_formula::Formula;

use super::ladder::share_of_the_change;
use super::size::norm;
use super::{Data, Goal, Solver, Statement};
use crate::executor::{Executor, Outcome, or_refuse};
use crate::field::Space;
use crate::ritz::{Care, Inverse, Loads};
use crate::study::{Spectrum, scale};

pub const MOST_MODES: usize = 500;
/// The model's own tolerance is taken to be no finer than this.
const FLOOR: f64 = 1e-5;
/// A first mesh has at least so many nodes for each mode.
const NODES_EACH: f64 = 15.0;
/// An eigenvalue errs by at most about this many times the energy that its shape's tail suggests.
const MARGIN: f64 = 2.0;
/// Rounding, and the noise in `K`, leave about this share of an eigenvalue.
const ROUNDING: f64 = 1e-7;

pub struct Modes {
    pub space: Arc<Space>,
    /// In rising order, and the estimated error of each.
    pub eigenvalues: Vec<f64>,
    pub errors: Vec<f64>,
    /// At the nodes, with `∫ u² = 1`; and the estimated relative l2 error of each.
    pub shapes: Vec<Vec<f64>>,
    pub shape_errors: Vec<f64>,
    /// The worst of the eigenvalues' relative errors.
    pub relative_error: f64,
    pub reached: bool,
    pub warnings: Vec<Warning>,
}

impl Modes {
    /// Each mode at some points of the domain.
    pub fn values(&self, points: &[[f64; 2]]) -> Vec<Vec<f64>> {
        let places = self.space.places(points);
        let at = |shape: &Vec<f64>| {
            Vec::from_iter(places.iter().map(|own| self.space.interpolant(shape, own.0, own.1)))
        };
        self.shapes.iter().map(at).collect()
    }
}

impl Solver {
    /// Only the kinds of the conditions count, and their `h`: a mode has no data.
    pub async fn modes<E: Executor>(
        &self,
        executor: &E,
        statement: &Statement<'_>,
        count: usize,
        goal: Goal,
    ) -> Outcome<Modes, E> {
        self.find_modes(executor, statement, (count, false), goal).await
    }

    /// The same on the coarsest mesh alone, for a first look.
    pub async fn draft_modes<E: Executor>(
        &self,
        executor: &E,
        statement: &Statement<'_>,
        count: usize,
        goal: Goal,
    ) -> Outcome<Modes, E> {
        self.find_modes(executor, statement, (count, true), goal).await
    }

    async fn find_modes<E: Executor>(
        &self,
        executor: &E,
        statement: &Statement<'_>,
        (count, is_draft): (usize, bool),
        goal: Goal,
    ) -> Outcome<Modes, E> {
        if !(1..=MOST_MODES).contains(&count) {
            let message = format!("{count} modes cannot be found; ask for 1 to {MOST_MODES}");
            return Ok(Err(Error::new(ErrorKind::Input, message)));
        }
        let (goal, zero) = (Goal { floor: goal.floor.max(FLOOR), ..goal }, Formula::constant(0.0));
        let (mut bare, mut has_data) = (statement.clone(), false);
        bare.data = Data::new(zero.clone(), zero.clone());
        for datum in bare.conditions.iter_mut().map(|own| own.law.datum_mut()) {
            has_data |= !std::mem::replace(datum, zero.clone().into()).is_zero();
        }
        let (posed, tolerance) = (or_refuse!(self.pose_study(&bare)), self.tolerance(goal));
        let mut ladder = self.ladder(executor, &posed, (goal, 2));
        if is_draft {
            ladder.for_a_draft(0);
        }
        let nodes = or_refuse!(self.ritz(self.plan(&posed, 0))).nodes() as f64;
        ladder.shrink_to((nodes / (NODES_EACH * count as f64)).sqrt());
        let mut best: Option<(Modes, Vec<f64>)> = None;
        while let Some(ritz) = or_refuse!(self.rung(executor, &posed, &mut ladder).await?) {
            let loads = or_refuse!(Loads::unbalanced(&ritz, self.domain(), &posed, Care::Glance));
            let inverse = Inverse::new(executor, (&ritz, &self.model), &loads, !goal.uncorrected);
            let inverse = or_refuse!(inverse.await?);
            // A zero has no size of its own to measure its error by.
            let sought = count.max(1 + usize::from(loads.floats));
            let found =
                Spectrum::new(executor, &inverse, sought, (tolerance, ladder.budget)).await?;
            let Some(mut found) = found else { break };
            let of_mesh = |k: usize| match &best {
                _ if k == 0 && loads.floats => 0.0,
                Some((last, missed)) => {
                    let change = (last.eigenvalues[k] - found.eigenvalues[k]).abs();
                    (share_of_the_change(&ritz, found.missed[k] / missed[k]) * change)
                        .max(found.missed[k])
                }
                None => MARGIN * found.missed[k],
            };
            let of_mesh: Vec<_> = (0..count).map(|k| of_mesh(k).hypot(found.changes[k])).collect();
            let rest = norm([
                ROUNDING,
                2.0 * self.polygon_error(),
                self.kernel_error(&ritz, goal).powi(2),
            ]);
            let errors: Vec<_> =
                (0..count).map(|k| of_mesh[k].hypot(rest * found.eigenvalues[k])).collect();
            let worst = |errors: &[f64]| {
                (0..count).map(|k| errors[k] / scale(&found.eigenvalues, k)).fold(0.0, f64::max)
            };
            let (relative_error, excess) =
                (worst(&errors), worst(&of_mesh) / tolerance.max(rest / 2.0));
            found.choose_shapes(&inverse, &errors);
            let (points, weights) = Self::survey(&ritz);
            let shape_error = |(k, shape): (usize, &Vec<f64>)| {
                let own = ritz.missed_in_l2(shape).0.iter().sum::<f64>().sqrt();
                let of_change = best.as_ref().map_or(0.0, |(last, missed)| {
                    let [a, b] = [(&ritz.form.space, shape), (&last.space, &last.shapes[k])]
                        .map(|(space, shape)| space.nearest_values(shape, &points));
                    let apart =
                        |sign: f64| norm((0..a.len()).map(|i| (a[i] - sign * b[i]) * weights[i]));
                    share_of_the_change(&ritz, (found.missed[k] / missed[k]).sqrt())
                        * apart(1.0).min(apart(-1.0))
                });
                // A mode that still moves has an error of about the root of its eigenvalue's.
                let moving =
                    (found.changes[k] / scale(&found.eigenvalues, k)).sqrt() / MARGIN.powi(2);
                let of_kernel = self.kernel_error(&ritz, goal).hypot(self.flattening(&points, 1.0));
                norm([
                    own.max(of_change) / ritz.mass().rms(shape),
                    moving,
                    of_kernel,
                    errors[k] / scale(&found.eigenvalues, k),
                ])
            };
            let modes = Modes {
                space: ritz.form.space.clone(),
                shape_errors: found.shapes.iter().enumerate().map(shape_error).collect(),
                eigenvalues: found.eigenvalues,
                shapes: found.shapes,
                errors,
                relative_error,
                reached: relative_error <= tolerance,
                warnings: Vec::new(),
            };
            ladder.spend(&ritz, found.work);
            let is_measured = best.replace((modes, found.missed)).is_some();
            if is_draft || is_measured && ladder.ends_at(excess) {
                break;
            }
            ladder.climb(&ritz, excess, (&found.by_cell, &found.shares));
        }
        let Some((mut modes, _)) = best else {
            let message = format!("the domain is too intricate for {count} modes; ask for fewer");
            return Ok(Err(Error::new(ErrorKind::Domain, message)));
        };
        modes.warnings.extend(self.model.shortfall().into_iter().chain(posed.warnings));
        if has_data {
            let message =
                "a mode has no data, so only the kinds of the conditions count, and their h";
            modes.warnings.push(Warning::new(WarningKind::DataIgnored, message));
        }
        if !modes.reached {
            let cause = match 2.0 * self.polygon_error() > modes.relative_error / 2.0 {
                true => "a polygon stands in for each curve; train to a smaller tolerance",
                false => "no mesh that can be afforded follows the modes more closely",
            };
            modes.warnings.push(Warning::new(WarningKind::ToleranceMissed, format!(
                "the estimated error of the eigenvalues is {:.1e}, over the tolerance of {tolerance:e}, since {cause}",
                modes.relative_error
            )));
        }
        Ok(Ok(modes))
    }
}
