//! Heat and waves: which mesh they need, and the verdict on them.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind, Warning, WarningKind};
use gfnet_elements::Form;
use gfnet_geometry::Place;
use gfnet_quadrature::Value;

use super::evolved::{Evolved, Given};
use super::measured::{Looks, Measured, UNRELATED};
use super::solver::{ElementSolver, Layout};
use super::studies::{POLICY, budget, first_layout};
use super::transient::Timed;
use crate::answer::{Answer, Errors, WORST};
use crate::check_points::CheckPoints;
use crate::executor::{Executor, Outcome, or_refuse};
use crate::goal::{Engine, Goal, Target};
use crate::refine::{Plan, Trial, refine};
use crate::study::{Aim, Inverse, Marched, TIME, Transient};

/// The default tolerance is taken to be no finer than this, for heat and for a wave.
const FLOORS: [f64; 2] = [2e-5, 1e-4];
/// The steps in time aim no lower than this.
const FINEST: f64 = 1e-9;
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
/// The degree of a draft, for heat and for a wave, and its fraction of the budget.
const DRAFT_DEGREES: [usize; 2] = [4, 5];
const OF_THE_BUDGET: f64 = 0.1;
/// No further mesh is tried after the work of so many budgets.
const MOST_BUDGETS: f64 = 1.0;
/// No more points of the boundary are checked.
const ON_THE_BOUNDARY: usize = 48;
/// The frames may be over the tolerance by this factor, since one bad moment weighs on them all.
const LEEWAY: f64 = 1.5;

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

impl ElementSolver {
    /// `u` from its initial values up to the end of its time.
    pub async fn evolve<E: Executor>(
        &self,
        executor: &E,
        timed: &Timed<'_>,
        watched: Watched<'_>,
        goal: Goal,
    ) -> Outcome<Evolved, E> {
        let floor = FLOORS[usize::from(timed.velocity.is_some())];
        let note =
            or_refuse!(goal.without_green("it is the Green's function of the steady problem"));
        let target = self.target(Goal { floor: goal.floor.max(floor), ..goal });
        let tolerance = target.tolerance.clamp(FINEST, UNRELATED);
        let transient = or_refuse!(self.transient(timed, OF_THE_DATA * tolerance));
        let given = Given::new(&self.boundary().domain, &transient.posed);

        let shares =
            if watched.throughout || timed.velocity.is_some() { &THROUGHOUT[..] } else { &ENDING };
        let times: Vec<_> = shares.iter().map(|share| share * timed.end).collect();
        let places: Vec<_> =
            watched.points.iter().map(|&point| self.domain().locate(point)).collect();
        let inside: Vec<_> = (0..places.len()).filter(|&k| places[k] == Place::Inside).collect();
        let mut points = CheckPoints::new(self.domain(), watched.points, &inside).points;
        let on_boundary =
            watched.points.iter().zip(&places).filter(|own| *own.1 == Place::Boundary);
        points.extend(
            on_boundary.map(|own| *own.0).filter(|&own| !given.holds(own)).take(ON_THE_BOUNDARY),
        );
        let anywhere = watched.anywhere || points.is_empty();
        let looks = Looks { points: &points, anywhere, times: &times };
        let measured = self.refine_in_time(executor, &transient, (looks, watched), target);
        let measured = or_refuse!(measured.await?);

        let (errors, sizes) = measured.in_the_end(looks, transient.schedule.uncertainty);
        let lasting = Errors { mesh: 0.0, ..errors }.total() / sizes.domain.max(f64::MIN_POSITIVE);
        let (field_error, overall) =
            (measured.overall(anywhere).hypot(lasting), measured.overall(true));
        let size = measured.size();
        let Marched { evolution, mut warnings, .. } = measured.marched;
        warnings.retain(|_| errors.data > errors.total() / 2.0);
        let values = given.series(&evolution, watched.points, &[timed.end]).remove(0);
        let values = values.into_iter().map(|u| u.map(|source| Value { source, boundary: 0.0 }));
        let mut answer =
            Answer::new(Engine::Elements, values.collect(), (errors, sizes), target, warnings);
        answer.warnings.extend(transient.posed.warnings.into_iter().chain(note));
        if watched.throughout && answer.reached && field_error > LEEWAY * target.tolerance {
            answer.reached = false;
            answer.warnings.push(Warning::new(WarningKind::ToleranceMissed, format!(
                "before the end the estimated error is {field_error:.1e}, over the tolerance of {:e}, \
                 since no mesh that can be afforded follows u more closely",
                target.tolerance
            )));
        }
        let [series_error, field_error] =
            [field_error, overall.hypot(lasting)].map(|own| own.min(WORST));
        Ok(Ok(Evolved { evolution, answer, series_error, field_error, size, given }))
    }

    /// With layers where the given values jump.
    fn first_in_time(
        &self,
        transient: &Transient,
        layout: Layout,
        layer: f64,
    ) -> Result<Plan, Error> {
        let plan = self.first(&transient.posed, layout)?.plan.clone();
        let kinds = gfnet_elements::conditions::Posed {
            h: transient
                .posed
                .h
                .map(|h| h.as_ref().map(|_| gfnet_formula::Formula::constant(0.0).into())),
            ..transient.posed.bind(TIME, 0.0)
        };
        let coarse = Inverse::new(self.problem(), &Plan { degree: 2, ..plan.clone() }, &kinds)?;
        let mut refinement = plan.mesh.refinement();
        transient
            .jumps(&coarse)
            .into_iter()
            .for_each(|vertex| refinement.grade(vertex, layer, 0.0));
        Ok(Plan { mesh: refinement.apply().map_or(plan.mesh.clone(), Arc::new), ..plan })
    }

    async fn refine_in_time<E: Executor>(
        &self,
        executor: &E,
        transient: &Transient<'_>,
        (looks, Watched { throughout, draft, .. }): (Looks<'_>, Watched<'_>),
        target: Target,
    ) -> Outcome<Measured, E> {
        let tolerance = target.tolerance.clamp(FINEST, UNRELATED);
        let (mut layout, mut budget) = (first_layout(tolerance), budget(executor));
        if draft {
            layout = Layout {
                degree: DRAFT_DEGREES[usize::from(transient.velocity.is_some())],
                ..first_layout(1e-3)
            };
            budget *= OF_THE_BUDGET;
        }
        let layer =
            if looks.anywhere { AT_A_JUMP[1] * tolerance } else { AT_A_JUMP[0] * tolerance.sqrt() };
        let first = or_refuse!(self.first_in_time(transient, layout, layer));
        let bounds = self.bounds(transient, &first.mesh);
        let mut aim = Aim { times: looks.times, share: OF_THE_SPACE * tolerance, budget };
        let (mut spent, mut last_ratio) = (0.0, f64::INFINITY);
        let solve = async |plan: &Plan, coarser: Option<&Measured>| {
            let form =
                Arc::new(or_refuse!(Form::new(self.problem(), plan.mesh.clone(), plan.degree)));
            let mut marched = match transient.march(executor, (&form, self.problem()), aim).await? {
                Ok(marched) => marched,
                // Two meshes have agreed on `u`, and this one cannot afford its steps.
                Err(error)
                    if error.kind() == ErrorKind::NoSolution
                        && last_ratio * tolerance < UNRELATED =>
                {
                    return Ok(Ok(None));
                }
                Err(error) => return Ok(Err(error)),
            };
            marched.evolution.bounds = bounds.unwrap_or(marched.evolution.bounds);
            let measured = Measured::new(marched, coarser, looks);
            let (errors, sizes) = measured.in_the_end(looks, transient.schedule.uncertainty);
            let before_the_end =
                if throughout { measured.overall(looks.anywhere) / tolerance } else { 0.0 };
            last_ratio = coarser
                .map_or(f64::INFINITY, |_| errors.error_ratio(target, sizes).max(before_the_end));
            (spent, aim.share) = (spent + measured.marched.work, TIGHTENING * aim.share);
            let is_early = measured.marched.evolution.is_too_early(measured.size());
            let is_last = draft || coarser.is_some() && (is_early || spent > MOST_BUDGETS * budget);
            let (by_cell, errors) = (measured.by_cell.clone(), errors.relative(sizes));
            Ok(Ok(Some(Trial {
                result: measured,
                error_ratio: last_ratio,
                by_cell,
                errors,
                is_last,
            })))
        };
        let found = or_refuse!(refine(executor, &transient.posed, (first, POLICY), solve).await?);
        Ok(found.ok_or_else(|| {
            Error::new(
                ErrorKind::Domain,
                "the domain is too intricate to follow u in time; simplify it",
            )
        }))
    }
}
