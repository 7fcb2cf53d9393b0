//! Grows a Krylov space on one mesh, until `u` in time no longer changes with it.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind, Warning, brief};
use gfnet_elements::Form;
use gfnet_problem::Problem;

use super::bdf::{Ending, Equations, History, relaxed};
use super::enrichment::{OF_A_LOOK, enrich};
use super::evolution::{Course, Evolution, Lifting, Modal, Motion};
use super::feedback::{Coupled, Feedback};
use super::initial::Remainder;
use super::inverse::{Inverse, NOISE};
use super::krylov::Krylov;
use super::reaction::TIME;
use super::transient::{Meshed, Transient};
use crate::executor::{Executor, Outcome, or_refuse};
use gfnet_elements::dense::{add, add_times, dot, dots};

/// The feedback is looked at so many times in each round.
const LOOKS: usize = 16;
/// Changes that shrink more slowly than by this ratio are taken to shrink by it.
const SLOWEST: f64 = 0.75;
/// Changes that shrink more slowly than by this ratio have stalled, if they are within the next
/// multiple of what the mesh leaves.
const STALLED: f64 = 0.5;
const OF_THE_MESH: f64 = 1.5;
/// A field is still losing its roughness if two checks take that down to this share.
const SMOOTHING: f64 = 0.8;
/// Larger changes may be the space's own roughness, until it has a vector for so many nodes.
const COARSE: f64 = 3e-3;
const NODES_EACH: usize = 10;
/// A step in time may err by this share of what the whole may.
const OF_A_STEP: f64 = 0.02;
/// A rate takes about as long as reading so many numbers: for each number of the vectors, and
/// for each sample.
const RATE_WORK: [f64; 2] = [3.0, 150.0];
/// Two spaces agree on when `u` blows up if within this share.
const SAME_END: f64 = 2e-3;

#[derive(Clone, Copy)]
pub(crate) struct Aim<'a> {
    /// When `u` is looked at, in order.
    pub times: &'a [f64],
    /// The relative error wanted, and the work that it is worth.
    pub share: f64,
    pub budget: f64,
}

pub(crate) struct Marched {
    pub evolution: Evolution,
    /// For each of the aim's times, the root mean square of what the space and the steps leave.
    pub errors: Vec<f64>,
    /// The share of the data that could not be resolved, and where.
    pub uncertainty: f64,
    pub warnings: Vec<Warning>,
    pub work: f64,
}

fn no_solution(history: &History) -> Error {
    let time = brief(format!("{:.2e}", history.end()).parse().unwrap_or(0.0));
    let message = match history.ending {
        Ending::Undefined => format!(
            "f has no value for the u of about t = {time}; guard it, as in sqrt(max(u, 0)), or ask \
             for an earlier time"
        ),
        Ending::TooManySteps => format!(
            "u changes too often to be followed past t = {time}; ask for an earlier time, or a \
             larger tolerance"
        ),
        _ => format!("u blows up at about t = {time}; ask for an earlier time, or weaken f"),
    };
    Error::new(ErrorKind::NoSolution, message)
}

impl Transient<'_> {
    pub async fn march<E: Executor>(
        &self,
        executor: &E,
        (form, problem): (&Arc<Form>, &Problem),
        aim: Aim<'_>,
    ) -> Outcome<Marched, E> {
        let (domain, mass, schedule) = (problem.domain(), form.mass(), &self.schedule);
        let coupling = (&self.posed, self.reaction.as_ref());
        let feedback = or_refuse!(Feedback::new((form, domain), coupling, schedule.end()));
        let inverse = or_refuse!(Inverse::on(
            problem,
            form.clone(),
            &self.posed.bind(TIME, feedback.reference)
        ));
        let mut krylov = Krylov::new(&inverse);
        let Meshed { steady, weighted, residuals, start, velocity, uncertainty, warnings } =
            or_refuse!(self.meshed(&mut krylov, (aim.times[0], aim.share)));
        let mut lifting = Lifting { schedule: schedule.clone(), steady, within: Vec::new() };
        let (mut last, mut last_change, mut last_end) =
            (Vec::<Vec<f64>>::new(), f64::INFINITY, 0.0);
        let mut roughness = [f64::INFINITY; 2];
        let (course, errors) = loop {
            krylov.grow(executor, 0).await?;
            let too_large = || Error::new(ErrorKind::Data, "u is not finite; scale the data down");
            let eigen = or_refuse!(krylov.ritz_pairs().ok_or_else(too_large));
            let tested = |functional: &Vec<f64>| dots(&krylov.vectors, functional);
            lifting.within = weighted.iter().map(tested).collect();
            let mut forces: Vec<_> = residuals.iter().map(tested).collect();
            forces
                .iter_mut()
                .zip(&lifting.within)
                .for_each(|(own, within)| add(own, &krylov.stiffen(within)));
            let first = tested(&start);
            let course = if feedback.is_idle() {
                let velocity = velocity.as_ref().map(tested);
                Course::Modal(Modal::new(eigen, (schedule, &forces), (&first, velocity.as_deref())))
            } else {
                let coupled = Coupled {
                    krylov: &krylov,
                    feedback: &feedback,
                    lifting: &lifting,
                    forces: &forces,
                };
                let reach = |span: &[f64]| {
                    let rate = coupled.rate(span[0].midpoint(span[1]), &first)?;
                    let change = relaxed(&eigen, (span[1] - span[0]).recip(), &rate);
                    Some(dot(&change, &change).sqrt())
                };
                let expected = schedule.ends.windows(2).filter_map(reach).fold(0.0, f64::max);
                let each = RATE_WORK[0] * (krylov.len() * form.nodes()) as f64
                    + RATE_WORK[1] * mass.points.len() as f64;
                let limits = (OF_A_STEP * aim.share, (4.0 * aim.budget / each) as usize);
                let history = History::new(
                    executor,
                    (&coupled, eigen),
                    (first, expected),
                    &schedule.ends,
                    limits,
                )
                .await?;
                krylov.work += each * history.evaluations as f64;
                Course::Stepped(history)
            };
            let field = |krylov: &Krylov, time: f64| {
                lifting.field(
                    &krylov.vectors,
                    &schedule.at(time),
                    course.at(schedule, time),
                    form.nodes(),
                )
            };
            let fields: Vec<_> = aim.times.iter().map(|&time| field(&krylov, time)).collect();
            let sizes: Vec<_> = fields.iter().map(|u| mass.rms(u)).collect();
            let apart = |(k, u): (usize, &Vec<f64>)| {
                let mut change = u.clone();
                last.get(k).inspect(|last| add_times(&mut change, -1.0, last));
                mass.rms(&change)
            };
            let changes: Vec<_> = fields.iter().enumerate().map(apart).collect();
            let change = relative(&changes, &sizes);
            let ratio = (change / last_change).min(SLOWEST);
            let mean = |u: &Vec<f64>| form.in_the_mean(&form.missed_in_l2(u)).iter().sum::<f64>();
            let of_mesh = relative(&Vec::from_iter(fields.iter().map(mean)), &sizes).max(NOISE);
            // Past this, further vectors only stir what the mesh leaves.
            let is_fair = change < COARSE || krylov.len() * NODES_EACH > form.nodes();
            // The first instants of heat converge slowly, and their roughness with them.
            let is_smoothing = velocity.is_none() && of_mesh < SMOOTHING * roughness[0];
            let is_stirring =
                ratio > STALLED && change <= OF_THE_MESH * of_mesh && is_fair && !is_smoothing;
            roughness = [roughness[1], of_mesh];
            let factor = if is_stirring { 2.0 } else { (ratio / (1.0 - ratio)).max(1.0) };
            let allowed = aim.share.max(OF_A_LOOK * of_mesh.min(COARSE));
            let is_done = !last.is_empty() && (is_stirring || factor * change <= allowed)
                || !krylov.can_grow(aim.budget);
            let mut of_steps = 0.0;
            if let Course::Stepped(history) = &course {
                if history.ending != Ending::Reached {
                    let is_sure = (history.end() - last_end).abs() <= SAME_END * history.end();
                    if is_sure || is_done || history.ending == Ending::TooManySteps {
                        return Ok(Err(no_solution(history)));
                    }
                }
                (last_end, of_steps) =
                    (history.end(), OF_A_STEP * aim.share * (history.times.len() as f64).sqrt());
                if !is_done {
                    let every =
                        history.times.iter().rev().step_by(history.times.len().div_ceil(LOOKS));
                    let evenly = (1..LOOKS).map(|k| history.end() * k as f64 / LOOKS as f64);
                    let looks =
                        every.copied().chain(evenly).map(|time| (time, field(&krylov, time)));
                    let looks = looks.collect();
                    enrich(executor, &mut krylov, &feedback, looks, (allowed, schedule.end()))
                        .await?;
                }
            }
            if is_done {
                let error = |(change, size): (&f64, &f64)| (factor * change).hypot(of_steps * size);
                break (course, changes.iter().zip(&sizes).map(error).collect());
            }
            (last_change, last) = (if last.is_empty() { f64::INFINITY } else { change }, fields);
        };
        let mut evolution = Evolution {
            motion: if velocity.is_some() { Motion::Wave } else { Motion::Heat },
            form: form.clone(),
            system: inverse.system.clone(),
            vectors: krylov.vectors,
            lifting,
            course,
            remainder: Remainder::default(),
            bounds: [f64::NEG_INFINITY, f64::INFINITY],
        };
        evolution.remainder = Remainder::new(form, problem, &self.initial, evolution.held(0.0));
        Ok(Ok(Marched { evolution, errors, uncertainty, warnings, work: krylov.work }))
    }
}

/// Errors at some times, relative to the sizes there: the worse of all together and the last. That
/// may be near a zero of `u`, so it has a share of the size before it too.
fn relative(errors: &[f64], sizes: &[f64]) -> f64 {
    const OF_THE_LAST_BUT_ONE: f64 = 0.1;
    let norm = |values: &[f64]| values.iter().copied().fold(0.0, f64::hypot);
    let (&[.., error], &[.., before, size]) = (errors, sizes) else { return f64::INFINITY };
    let last = error / size.max(OF_THE_LAST_BUT_ONE * before).max(f64::MIN_POSITIVE);
    last.max(norm(errors) / norm(sizes).max(f64::MIN_POSITIVE))
}
