//! Modes, heat and waves: what a job sends, and in which order. A solution serves every mode or
//! moment, so stepping and playing cost a picture each.

mod solved;

use std::rc::Rc;

use gfnet_formula::Formula;
use gfnet_geometry::Place;
use gfnet_scene::Point;
use gfnet_scene::inputs::Study;
use gfnet_scene::protocol::{Clock, Job, Reading, Reply, Table, sentence};
use gfnet_scene::scene::Layer;
use gfnet_solve::solver::{Goal, MOST_MODES, Statement, Timed, Watched};
use solved::Solved;
use wasm_split_helpers::wasm_split;

use crate::channel::Stop;
use crate::device::Device;
use crate::edges::Edges;
use crate::grid::{Field, Grid, Quality};
use crate::lazy::Loaded;
use crate::picture;
use crate::task::Work;

/// Modes are found so many at a time, or twice as many, and so on.
const MODES: usize = 6;
/// No picture shows a smaller error than these: of an eigenvalue, of heat, and of a wave.
const FLOORS: [f64; 3] = [1e-4, 3e-4, 2e-3];
/// A draft aims at this relative error.
const DRAFT_FLOOR: f64 = 3e-2;
/// A draft may keep a newer job waiting for so many milliseconds.
const DRAFTING: f64 = 600.0;
/// The steps in time are chosen for so many even moments.
const MOMENTS: u32 = 32;
/// Milliseconds without a new job after which a gesture is taken to have paused.
const DEBOUNCE: i32 = 120;

#[derive(Clone, Copy)]
pub enum Output {
    Screen,
    Figure,
    Table(Table),
}

/// What was last solved. It is opaque, so that its code is no part of the first download.
#[derive(Default)]
pub struct Studies {
    known: Option<Box<dyn std::any::Any>>,
    /// Whether the page still has what this last sent.
    is_shown: bool,
}

struct Known {
    study: Study,
    problem: Timed<'static>,
    solved: Solved,
    grid: Rc<Grid>,
    /// The page's picture, and the probe of its findings.
    shown: Option<(Job, Quality)>,
    told: Option<Point>,
}

impl Studies {
    /// The page goes on to a steady problem.
    pub fn leave(&mut self) {
        self.is_shown = false;
    }
}

/// Returns the warnings.
#[wasm_split(studies, fallible)]
pub fn study<'a>(
    studies: &'a mut Studies,
    task: Work<'a>,
    stated: (Statement<'static>, &'a Edges),
    output: Output,
) -> Loaded<'a, Vec<String>> {
    Ok(Box::pin(run(studies, task, stated, output)))
}

async fn run(
    studies: &mut Studies,
    task @ Work { elements, device, job, parsed }: Work<'_>,
    (statement, edges): (Statement<'static>, &Edges),
    output: Output,
) -> Result<Vec<String>, Stop> {
    let (study, domain) = (job.inputs.study(), elements.problem().domain());
    let [initial, velocity] =
        parsed.start.clone().map(|own| own.unwrap_or(Formula::constant(0.0)).into());
    let mut problem =
        Timed::new(statement, (initial, (study == Study::Wave).then_some(velocity)), job.clock.end);
    parsed.damping.iter().for_each(|d| problem.damping = d.clone().into());
    let serves = |known: &&mut Known| {
        let has_mode =
            !matches!(&known.solved, Solved::Modes(modes) if modes.shapes.len() < job.mode);
        (known.study, &known.problem) == (study, &problem) && has_mode
    };
    let is_known =
        studies.known.as_mut().and_then(|own| own.downcast_mut()).filter(serves).is_some();
    let is_shown = std::mem::replace(&mut studies.is_shown, false) && is_known;
    if !is_shown {
        let laws =
            edges.laws(domain, &problem.statement, &elements.pose_study(&problem.statement)?);
        device.channel.post(Reply::Laws(laws));
    }
    if !is_known {
        // Materials and layers make a solve too slow to follow a gesture.
        if matches!(output, Output::Screen)
            && (elements.problem().obstacle().is_some() || job.outline.is_some())
        {
            let draft =
                device.channel.insist(DRAFTING, Known::new(task, problem.clone(), true)).await?;
            draft.draw(task, Quality::Draft, false)?;
            device.channel.debounce(DEBOUNCE / 2).await?;
        }
        studies.known = Some(Box::new(Known::new(task, problem, false).await?));
    }
    let known: &mut Known =
        studies.known.as_mut().and_then(|own| own.downcast_mut()).ok_or(Stop::Superseded)?;
    studies.is_shown = true;
    if !is_shown {
        (known.shown, known.told) = (None, None);
    }
    let finest = Quality::finest(job.window, domain.bounds());
    match output {
        Output::Table(table) => task.post_table(&known.field(job, Quality::Draft)?, table),
        Output::Figure => known.draw(task, finest, true)?,
        Output::Screen => {
            known.show(task, Quality::Draft)?;
            if !job.clock.is_running {
                // A solve that no newer job has cut short was pause enough.
                device.channel.debounce(if is_known { DEBOUNCE } else { 0 }).await?;
                known.show(task, finest)?;
            }
        }
    }
    let outside = (domain.locate(job.probe) == Place::Outside)
        .then(|| "The probe is outside the domain.".into());
    Ok(known
        .solved
        .warnings()
        .map(|warning| sentence(&warning.to_string()))
        .chain(outside)
        .collect())
}

impl Known {
    async fn new(
        Work { elements, device, job, .. }: Work<'_>,
        problem: Timed<'static>,
        is_draft: bool,
    ) -> Result<Self, Stop> {
        let (study, cpu) = (job.inputs.study(), Device::cpu(&device.channel));
        let floor = FLOORS[usize::from(study.is_timed()) + usize::from(study == Study::Wave)];
        let goal = Goal { floor: if is_draft { DRAFT_FLOOR } else { floor }, ..Goal::default() };
        let (space, solved) = if study == Study::Modes {
            let count = (MODES * job.mode.div_ceil(MODES).next_power_of_two()).min(MOST_MODES);
            let modes = elements.modes(&cpu, &problem.statement, count, goal).await??;
            (modes.space.clone(), Solved::Modes(modes))
        } else {
            let times = Vec::from_iter(
                (1..MOMENTS).map(|k| problem.end * f64::from(k) / f64::from(MOMENTS)),
            );
            let watched = Watched {
                anywhere: true,
                times: &times,
                throughout: !is_draft,
                at_any_time: true,
                is_live: true,
                ..Watched::default()
            };
            let evolved = elements.evolve(&cpu, &problem, watched, goal).await??;
            let (space, range) = (evolved.evolution.space().clone(), evolved.evolution.range());
            (space, Solved::Timed(evolved.into(), range))
        };
        Ok(Self { study, problem, solved, grid: Grid::new(space), shown: None, told: None })
    }

    fn field(&self, job: &Job, quality: Quality) -> Result<Field, Stop> {
        let laid = self.grid.laid(quality);
        let field = Field {
            mesh: laid.mesh.clone(),
            values: self.solved.values(job, &laid.lattice),
            singular: false,
        };
        field.check().map(|()| field)
    }

    fn draw(
        &self,
        task @ Work { elements, job, .. }: Work,
        quality: Quality,
        is_figure: bool,
    ) -> Result<(), Stop> {
        let ranged = Job { range: job.range.or_else(|| self.solved.range(job)), ..job.clone() };
        let field = self.field(job, quality)?;
        let (mut picture, rgba, pixels) =
            picture::render(elements.problem(), &ranged, &field, (quality, is_figure));
        (picture.symbol, picture.borders) =
            (self.solved.symbol(job), picture::borders(elements.problem()));
        if job.camera.is_none() && job.layers.contains(&Layer::Mesh) {
            picture.mesh = self.grid.space.edges();
        }
        task.post_picture((picture, rgba, pixels), is_figure);
        Ok(())
    }

    /// Sends what the page lacks. A picture is never replaced by a rougher one of the same.
    fn show(
        &mut self,
        task @ Work { elements, device, job, .. }: Work,
        quality: Quality,
    ) -> Result<(), Stop> {
        let probe = if job.show.follows_probe() { job.probe } else { [0.0; 2] };
        let subject = Job { probe, clock: Clock { is_running: false, ..job.clock }, ..job.clone() };
        let is_current = |shown: &(Job, Quality)| {
            shown.0 == subject && (shown.1 == quality || !quality.is_finished())
        };
        if !self.shown.as_ref().is_some_and(is_current) {
            self.draw(task, quality, false)?;
            self.shown = Some((subject, quality));
        }
        let is_within = elements.problem().domain().locate(job.probe) != Place::Outside;
        let reading = if is_within { self.solved.reading(job) } else { Reading::default() };
        let findings = (self.told.replace(job.probe) != Some(job.probe))
            .then(|| self.solved.findings(is_within.then_some(job.probe)));
        device.channel.post(Reply::Reading(reading));
        findings.into_iter().for_each(|own| device.channel.post(Reply::Found(own.into())));
        Ok(())
    }
}
