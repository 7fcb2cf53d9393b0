//! A steady answer by elements: values, gradients and totals, under conditions of any kind.

use gfnet_base::{Error, ErrorKind};
use gfnet_elements::conditions::Posed;
use gfnet_elements::dense::add;
use gfnet_elements::size::rms;
use gfnet_elements::{Care, Estimate, Loads, Solution, System};
use gfnet_quadrature::Value;

use super::near::StandIns;
use super::solver::{ElementSolver, Layout, around_a_source};
use crate::answer::{Answer, Errors, tolerance_missed};
use crate::check_points::{given_values, on_a_slit};
use crate::executor::{Executor, Outcome, or_refuse};
use crate::goal::{Engine, Goal, Sizes, Target, Wanted};
use crate::judgement::Judgement;
use crate::refine::{MOST_UNKNOWNS, Plan, Trial, refine};

/// The errors of a solution's values, whose mesh leaves this `estimate`.
pub(super) fn errors_of(solution: &Solution, estimate: &Estimate) -> Errors {
    Errors {
        mesh: estimate.error,
        data: solution.data_error(),
        rounding: solution.rounding_error(),
        ..Errors::default()
    }
}

/// The first term of Green's formula at the nodes: the solution for the sources alone, with `u` zero
/// all round. The `system` must hold it so.
pub(super) fn source_part(system: &System, loads: &Loads) -> Vec<f64> {
    let mut gains = loads.source.clone();
    add(&mut gains, &loads.points);
    system.solve(gains)
}

impl ElementSolver {
    /// Refines from a first layout until `judge` is content, and gives what that made of the last solution.
    /// The `engine` is that whose answer the solution serves.
    pub(crate) async fn refine_steady<E: Executor, T>(
        &self,
        executor: &E,
        posed: &Posed<'_>,
        (engine, layout, care): (Engine, Layout, Care),
        judge: impl Fn(Solution, &mut Judgement) -> Result<T, Error>,
    ) -> Outcome<T, E> {
        let first = or_refuse!(self.first(posed, layout));
        // A nonlinear problem starts from the last mesh's solution, and so stays on its branch.
        let mut last = None;
        let solve = async |plan: &Plan| {
            let pair = or_refuse!(self.pair(posed, &first, plan));
            executor.pause(0.0).await?;
            // With no value given, the level of `u` rests on the exact sum of the sources.
            let care = match care {
                Care::Adaptive(tolerance) if pair.fine.held.is_empty() => Care::Thorough(tolerance),
                care => care,
            };
            let solution =
                or_refuse!(Solution::new(self.domain(), pair, (posed, care), last.as_ref()));
            last = posed.is_nonlinear().then(|| (solution.space().clone(), solution.fine.whole()));
            let mut judgement = Judgement::default();
            let result = or_refuse!(judge(solution, &mut judgement));
            Ok(Ok(Some(Trial { result, judgement, room: MOST_UNKNOWNS })))
        };
        let found = or_refuse!(refine(executor, posed, (first.plan.clone(), engine), solve).await?);
        Ok(found.ok_or_else(|| {
            Error::new(ErrorKind::Domain, "the domain cannot be meshed; simplify it")
        }))
    }

    /// Whether `u` has the two terms of Green's formula. If not, all of it counts as the first.
    pub(super) fn splits(&self, system: &System) -> bool {
        let is_held = || system.exchanges.iter().all(Option::is_none) && system.form.is_definite();
        self.problem().obstacle().is_none() || is_held() && !self.problem().is_nonlinear()
    }

    /// The same as [`source_part`], under conditions of any kind.
    pub(super) fn source_part_of(
        &self,
        solution: &Solution,
        posed: &Posed,
    ) -> Result<Vec<f64>, Error> {
        let (system, loads) = (&solution.pair.fine, &solution.fine.loads);
        if !self.splits(system) {
            return Ok(solution.fine.whole());
        }
        Ok(match system.exchanges.iter().all(Option::is_none) && !posed.is_nonlinear() {
            true => source_part(system, loads),
            false => source_part(&System::new(self.domain(), system.form.clone(), None)?, loads),
        })
    }

    /// `u` at each point: `None` outside the domain, and infinite at a point source.
    pub async fn solve<E: Executor>(
        &self,
        executor: &E,
        posed: &Posed<'_>,
        wanted: Wanted<'_>,
        goal: Goal,
    ) -> Outcome<Answer, E> {
        let (domain, target) = (self.domain(), self.target(goal));
        let stand_ins = StandIns::new(domain, posed, wanted.points);
        let wanted = Wanted { points: &stand_ins.points, ..wanted };
        let note = or_refuse!(goal.without_green("there is no model"));
        let (mut values, mut free) = given_values(domain, posed, wanted.points);
        free.retain(|&index| {
            let source = posed.sources.iter().find(|own| own.0 == wanted.points[index]);
            values[index] =
                source.map(|own| Value { source: f64::INFINITY * own.1, boundary: 0.0 });
            source.is_none()
        });
        let points: Vec<_> = free.iter().map(|&index| wanted.points[index]).collect();
        let on_a_slit = on_a_slit(domain, &points);
        let layout = self.layout(posed, wanted, goal).around_singular_sources(posed, &points);
        // Only a thorough look finds where `g` jumps, which makes some totals and gradients infinite.
        let care = if wanted.totals || wanted.gradient { Care::Thorough } else { Care::Adaptive }(
            target.tolerance,
        );

        let judge = |solution: Solution, judgement: &mut Judgement| {
            let (space, mut values) = (solution.space(), values.clone());
            let places = space.places(&points);
            let (u, mut estimate) = solution.values(&places);
            estimate.error = estimate.error.max(solution.unresolved_error(&places));
            let (base, variation) = solution.variation();
            let sizes = Sizes { base, values: rms(u.iter().map(|u| u - base)), domain: variation };
            let errors =
                if points.is_empty() { Errors::default() } else { errors_of(&solution, &estimate) };
            judgement.count((errors, sizes), target, &estimate.by_cell);
            let of_sources =
                wanted.parts.then(|| self.source_part_of(&solution, posed)).transpose()?;
            for ((&index, u), &(cell, q)) in free.iter().zip(u).zip(&places) {
                let source = of_sources.as_ref().map_or(u, |own| space.interpolant(own, cell, q));
                values[index] = Some(Value { source, boundary: u - source });
            }
            let warnings = solution.samples.warnings.clone();
            let mut answer =
                Answer::new(Engine::Elements, values, (errors, sizes), target, warnings);
            self.add_wanted(&mut answer, (&solution, posed), (wanted, goal), judgement);
            answer
                .warnings
                .extend(solution.pair.fine.resonance().filter(|_| !posed.is_nonlinear()));
            answer.warnings.extend(posed.warnings.iter().chain(&note).chain(&on_a_slit).cloned());
            stand_ins.restore(&mut answer);
            Ok(answer)
        };
        self.refine_steady(executor, posed, (Engine::Elements, layout, care), judge).await
    }

    fn layout(&self, posed: &Posed, wanted: Wanted, goal: Goal) -> Layout {
        let around = |source: &([f64; 2], f64)| {
            around_a_source(self.domain().frame(), source.0, wanted.points)
        };
        let foci = posed.sources.iter().map(around).collect();
        Layout {
            has_names: wanted.totals,
            foci,
            ..Layout::for_tolerance(self.target(goal).tolerance)
        }
    }

    /// Adds the gradients and the totals, if they are wanted.
    pub(crate) fn add_wanted(
        &self,
        answer: &mut Answer,
        solved: (&Solution, &Posed),
        (wanted, goal): (Wanted, Goal),
        judgement: &mut Judgement,
    ) {
        if wanted.gradient {
            self.add_gradients(answer, solved, (wanted.points, goal), judgement);
        }
        if wanted.totals {
            self.add_totals(answer, solved, self.target(goal), judgement);
        }
    }

    fn add_totals(
        &self,
        answer: &mut Answer,
        (solution, posed): (&Solution, &Posed),
        target: Target,
        judgement: &mut Judgement,
    ) {
        let (totals, estimate) = solution.totals(self.problem(), posed);
        let error = totals.relative_error();
        let lasting = (error * error - estimate.error * estimate.error).max(0.0).sqrt();
        let errors = Errors { mesh: estimate.error, data: lasting, ..Errors::default() };
        let whole = Sizes::even(0.0, 1.0);
        judgement.add(
            errors.error_ratio(target, whole),
            &estimate.by_cell,
            vec![("totals", error)],
        );
        answer.warnings.extend(totals.warning.clone());
        if error > target.tolerance {
            let cause = match lasting > estimate.error {
                true => "rough data or rounding leaves no more digits",
                false => "u is too rough for any mesh that can be afforded",
            };
            answer.reached = false;
            answer.warnings.push(tolerance_missed(
                " of the totals",
                error,
                target.tolerance,
                cause,
            ));
        }
        answer.totals = Some(totals);
    }
}
