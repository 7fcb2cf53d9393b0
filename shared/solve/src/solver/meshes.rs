//! The meshes on which a trace and the totals are found: which to try next, and which to keep.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind, refuse};
use gfnet_geometry::{Place, Station};

use super::answer::Sizes;
use super::size::rms;
use super::{Goal, Solver};
use crate::conditions::Posed;
use crate::executor::{Executor, Outcome, or_refuse};
use crate::kept;
use crate::ritz::{Care, LEVELS, Loads, Plan, Ritz, Solution};

/// The trace gets this share of the allowed error, and the values from it the rest.
const SHARE: f64 = 0.75;
/// A corner gets layers if the sharing of its flux takes up this share of the tolerance.
const DOUBTFUL: f64 = 0.25;
/// A level is expected to gain the first factor, and at best the second. Where that was or would be
/// too little, the mesh is refined as well.
const GAINS: [f64; 2] = [4.0, 30.0];
/// The first level is seldom better than this, so it is not tried for less.
const DRAFT: f64 = 1e-3;
const MOST_ROUNDS: usize = 9;
/// The most numbers in a kernel, and in the extensions of the trace, that are worth waiting for in a
/// browser; native code on threads affords the next factor more. A first mesh may have the last.
pub(super) const AFFORDABLE: f64 = 3e7;
const WITH_THREADS: f64 = 4.0;
pub(super) const MOST: f64 = 3e8;
/// So many meshes are kept, for the next data.
const KEPT: usize = 6;
/// The error is measured at no more points.
const CHECKED: usize = 200;

/// What a settled problem is wanted for.
#[derive(Clone, Copy, Default)]
pub struct Wanted<'a> {
    /// Values at these points, and whether at any others.
    pub points: &'a [[f64; 2]],
    pub anywhere: bool,
    pub gradient: bool,
    pub totals: bool,
}

impl Solver {
    /// The best solution on a sequence of meshes, which ends when the goal is met.
    pub(super) async fn refine_trace<E: Executor>(
        &self,
        executor: &E,
        posed: &Posed<'_>,
        wanted: Wanted<'_>,
        goal: Goal,
    ) -> Outcome<Solution, E> {
        let mut level = usize::from(self.tolerance(goal) < DRAFT);
        let mut plan = self.plan(posed, level);
        let mut best: Option<(Solution, f64)> = None;
        let (mut added, mut last) = (plan.bare(), f64::MAX);
        for _ in 0..MOST_ROUNDS {
            let ritz = or_refuse!(self.ritz(plan));
            if (best.is_some() || level > 0) && ritz.work(posed) > patience(executor) * AFFORDABLE {
                // A lower degree may still have room for more cells.
                let Some(lower) = level.checked_sub(1) else { break };
                level = lower;
                plan = added.with(self.plan(posed, level));
                continue;
            }
            let solution =
                or_refuse!(self.solution(executor, (ritz, posed), Care::Adaptive, true).await?);
            let (excess, doubtful) = self.excess(&solution, posed, wanted, goal);
            let is_last = level + 1 == LEVELS.len();
            if is_last || excess > GAINS[1] && level > 0 || excess > last / GAINS[0] {
                solution.refine(&mut added);
            }
            solution.deepen(&mut added, &doubtful);
            let is_stuck = is_last && excess > last / 2.0
                || solution.is_limited_by_data(self.tolerance(goal)) && level > 0;
            if best.as_ref().is_none_or(|best| excess < best.1) {
                best = Some((solution, excess));
            }
            if excess <= 1.0 || is_stuck {
                break;
            }
            (level, last) = (level + usize::from(!is_last), excess);
            plan = added.with(self.plan(posed, level));
        }
        Ok(best.map(|best| best.0).ok_or_else(intricate))
    }

    /// The points whose values the trace must serve, each group with its goal.
    fn served(
        &self,
        solution: &Solution,
        posed: &Posed,
        wanted: Wanted,
        goal: Goal,
    ) -> Vec<(Vec<[f64; 2]>, Goal)> {
        let some = |points: &[[f64; 2]]| {
            Vec::from_iter(points.iter().copied().step_by(points.len().div_ceil(CHECKED).max(1)))
        };
        let mut points = some(wanted.points);
        points.retain(|&point| self.domain().locate(point) != Place::Outside);
        let mut groups = Vec::new();
        if wanted.anywhere {
            groups.push((some(&solution.places(self.domain())), goal));
        }
        if wanted.gradient {
            let samples = self.samples_around(posed, &points);
            groups.push((some(&samples), self.goal_of_samples(posed, &points, goal)));
        }
        groups.push((points, goal));
        groups.retain(|group| !group.0.is_empty() && posed.given().is_none());
        groups
    }

    /// A solution's estimated error over that which is allowed, and the stations at which the
    /// sharing of a flux is to blame.
    fn excess(
        &self,
        solution: &Solution,
        posed: &Posed,
        wanted: Wanted,
        goal: Goal,
    ) -> (f64, Vec<Station>) {
        let (mut excess, mut doubtful) = (0.0f64, Vec::new());
        let doubt = solution.doubt(&self.boundary().domain, None);
        for (points, goal) in self.served(solution, posed, wanted, goal) {
            let doubts: Vec<_> = points.iter().map(|&point| doubt(point)).collect();
            let [error, of_polygons] = [0, 1].map(|part| rms(doubts.iter().map(|own| own[part])));
            let values = rms(points.iter().map(|&at| solution.value(at)));
            let allowed =
                SHARE * self.allowed(goal, Sizes { values, domain: solution.size() }, error);
            // No mesh mends what the polygons leave.
            excess = excess.max(error / allowed.max(SHARE * of_polygons).max(f64::MIN_POSITIVE));
        }
        if wanted.totals {
            let ((totals, shared), allowed) =
                (solution.totals(&self.model, posed), self.tolerance(goal));
            excess = excess.max(totals.relative_error() / allowed);
            doubtful
                .extend(shared.iter().filter(|own| own.1 > DOUBTFUL * allowed).map(|own| own.0));
        }
        (excess, doubtful)
    }

    pub(super) fn plan(&self, posed: &Posed, level: usize) -> Plan {
        Plan::new(self.domain(), posed, self.partition(), level)
    }

    /// That of a plan, as far as it has been built.
    pub(super) fn ritz(&self, plan: Plan) -> Result<Arc<Ritz>, Error> {
        if !self.is_gated() {
            refuse!(
                Condition,
                "fluxes, totals, modes, time and u in f need a `gated` model, and this one is \
                 `gaussian`; train the problem with the default method"
            );
        }
        let mut meshes = kept(&self.meshes);
        let ritz = match meshes.iter().position(|known| known.plan == plan) {
            Some(index) => meshes.remove(index),
            None => Arc::new(Ritz::new(
                (&self.integrator.green, &self.model),
                plan,
                self.integrator.grid.size,
            )?),
        };
        meshes.insert(0, ritz.clone());
        let mut room = WITH_THREADS * AFFORDABLE;
        meshes.truncate(KEPT);
        meshes.retain(|own| {
            room -= own.entries;
            room >= 0.0 || Arc::ptr_eq(own, &ritz)
        });
        Ok(ritz)
    }

    pub(super) async fn solution<E: Executor>(
        &self,
        executor: &E,
        (ritz, posed): (Arc<Ritz>, &Posed<'_>),
        care: Care,
        corrected: bool,
    ) -> Outcome<Solution, E> {
        if ritz.work(posed) > MOST {
            return Ok(Err(intricate()));
        }
        let loads = or_refuse!(Loads::new(&ritz, self.domain(), posed, care));
        self.build(executor, &ritz.kernel, usize::MAX).await?;
        Solution::new(executor, (ritz, &self.model), loads, corrected).await
    }
}

/// How many times a browser's work an executor affords.
pub(super) fn patience(executor: &impl Executor) -> f64 {
    if executor.in_parallel(0, &|_| ()).is_some() { WITH_THREADS } else { 1.0 }
}

pub(super) fn intricate() -> Error {
    let message = "the domain is too intricate for fluxes, totals, modes or time; simplify its \
                   outline, or give u on more of it";
    Error::new(ErrorKind::Domain, message)
}
