//! Which engine gives a steady answer.

use gfnet_base::{Warning, WarningKind};
use gfnet_elements::conditions::Posed;
use gfnet_elements::data::UNKNOWN;
use gfnet_elements::size::rms;

use super::learned::Solver;
use crate::answer::Answer;
use crate::check_points::given_values;
use crate::executor::{Executor, Outcome, or_refuse, spread};
use crate::goal::{Engine, Goal, Sizes, Target, Wanted};

/// Single precision leaves too little room under this tolerance, so elements answer unless `G` is asked for.
const FINEST_FOR_GREEN: f64 = 1e-7;
/// Each point needs `G` all over the mesh, where elements give all points at once. So they answer if the
/// points times the unknowns would pass this, which is a few seconds.
const MOST_WORK: usize = 10_000_000;
/// The error of the network alone is measured against an answer whose own error is this fraction of it,
/// as validation found it.
const OF_THE_NETWORK: f64 = 0.1;

/// Why Green's formula cannot give what is wanted, if it cannot. `f` may still hold `u`.
pub fn why_green_cannot_serve(posed: &Posed, wanted: Wanted) -> Option<&'static str> {
    match () {
        _ if posed.given().is_none() => {
            Some("it vanishes on the whole boundary, so it cannot meet a condition on the flux")
        }
        _ if posed.data.f.has(UNKNOWN) => Some("Green's formula needs an f that does not hold u"),
        _ if wanted.totals => Some("it gives values at points, and no totals"),
        _ if wanted.gradient => Some("it gives values at points, and no gradients"),
        _ => None,
    }
}

impl Solver {
    /// `u` at each point, by the engine that the goal names or by the better one for the work.
    pub async fn solve<E: Executor>(
        &self,
        executor: &E,
        posed: &Posed<'_>,
        wanted: Wanted<'_>,
        goal: Goal,
    ) -> Outcome<Answer, E> {
        let values_alone = Wanted { totals: false, gradient: false, ..wanted };
        let obstacle = why_green_cannot_serve(posed, wanted);
        or_refuse!(obstacle.map_or(Ok(None), |reason| goal.without_green(reason)));
        let may_be_green = goal.engine != Some(Engine::Elements);
        if may_be_green
            && goal.uncorrected
            && why_green_cannot_serve(posed, values_alone).is_none()
            && let Some(mut answer) =
                or_refuse!(self.by_green(executor, posed, wanted.points, goal).await?)
        {
            if obstacle.is_some() {
                let corrected = Goal { uncorrected: false, ..goal };
                let other =
                    or_refuse!(self.elements.solve(executor, posed, wanted, corrected).await?);
                let note = "the values are the network's alone, but gradients and totals come from finite elements";
                answer.warnings.push(Warning::new(WarningKind::OtherEngine, note));
                answer.warnings.extend(Vec::from_iter(
                    other.warnings.into_iter().filter(|own| !answer.warnings.contains(own)),
                ));
                (answer.gradients, answer.totals, answer.reached) =
                    (other.gradients, other.totals, answer.reached && other.reached);
            }
            return Ok(Ok(answer));
        }
        let is_too_fine = self.is_gated()
            && goal.engine.is_none()
            && self.elements.target(goal).tolerance < FINEST_FOR_GREEN;
        if may_be_green
            && obstacle.is_none()
            && !is_too_fine
            && let Some(answer) =
                or_refuse!(self.by_green(executor, posed, wanted.points, goal).await?)
        {
            // Rough data limits elements just as much, and draws another kind of warning.
            let has_missed =
                answer.warnings.iter().any(|own| own.kind() == WarningKind::ToleranceMissed);
            if !has_missed || goal.engine.is_some() || !self.is_gated() {
                return Ok(Ok(answer));
            }
        }
        let mut answer = or_refuse!(self.elements.solve(executor, posed, wanted, goal).await?);
        // It says why the learned `G` did not answer.
        answer
            .warnings
            .splice(0..0, self.model.shortfall().filter(|_| may_be_green && obstacle.is_none()));
        Ok(Ok(answer))
    }

    /// `None` if the goal leaves the choice of engine, and the learned `G` would be slow or fall short.
    async fn by_green<E: Executor>(
        &self,
        executor: &E,
        posed: &Posed<'_>,
        points: &[[f64; 2]],
        goal: Goal,
    ) -> Outcome<Option<Answer>, E> {
        let target = Target::new(goal, self.model.training().tolerance);
        let is_alone = goal.uncorrected || !self.is_gated();
        let inner = match is_alone {
            true => Target {
                tolerance: (OF_THE_NETWORK * self.model.network_error())
                    .clamp(FINEST_FOR_GREEN, 1e-4),
                ..target
            },
            false => target,
        };
        let (mut values, free) = given_values(self.domain(), posed, points);
        let inside: Vec<_> = free.iter().map(|&index| points[index]).collect();
        let most_work = (!is_alone && goal.engine.is_none()).then_some(MOST_WORK);
        let found = self.corrected_values(executor, posed, &inside, (inner, most_work));
        let Some(mut found) = or_refuse!(found.await?) else { return Ok(Ok(None)) };
        if is_alone && !inside.is_empty() {
            let rule = or_refuse!(self.integrator.adapted(&posed.data));
            let alone = spread(executor, &inside, |&point| rule.value(&self.model, point)).await?;
            found.errors.network = rms(alone.iter().zip(&found.values).map(|(a, b)| a.u() - b.u()))
                .max(f64::MIN_POSITIVE);
            found.values = alone;
        }
        if !posed.sources.is_empty() && !inside.is_empty() {
            let (of_sources, errors, size) =
                or_refuse!(self.point_sources(executor, posed, &inside, (inner, is_alone)).await?);
            found.values.iter_mut().zip(of_sources).for_each(|(value, own)| value.source += own);
            let base = found.sizes.base;
            let values = rms(found.values.iter().map(|value| value.u() - base));
            found.sizes = Sizes { base, values, domain: found.sizes.domain.hypot(size) };
            found.errors = found.errors.with(errors);
        }
        free.iter().zip(&found.values).for_each(|(&index, &value)| values[index] = Some(value));
        let mut answer =
            Answer::new(Engine::Green, values, (found.errors, found.sizes), target, found.warnings);
        answer.warnings.splice(0..0, self.model.shortfall());
        answer.warnings.extend_from_slice(&posed.warnings);
        Ok(Ok(Some(answer)))
    }
}
