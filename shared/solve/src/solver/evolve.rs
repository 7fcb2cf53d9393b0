//! Heat and waves: which mesh they need, and the verdict on them.

use gfnet_base::{ErrorKind, Warning, WarningKind};
use gfnet_geometry::Place;

use super::answer::{Errors, ROUNDING, Sizes};
use super::evolved::{Evolved, Given};
use super::measured::{Looks, Measured, UNRELATED};
use super::meshes::intricate;
use super::transient::Timed;
use super::{Goal, Solver, Value};
use crate::executor::{Executor, Outcome, or_refuse};
use crate::study::{Aim, Marched, Transient};

/// The model's own tolerance is taken to be no finer than this, for heat and for a wave.
const FLOORS: [f64; 2] = [2e-5, 1e-4];
/// Nor than this multiple of what sweeps leave. To get under that takes ten times as long.
const OVER_THE_UNSWEPT: f64 = 1.3;
/// The shares of the tolerance for the first Krylov space, and for the data's course in time.
const OF_THE_SPACE: f64 = 0.2;
const OF_THE_DATA: f64 = 0.03;
/// Each mesh's space and steps are held to this share of the last one's error, so that their
/// difference shows it.
const TIGHTENING: f64 = 0.7;
/// The shares of the time at which `u` is looked at: for its end alone, and for all of it.
const ENDING: [f64; 2] = [0.93, 1.0];
const THROUGHOUT: [f64; 7] = [0.04, 0.13, 0.29, 0.47, 0.71, 0.93, 1.0];
/// The innermost layer at a jump of the given values: in roots of the tolerance for values
/// elsewhere, and in tolerances for the whole domain.
const AT_A_JUMP: [f64; 2] = [3.0, 30.0];
/// The level of a draft, for heat and for a wave.
const DRAFT_LEVELS: [usize; 2] = [1, 2];
/// No more points of the boundary are checked.
const ON_THE_BOUNDARY: usize = 48;
/// The frames may be over the tolerance by this factor, since one bad moment weighs on them all.
const LEEWAY: f64 = 1.5;
/// An earlier mesh is kept if the last is worse by this factor.
const WORSE: f64 = 4.0;
/// An estimate stays finite, as JSON needs.
const WORST: f64 = 1e9;

/// Where and when `u` is wanted.
#[derive(Clone, Copy, Default)]
pub struct Watched<'a> {
    /// At these points, and whether at any others.
    pub points: &'a [[f64; 2]],
    pub anywhere: bool,
    /// Not at the end alone.
    pub throughout: bool,
    /// On one mesh and with little work, for a first look. Its error is not known.
    pub draft: bool,
}

impl Solver {
    /// `u` from its initial values up to the end of its time.
    pub async fn evolve<E: Executor>(
        &self,
        executor: &E,
        timed: &Timed<'_>,
        watched: Watched<'_>,
        goal: Goal,
    ) -> Outcome<Evolved, E> {
        let floor = FLOORS[usize::from(timed.velocity.is_some())];
        let unswept = OVER_THE_UNSWEPT * self.unswept(false);
        let goal = Goal { floor: goal.floor.max(floor).max(unswept), ..goal };
        let tolerance = self.tolerance(goal).clamp(ROUNDING, UNRELATED);
        let transient = or_refuse!(self.transient(timed, OF_THE_DATA * tolerance));
        let given = Given::new(&self.boundary().domain, &transient.posed);

        let shares =
            if watched.throughout || timed.velocity.is_some() { &THROUGHOUT[..] } else { &ENDING };
        let times: Vec<_> = shares.iter().map(|share| share * timed.end).collect();
        let places: Vec<_> =
            watched.points.iter().map(|&point| self.domain().locate(point)).collect();
        let mut points = self.check_points(watched.points, &places).points;
        let on_boundary =
            watched.points.iter().zip(&places).filter(|own| *own.1 == Place::Boundary);
        points.extend(
            on_boundary.map(|own| *own.0).filter(|&own| !given.holds(own)).take(ON_THE_BOUNDARY),
        );
        let anywhere = watched.anywhere || points.is_empty();
        let looks = Looks { points: &points, anywhere, times: &times };
        let measured = self.refine_in_time(executor, &transient, (looks, watched), goal);
        let measured = or_refuse!(measured.await?);

        let (errors, sizes) =
            self.errors_in_time(&measured, looks, transient.schedule.uncertainty, goal);
        let lasting = Errors { mesh: 0.0, ..errors }.total() / sizes.domain.max(f64::MIN_POSITIVE);
        let (field_error, overall) =
            (measured.overall(anywhere).hypot(lasting), measured.overall(true));
        let size = measured.size();
        let Marched { evolution, mut warnings, .. } = measured.marched;
        warnings.retain(|_| errors.data > errors.total() / 2.0);
        let values = given.series(&evolution, watched.points, &[timed.end]).remove(0);
        let values = values.into_iter().map(|u| u.map(|source| Value { source, boundary: 0.0 }));
        let mut answer = self.verdict(goal, values.collect(), (errors, sizes), &warnings);
        answer.warnings.extend(transient.posed.warnings);
        if watched.throughout && answer.reached && field_error > LEEWAY * self.tolerance(goal) {
            answer.reached = false;
            answer.warnings.push(Warning::new(WarningKind::ToleranceMissed, format!(
                "before the end the estimated error is {field_error:.1e}, over the tolerance of {:e}, \
                 since no mesh that can be afforded follows u more closely",
                self.tolerance(goal)
            )));
        }
        let [series_error, field_error] =
            [field_error, overall.hypot(lasting)].map(|own| own.min(WORST));
        Ok(Ok(Evolved { evolution, answer, series_error, field_error, size, given }))
    }

    /// The error that a finer mesh would mend, over that which is allowed.
    fn excess_in_time(&self, (errors, sizes): (Errors, Sizes), goal: Goal) -> f64 {
        let lasting = Errors { mesh: 0.0, ..errors }.total();
        let allowed = self.allowed(goal, sizes, errors.total());
        let left = allowed * (1.0 - (lasting / allowed).powi(2)).sqrt();
        errors.mesh / left.max(lasting / 2.0).max(f64::MIN_POSITIVE)
    }

    async fn refine_in_time<E: Executor>(
        &self,
        executor: &E,
        transient: &Transient<'_>,
        (looks, Watched { throughout, draft, .. }): (Looks<'_>, Watched<'_>),
        goal: Goal,
    ) -> Outcome<Measured, E> {
        let (posed, tolerance) =
            (&transient.posed, self.tolerance(goal).clamp(ROUNDING, UNRELATED));
        let mut ladder = self.ladder(executor, posed, (goal, 1));
        if draft {
            ladder.for_a_draft(if self.provisional {
                0
            } else {
                DRAFT_LEVELS[usize::from(transient.velocity.is_some())]
            });
        }
        let coarse = or_refuse!(self.ritz(self.plan(posed, 0)));
        let layer =
            if looks.anywhere { AT_A_JUMP[1] * tolerance } else { AT_A_JUMP[0] * tolerance.sqrt() };
        ladder.grade(transient.jumps(&coarse, self.domain()), layer);
        let (bounds, mut best, mut last) = (self.bounds(transient), None, f64::INFINITY);
        let mut spare: Option<(Measured, f64)> = None;
        let (share, corrected) = (OF_THE_SPACE * tolerance, !goal.uncorrected);
        let mut aim = Aim { times: looks.times, share, budget: ladder.budget, corrected };
        while let Some(ritz) = or_refuse!(self.rung(executor, posed, &mut ladder).await?) {
            let mut marched = match transient.march(executor, (&ritz, &self.model), aim).await? {
                Ok(marched) => marched,
                // Two meshes have agreed on `u`, and this one cannot afford its steps.
                Err(error)
                    if error.kind() == ErrorKind::NoSolution && last * tolerance < UNRELATED =>
                {
                    break;
                }
                Err(error) => return Ok(Err(error)),
            };
            marched.evolution.bounds = bounds.unwrap_or(marched.evolution.bounds);
            let measured = Measured::new(marched, best.as_ref(), self.model.network_error(), looks);
            let errors =
                self.errors_in_time(&measured, looks, transient.schedule.uncertainty, goal);
            let excess = match best {
                None => f64::INFINITY,
                _ if throughout => self
                    .excess_in_time(errors, goal)
                    .max(measured.overall(looks.anywhere) / tolerance),
                _ => self.excess_in_time(errors, goal),
            };
            ladder.spend(&ritz, measured.marched.work);
            let is_early =
                best.is_some() && measured.marched.evolution.is_too_early(measured.size());
            let is_last = draft || is_early || ladder.ends_at(excess);
            ladder.climb(&ritz, excess, (&measured.by_cell, &measured.shares));
            let coarser = best.replace(measured).map(|own| (own, last));
            // A finer mesh whose space stopped short may be the worse.
            spare = spare
                .into_iter()
                .chain(coarser)
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .filter(|own| WORSE * own.1 < excess);
            (last, aim.share) = (excess, TIGHTENING * aim.share);
            if is_last {
                break;
            }
        }
        Ok(spare.map(|own| own.0).or(best).ok_or_else(intricate))
    }
}
