//! Heat and waves under the loop that refines: which meshes and steps they get, and the answer.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind};
use gfnet_elements::conditions::Posed;
use gfnet_elements::data::TIME;
use gfnet_elements::{Care, Pair};
use gfnet_quadrature::Value;

use super::evolution::Evolution;
use super::march::{Control, Marched};
use super::pace::Pace;
use super::schedule::Schedule;
use super::timed::{Timed, Transient};
use super::verdict::{Looks, Verdict, thinned};
use crate::answer::{Answer, WORST};
use crate::by_elements::{ElementSolver, Layout};
use crate::check_points::{CheckPoints, is_given, on_a_slit};
use crate::executor::{Executor, Outcome, or_refuse};
use crate::goal::{Engine, Goal, Target, USUAL_TOLERANCE, Wanted};
use crate::judgement::Judgement;
use crate::refine::{Plan, Trial, refine};

/// The default tolerance is taken to be no finer than this, for heat and for a wave.
const FLOORS: [f64; 2] = [2e-5, USUAL_TOLERANCE];
/// The complex factors of a mesh of so many nodes take about 300 MB.
const MOST_UNKNOWNS: usize = 70_000;
/// The meshes of one study share this much work, in unknowns summed over all solves. It is some seconds.
const WORK: f64 = 8e6;
/// The first mesh may take this many times more, and so may a tolerance that was named.
const PATIENCE: f64 = 10.0;
/// A live picture gets all that work while its error is over this. Below, it gets less in proportion, but no
/// less than the next fraction.
const GLARING: f64 = 0.1;
const LIVE_WORK: f64 = 0.15;
/// Gradients and totals decide on the mesh at so many of the times.
const DETAILED_LOOKS: usize = 5;

/// Where and when `u` is wanted.
#[derive(Clone, Copy, Default)]
pub struct Watched<'a> {
    /// The points, and whether gradients and totals are wanted.
    pub wanted: Wanted<'a>,
    /// Whether `u` is wanted at any other points.
    pub anywhere: bool,
    /// The times before the end at which it is wanted, in order.
    pub times: &'a [f64],
    /// Whether the tolerance holds for those times too. If not, only the steps are chosen for them.
    pub throughout: bool,
    /// Whether it may be asked for between those times.
    pub at_any_time: bool,
    /// Whether someone is waiting for a picture of it.
    pub is_live: bool,
}

pub struct Evolved {
    pub evolution: Evolution,
    /// The verdict on the watched points at the end, or on the whole domain if there are none. Its relative
    /// error covers the other times too, if the tolerance holds for them.
    pub answer: Answer,
    /// The same at each of the times, if gradients or totals are wanted.
    pub frames: Vec<Answer>,
    /// The estimated error of a value at the times that were watched.
    pub series_error: f64,
    /// The same in relative l2 over the whole domain.
    pub field_error: f64,
}

/// What one mesh gave.
struct Found<'a> {
    pair: Arc<Pair>,
    marched: Marched<'a>,
    verdict: Verdict,
}

impl ElementSolver {
    /// The points at which an error is measured: a sample of them all, and of those that a layer may reach.
    fn check_points(&self, transient: &Transient, points: &[[f64; 2]], time: f64) -> Vec<[f64; 2]> {
        let is_free = |&k: &usize| {
            !is_given(self.domain(), &transient.posed, points[k])
                && transient.timed.sources.iter().all(|s| s.0 != points[k])
        };
        let CheckPoints { indices, rest, .. } = CheckPoints::new(
            self.domain(),
            points,
            &Vec::from_iter((0..points.len()).filter(is_free)),
        );
        let in_layers = rest.into_iter().filter(|&k| transient.is_near_a_layer(points[k], time));
        let more = CheckPoints::new(self.domain(), points, &Vec::from_iter(in_layers)).indices;
        indices.into_iter().chain(more).map(|k| points[k]).collect()
    }

    /// Adds the gradients and the totals at one time to an answer.
    fn add_details(
        &self,
        answer: &mut Answer,
        (found, schedule, time): (&Found, &Schedule, f64),
        (wanted, goal): (Wanted, Goal),
        judgement: Option<&mut Judgement>,
    ) -> Result<(), Error> {
        let mut solution = found.marched.solution((&found.pair, schedule), time)?;
        let posed = found.marched.fine.stepper.forcing.posed_at(time)?;
        solution.has_duals =
            judgement.is_some() && found.marched.fine.history[0].velocity.is_none();
        self.add_wanted(
            answer,
            (&solution, &posed),
            (wanted, goal),
            judgement.unwrap_or(&mut Judgement::default()),
        );
        Ok(())
    }

    /// `u` from its initial values up to the end of its time.
    pub async fn evolve<E: Executor>(
        &self,
        executor: &E,
        timed: &Timed<'_>,
        watched: Watched<'_>,
        goal: Goal,
    ) -> Outcome<Evolved, E> {
        let note =
            or_refuse!(goal.without_green("it is the Green's function of the steady problem"));
        let (transient, end) = (or_refuse!(Transient::new(self, timed)), timed.end);
        let goal = Goal { floor: goal.floor.max(FLOORS[usize::from(transient.is_wave())]), ..goal };
        let (target, wanted) = (self.target(goal), watched.wanted);
        let times = Vec::from_iter(
            watched.times.iter().copied().filter(|&time| 0.0 < time && time < end).chain([end]),
        );
        let held = if watched.throughout { &times[..] } else { &[end] };
        let points = self.check_points(&transient, wanted.points, held[0]);
        let has_details = wanted.totals || wanted.gradient;
        let looks = Looks {
            points: &points,
            anywhere: watched.anywhere || points.is_empty() && !wanted.totals,
            times: held,
        };

        let posed = Posed {
            guess: Some(transient.timed.initial.clone()),
            ..transient.posed.bind(TIME, end)
        };
        let mut layout = Layout {
            has_names: wanted.totals,
            has_waves: false,
            ..Layout::for_tolerance(target.tolerance.max(1e-8))
        };
        let coarsest = or_refuse!(self.base_mesh(&posed, &layout));
        let schedule = Schedule::new(&transient, &coarsest);
        layout.foci =
            transient.foci((&coarsest, layout.degree), &schedule, (&points, looks.anywhere), held);
        let first = or_refuse!(self.plan_on(coarsest, &posed, &layout));

        let (budget, mut spent) = (WORK * if target.is_explicit { PATIENCE } else { 1.0 }, 0.0);
        let (mut pace, care) = (
            Pace::new(target.tolerance, transient.is_wave()),
            Care::Adaptive(1e2 * target.tolerance),
        );
        let (keeps_all, most_work) = (watched.at_any_time, PATIENCE * WORK);
        let mut control = Control {
            times: &times,
            keeps_all,
            tolerance: pace.tolerance(),
            drift: pace.drift(),
            last_rate: f64::INFINITY,
            first: end / 4.0,
            most_work,
        };
        let solve = async |plan: &Plan| {
            let shift = end.powi(if transient.is_wave() { -2 } else { -1 });
            let pair = Arc::new(or_refuse!(Pair::new(
                self.problem(),
                &plan.mesh,
                (plan.degree, shift),
                Some(&posed)
            )));
            let marched =
                Marched::new(executor, (&transient, care), (&pair, &schedule), control).await?;
            let Some(marched) = or_refuse!(marched) else { return Ok(Ok(None)) };
            let mut judgement = Judgement::default();
            let verdict = marched.judge(
                or_refuse!(marched.solution((&pair, &schedule), end)),
                looks,
                target,
                &mut judgement,
            );
            let mut found = Found { pair, marched, verdict };
            for &time in thinned(held, DETAILED_LOOKS).iter().filter(|_| has_details) {
                let mut scratch = Answer::exact(Engine::Elements, Vec::new());
                or_refuse!(self.add_details(
                    &mut scratch,
                    (&found, &schedule, time),
                    (wanted, goal),
                    Some(&mut judgement)
                ));
            }
            pace.follow(judgement.error_ratio, found.verdict.field_error);
            (control.tolerance, control.drift) = (pace.tolerance(), pace.drift());
            (control.last_rate, spent) = (found.verdict.rate, spent + found.marched.work());
            let least = if watched.is_live { LIVE_WORK } else { 1.0 };
            let work_left =
                budget * (found.verdict.field_error / GLARING).clamp(least, 1.0) - spent;
            (control.first, control.most_work) = (found.marched.first, 2.0 * work_left);
            // The steps grow in number as the cells shrink, so the work grows as the unknowns to the power 3/2.
            let room = plan.unknowns() as f64 * (work_left / found.marched.work()).powf(2.0 / 3.0);
            found.marched.fine.stepper.forget_factors();
            found.marched.coarse.stepper.forget_factors();
            Ok(Ok(Some(Trial { result: found, judgement, room: MOST_UNKNOWNS.min(room as usize) })))
        };
        let Some(found) =
            or_refuse!(refine(executor, &posed, (first, Engine::Elements), solve).await?)
        else {
            let message =
                "u changes too quickly to be followed for so long; end sooner, or ask for less";
            return Ok(Err(Error::new(ErrorKind::Input, message)));
        };

        let mut answer =
            or_refuse!(self.answer_in_time(&found, (&schedule, end), (wanted, goal), target));
        answer.warnings.extend(transient.posed.warnings.iter().cloned().chain(note));
        answer.warnings.extend(on_a_slit(self.domain(), &points));
        let mut frames = Vec::new();
        for &time in watched.times.iter().filter(|_| has_details) {
            let frame = frames.push_mut(Answer::exact(Engine::Elements, Vec::new()));
            or_refuse!(self.add_details(frame, (&found, &schedule, time), (wanted, goal), None));
            // Where the start does not fit the boundary, the first flux is infinite, and no mesh shows it.
            for totals in frame.totals.iter_mut().filter(|_| time == 0.0) {
                let fluxes = totals.flux.iter_mut().map(|flux| (&mut flux.1, totals.scales[2]));
                let all = fluxes.chain([(&mut totals.energy, totals.scales[1])]);
                all.filter(|(total, scale)| total.error > scale / 30.0)
                    .for_each(|(total, _)| total.value = f64::NAN);
            }
            executor.pause((time / end) as f32).await?;
        }
        let Found { pair, marched, verdict: Verdict { series, field_error, .. } } = found;
        let evolution = Evolution::new(
            &transient,
            marched,
            (pair.fine.clone(), pair.shift),
            self.boundary().domain.clone(),
        );
        let values = evolution.series(wanted.points, &[end]).remove(0);
        answer.values =
            values.into_iter().map(|u| u.map(|source| Value { source, boundary: 0.0 })).collect();
        let series_error = series.map_or(answer.error, |series| series.0.total().max(answer.error));
        Ok(Ok(Evolved {
            evolution,
            answer,
            frames,
            series_error,
            field_error: field_error.min(WORST),
        }))
    }

    /// The verdict on a mesh, as an answer with no values yet.
    fn answer_in_time(
        &self,
        found: &Found,
        (schedule, end): (&Schedule, f64),
        (wanted, goal): (Wanted, Goal),
        target: Target,
    ) -> Result<Answer, Error> {
        let Verdict { end: last @ (errors, _), series, .. } = found.verdict;
        let mut warnings = found.marched.fine.stepper.forcing.roughness.borrow().1.clone();
        warnings.retain(|_| errors.data > errors.total() / 2.0);
        let mut answer = Answer::new(Engine::Elements, Vec::new(), last, target, warnings.clone());
        if let Some(series) =
            series.map(|series| Answer::new(Engine::Elements, Vec::new(), series, target, warnings))
        {
            answer.relative_error = answer.relative_error.max(series.relative_error);
            if answer.reached {
                (answer.reached, answer.warnings) = (series.reached, series.warnings);
            }
        }
        if wanted.totals || wanted.gradient {
            self.add_details(
                &mut answer,
                (found, schedule, end),
                (wanted, goal),
                Some(&mut Judgement::default()),
            )?;
        }
        Ok(answer)
    }
}
