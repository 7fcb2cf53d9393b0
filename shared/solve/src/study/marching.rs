//! Grows a Krylov space on one mesh, until `u` in time no longer changes with it.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind, Warning, brief};
use gfnet_formula::Formula;
use gfnet_geometry::{Domain, Station};
use gfnet_green::model::Model;

use super::bdf::{Ending, Equations, History, relaxed};
use super::evolution::{Course, Evolution, Lifting, Modal, Motion};
use super::feedback::{Coupled, Feedback};
use super::initial::{Remainder, eigenvalues};
use super::krylov::Krylov;
use super::reaction::{Reaction, TIME};
use super::schedule::Schedule;
use crate::conditions::Posed;
use crate::executor::{Executor, Outcome, or_refuse};
use crate::quadrature::{Data, Function};
use crate::ritz::dense::{add, add_combination, add_times, dot, dots};
use crate::ritz::{Care, Inverse, Loads, Ritz};

/// Initial values and sources are projected to this share, and what only seeds the space to the
/// next.
const EXACTLY: f64 = 1e-10;
const ROUGHLY: f64 = 1e-3;
/// So many of the snapshots' sources join the space as they are, for the first instants.
const RAW_SOURCES: usize = 4;
/// A time is brief until waves of the size of a cell have aged this much.
const BRIEF: f64 = 10.0;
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
/// A part under this share of an error is not worth a look.
const OF_A_LOOK: f64 = 0.2;
/// A step in time may err by this share of what the whole may.
const OF_A_STEP: f64 = 0.02;
/// A rate takes about as long as so many numbers of a kernel: for each number of the vectors, and
/// for each sample.
const RATE_WORK: [f64; 2] = [3.0, 150.0];
/// Two spaces agree on when `u` blows up if within this share.
const SAME_END: f64 = 2e-3;

pub(crate) struct Transient<'a> {
    /// With `t` free, and `f` at `u = 0`.
    pub posed: Posed<'a>,
    pub reaction: Option<Reaction>,
    pub initial: Function<'a>,
    /// For a wave.
    pub velocity: Option<Function<'a>>,
    pub schedule: Arc<Schedule>,
}

#[derive(Clone, Copy)]
pub(crate) struct Aim<'a> {
    /// When `u` is looked at, in order.
    pub times: &'a [f64],
    /// The relative error wanted, and the work that it is worth.
    pub share: f64,
    pub budget: f64,
    pub corrected: bool,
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

/// The data on one mesh.
struct Meshed {
    /// For each snapshot, its steady solution, and what the weak form lacks of the sources' part of
    /// that. The sources then act exactly over a brief time, in which `u` stays far smaller.
    steady: Vec<Vec<f64>>,
    residuals: Vec<Vec<f64>>,
    /// `∫ u ψ` of each steady solution.
    weighted: Vec<Vec<f64>>,
    /// `∫ u ψ` at the start, and the same of `u_t`.
    start: Vec<f64>,
    velocity: Option<Vec<f64>>,
    uncertainty: f64,
    warnings: Vec<Warning>,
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
    /// Where the given values jump.
    pub fn jumps(&self, ritz: &Ritz, domain: &Domain) -> Vec<Station> {
        let loads = self.schedule.snapshots.iter().take(RAW_SOURCES).flat_map(|&time| {
            let mut posed = self.posed.bind(TIME, time);
            posed.data.f = Formula::constant(0.0).into();
            Loads::unbalanced(ritz, domain, &posed, Care::Adaptive)
        });
        loads.flat_map(|loads| loads.jump_stations(ritz)).collect()
    }

    /// Also seeds the space.
    fn meshed(
        &self,
        krylov: &mut Krylov,
        model: &Model,
        Aim { times, share, .. }: Aim,
    ) -> Result<Meshed, Error> {
        let (inverse, domain, schedule) =
            (krylov.inverse, model.problem().domain(), &self.schedule);
        let (ritz, mass) = (inverse.ritz, inverse.ritz.mass());
        let slowest = eigenvalues(ritz, model.problem()).into_iter().fold(f64::MAX, f64::min);
        let power = if self.velocity.is_some() { 2 } else { 1 };
        let is_brief = slowest * times[0].min(schedule.usual_interval()).powi(power) < BRIEF;
        let (mut uncertainty, mut warnings) = (0.0f64, Vec::<Warning>::new());
        let mut load = |posed: &Posed, name: Option<&str>| {
            let renamed = |text: String| match name {
                Some(name) => text.replacen("f ", &format!("{name} "), 1).replace(" f ", " it "),
                None => text,
            };
            let loads = Loads::unbalanced(ritz, domain, posed, Care::Adaptive);
            let loads =
                loads.map_err(|error| Error::new(error.kind(), renamed(error.to_string())))?;
            if loads.uncertainty > uncertainty {
                let renamed = |own: &Warning| Warning::new(own.kind(), renamed(own.to_string()));
                (uncertainty, warnings) =
                    (loads.uncertainty, loads.warnings.iter().map(renamed).collect());
            }
            Ok::<_, Error>(loads)
        };
        let mut functional = |function: &Function, name| {
            let data = Data { f: function.clone(), g: Formula::constant(0.0).into() };
            load(&Posed { data, h: self.posed.h.map(|_| None), ..self.posed.clone() }, Some(name))
                .map(|own| own.source)
        };
        let start = functional(&self.initial, "the initial u")?;
        let velocity = self.velocity.as_ref().map(|own| functional(own, "the initial velocity"));
        let velocity = velocity.transpose()?;
        let (mut steady, mut residuals, mut seeds, mut sources) = (vec![], vec![], vec![], vec![]);
        let (mut transient, mut layer) = (vec![0.0; ritz.nodes()], vec![0.0; ritz.nodes()]);
        for (&time, factor) in schedule.snapshots.iter().zip(schedule.at(0.0)) {
            let loads = load(&self.posed.bind(TIME, time), None)?;
            let ([of_sources, of_given], mut residual) = (inverse.of_loads(&loads), loads.gains());
            add_times(&mut residual, -1.0, &inverse.forces(&of_sources));
            if !is_brief {
                // The steady solution is then better than the polynomials know, but for its level.
                let level =
                    f64::from(inverse.held.is_empty()) * residual.iter().sum::<f64>() / mass.area;
                residual = mass.apply(&vec![level; ritz.nodes()]);
            }
            add_times(&mut transient, -factor, &of_sources);
            add_times(&mut layer, -factor, &of_given);
            // Only a field that is zero where `u` is given may join the space.
            seeds.push(of_sources.clone());
            seeds.extend(schedule.varies.then(|| inverse.of_field(&of_given)));
            sources.extend(
                (is_brief && steady.len() < RAW_SOURCES)
                    .then(|| inverse.project(&loads.source, EXACTLY)),
            );
            krylov.work += 3.0 * inverse.cost();
            steady.push(of_sources.iter().zip(of_given).map(|(a, b)| a + b).collect());
            residuals.push(residual);
        }
        let weighted: Vec<_> = steady.iter().map(|u: &Vec<f64>| mass.apply(u)).collect();
        let mut rest = mass.apply(&layer);
        add(&mut rest, &start);
        add(&mut transient, &inverse.project(&rest, EXACTLY));
        let moving = velocity.iter().map(|own| {
            let mut rest = own.clone();
            add_combination(
                &mut rest,
                &Vec::from_iter(schedule.rates(0.0).iter().map(|rate| -rate)),
                &weighted,
            );
            inverse.project(&rest, EXACTLY)
        });
        for seed in [transient].into_iter().chain(moving).chain(seeds) {
            let whole = mass.rms(&seed);
            if krylov.add(seed).is_some_and(|new| new > share * whole) {
                krylov.start_chain();
            }
        }
        // They need no chains, since `K` takes each to a seed.
        sources.into_iter().for_each(|source| _ = krylov.add(source));
        Ok(Meshed { steady, weighted, residuals, start, velocity, uncertainty, warnings })
    }

    /// On a mesh whose kernel is built.
    pub async fn march<E: Executor>(
        &self,
        executor: &E,
        (ritz, model): (&Arc<Ritz>, &Model),
        aim: Aim<'_>,
    ) -> Outcome<Marched, E> {
        let (domain, mass, schedule) = (model.problem().domain(), ritz.mass(), &self.schedule);
        let coupling = (&self.posed, self.reaction.as_ref());
        let feedback = or_refuse!(Feedback::new((ritz, domain), coupling, schedule.end()));
        let mut kinds = self.posed.bind(TIME, feedback.reference);
        kinds.data = Data::new(Formula::constant(0.0), Formula::constant(0.0));
        let loads = Arc::new(or_refuse!(Loads::unbalanced(ritz, domain, &kinds, Care::Glance)));
        let inverse =
            or_refuse!(Inverse::new(executor, (ritz, model), &loads, aim.corrected).await?);
        let mut krylov = Krylov::new(&inverse);
        let Meshed { steady, weighted, residuals, start, velocity, uncertainty, warnings } =
            or_refuse!(self.meshed(&mut krylov, model, aim));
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
                let each = RATE_WORK[0] * (krylov.len() * ritz.nodes()) as f64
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
                    ritz.nodes(),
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
            let mean = |u: &Vec<f64>| ritz.in_the_mean(&ritz.missed_in_l2(u).0).iter().sum::<f64>();
            let of_mesh =
                relative(&Vec::from_iter(fields.iter().map(mean)), &sizes).max(inverse.noise());
            // Past this, further vectors only stir what the mesh leaves.
            let is_fair = change < COARSE || krylov.len() * NODES_EACH > ritz.nodes();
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
            ritz: ritz.clone(),
            loads: loads.clone(),
            vectors: krylov.vectors,
            lifting,
            course,
            remainder: Remainder::default(),
            bounds: [f64::NEG_INFINITY, f64::INFINITY],
        };
        evolution.remainder =
            Remainder::new(ritz, model.problem(), &self.initial, evolution.held(0.0));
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

/// Adds what the feedback drives at some times and the space lacks, worst first, down to this share
/// of `u`.
async fn enrich<E: Executor>(
    executor: &E,
    krylov: &mut Krylov<'_>,
    feedback: &Feedback<'_>,
    looks: Vec<(f64, Vec<f64>)>,
    (allowed, end): (f64, f64),
) -> Result<(), E::Stop> {
    let (inverse, mut candidates) = (krylov.inverse, Vec::new());
    let mass = inverse.ritz.mass();
    let largest = looks.iter().map(|look| mass.rms(&look.1)).fold(f64::MIN_POSITIVE, f64::max);
    for (index, (time, u)) in looks.iter().enumerate() {
        let Some(source) = feedback.source(*time, u) else { continue };
        let size = mass.rms(u).max(ROUGHLY * largest);
        // The steady response, and the source itself, which is all there is while `u` has no time to spread.
        let steady = inverse.of_samples(&source, &feedback.inflow(*time)(u));
        let noise = inverse.noise() * mass.rms(&steady) / size;
        for (mut field, is_raw) in
            [(steady, false), (inverse.project(&mass.test(&source), ROUGHLY), true)]
        {
            field.iter_mut().for_each(|value| *value /= size);
            krylov.deflate(&mut field, 0);
            let square = dot(&field, &mass.apply(&field)).max(f64::MIN_POSITIVE);
            let eigenvalue = dot(&field, &inverse.forces(&field)) / square;
            let effect = if is_raw { 1.0 } else { eigenvalue } / (eigenvalue + end.recip());
            candidates.push((field, effect, if is_raw { 0.0 } else { noise }));
        }
        krylov.work += 2.0 * inverse.cost();
        executor.pause(index as f32 / looks.len() as f32).await?;
    }
    loop {
        let effects =
            candidates.iter().map(|(field, effect, noise)| effect * (mass.rms(field) - noise));
        let worst = effects.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((index, _)) = worst.filter(|worst| worst.1 > OF_A_LOOK * allowed) else {
            return Ok(());
        };
        if krylov.add(candidates.swap_remove(index).0).is_some() {
            krylov.start_chain();
            candidates.iter_mut().for_each(|own| krylov.deflate(&mut own.0, krylov.len() - 1));
        }
    }
}
