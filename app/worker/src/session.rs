//! The work on one model: what a job sends, and in which order.

use std::rc::Rc;
use std::sync::{Arc, Weak};

use gfnet_formula::Scope;
use gfnet_geometry::Place;
use gfnet_scene::engine::{Engine, Painter};
use gfnet_scene::inputs::Study;
use gfnet_scene::protocol::{Job, Reading, Reply, Table, Totals, sentence};
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::Layer;
use gfnet_solve::field::Field;
use gfnet_solve::solver::{Detail, Solver};
use wasm_split_helpers::wasm_split;

use crate::channel::Stop;
use crate::check::{Checks, Other, Ribbon, checked_field, post_check};
use crate::compare::{Elements, edges};
use crate::device::Device;
use crate::edges::Edges;
use crate::green::Greens;
use crate::grid::{self, Quality};
use crate::lazy::{self, Loaded};
use crate::nodal::NodalSolution;
use crate::parsed::{Parsed, Reader};
use crate::picture;
use crate::posing::Posing;
use crate::quantity::{quadrature_points, view};
use crate::solution::Solutions;
use crate::studies::{Output, Studies, study};
use crate::task::{Task, said};
use crate::totals::totals;

/// Milliseconds without a new job after which a gesture is taken to have paused.
const DEBOUNCE: i32 = 90;

/// What the page's picture was made from.
struct Shown {
    subject: Job,
    /// A solution is judged after it is drawn, so only its field says whether it has changed.
    field: Weak<Field>,
    painter: Painter,
    quality: Quality,
}

pub struct Session {
    solver: Rc<Solver>,
    reader: Reader,
    /// The data that the job's formulas may call.
    pub scope: Scope,
    edges: Edges,
    /// The last steady problem, and its totals once they have been sought.
    posing: Option<Rc<Posing>>,
    totals: Option<Option<Totals>>,
    solutions: Solutions,
    greens: Greens,
    elements: Elements,
    studies: Studies,
    checks: Checks,
    shown: Option<Shown>,
    /// The last steady job.
    job: Option<Job>,
    /// Whether the page has heard how provisional networks do.
    tested: bool,
}

impl Session {
    pub fn new(solver: Rc<Solver>) -> Self {
        Self {
            solutions: Solutions::new(solver.clone()),
            edges: Edges::new(solver.model().problem().domain(), solver.elements().parts()),
            posing: None,
            totals: None,
            solver,
            reader: Reader::default(),
            scope: Scope::default(),
            greens: Greens::default(),
            elements: Elements::default(),
            studies: Studies::default(),
            checks: Checks::default(),
            shown: None,
            job: None,
            tested: false,
        }
    }

    /// For the model that has just been trained.
    pub fn helped(mut self) -> Self {
        self.solutions.kernels.is_helped = true;
        self
    }

    pub fn solver(&self) -> &Rc<Solver> {
        &self.solver
    }

    pub fn compare_with(&mut self, other: Option<Rc<Other>>) {
        self.checks.compare_with(other);
    }

    /// The same model, with nothing kept.
    pub fn afresh(&self) -> Self {
        self.solver.forget_kernels();
        Self::new(self.solver.clone())
    }

    /// Elements go on with another problem, so the page will lack all that this has sent.
    pub fn leave(&mut self) {
        (self.posing, self.shown, self.reader) = (None, None, Reader::default());
        self.studies.leave();
    }

    /// Reads a job, and finds where its conditions hold unless that is known.
    async fn pose(&mut self, device: &Device, job: &Job) -> Result<(Parsed, Rc<Posing>), Stop> {
        let (problem, known) = (self.solver.problem(), self.posing.take());
        let (parsed, statement) =
            self.reader.read(&device.channel, problem, (&job.inputs, &self.scope))?;
        let guess = parsed.guess(&statement);
        let is_same =
            |known: &Rc<Posing>| known.statement == statement && known.posed.guess == guess;
        let posing = match known.filter(is_same) {
            Some(known) => known,
            None => {
                let new = Posing::new(self.solver.elements(), statement, guess)?;
                let laws = self.edges.laws(problem.domain(), &new.statement, &new.posed);
                device.channel.post(Reply::Laws(laws));
                self.totals = None;
                Rc::new(new)
            }
        };
        Ok((parsed, self.posing.insert(posing).clone()))
    }

    /// Returns the warnings.
    pub async fn run(&mut self, device: &Device, job: &Job) -> Result<Vec<String>, Stop> {
        if job.inputs.study() != Study::Steady {
            return self.study(device, job, Output::Screen).await;
        }
        self.studies.leave();
        let solver = self.solver.clone();
        let (parsed, posing) = self.pose(device, job).await?;
        let task = Task { solver: &solver, device, job, parsed: &parsed };

        let nodal = self.solutions.quick(device, &posing, job.engine).await?;
        let needs_green = job.show.follows_probe() || task.sources_beside(&nodal).next().is_some();
        let draft = if needs_green { Quality::Rough } else { Quality::Draft };
        if self.shown.as_ref().is_none_or(|shown| shown.subject != subject(job)) {
            self.show(task, &nodal, draft).await?;
        }
        let glance = task.interpolated(&nodal);
        if solver.is_provisional() {
            device.channel.post(Reply::Reading(Reading { error: f64::NAN, ..glance }));
            let is_new = !std::mem::replace(&mut self.tested, true);
            let error = is_new.then(|| self.solutions.test()).flatten();
            error.into_iter().for_each(|error| device.channel.post(Reply::Tested(error)));
            return Ok(Vec::new());
        }
        device.channel.post(Reply::Reading(glance));
        // A job that follows another may be one step of a gesture. A model that has just been trained
        // gets the same job twice, and the user has waited long enough.
        let previous = self.job.replace(job.clone());
        if !self.solutions.kernels.is_helped || previous.is_some_and(|own| own != *job) {
            self.solutions.advance(device, &posing, job.engine).await?;
            device.channel.debounce(DEBOUNCE).await?;
        }
        lazy::run(refine(self, task, &posing, (&nodal, draft))).await
    }

    async fn study(
        &mut self,
        device: &Device,
        job: &Job,
        output: Output,
    ) -> Result<Vec<String>, Stop> {
        (self.posing, self.shown) = (None, None);
        let (solver, problem) = (&*self.solver, self.solver.model().problem());
        let (parsed, statement) =
            self.reader.read(&device.channel, problem, (&job.inputs, &self.scope))?;
        let task = Task { solver, device, job, parsed: &parsed };
        lazy::run(study(&mut self.studies, task.work(), (statement, &self.edges), output)).await
    }

    /// What follows the `nodal` draft, which was drawn at the quality `draft`.
    async fn refine(
        &mut self,
        task @ Task { device, job, parsed, .. }: Task<'_>,
        posing: &Posing,
        (nodal, draft): (&NodalSolution, Quality),
    ) -> Result<Vec<String>, Stop> {
        let (reading, mut warnings) = task.solved(nodal, posing).await?;
        device.channel.post(Reply::Reading(reading));
        device.channel.pause().await?;

        let compared = parsed.exact.is_some() || job.show == Quantity::Fem;
        if compared {
            let nodal =
                self.solutions.finished(device, &posing.bare(), patient(job.engine)).await?;
            device.channel.post(Reply::Compared(self.elements.compare(task, &nodal)?));
        }
        let nodal = self.finished(task, posing).await?;
        let last = if device.is_software() { draft } else { self.finest(job) };
        let is_current = |shown: &Shown| {
            shown.field.ptr_eq(&Arc::downgrade(&nodal.field))
                && (shown.painter, shown.quality) == (task.painter(&nodal), last)
        };
        if !self.shown.as_ref().is_some_and(is_current) {
            device.channel.pause().await?;
            self.show(task, &nodal, last).await?;
        }

        let on_comparing = [
            (
                compared && !parsed.sources.is_empty(),
                "The comparison with finite elements leaves out the point sources.",
            ),
            (
                posing.posed.given().is_none() && job.show == Quantity::Fem,
                "The linear elements are given the boundary values of the solution.",
            ),
        ];
        let u = reading.parts.map(|parts| parts[0]);
        let remarks = task.work().remarks(u.is_none(), u).chain(said(on_comparing));
        for warning in nodal.warnings.iter().filter(|_| job.show.depends_on_u()) {
            if warnings.iter().all(|known| known.kind() != warning.kind()) {
                warnings.push(warning.clone());
            }
        }
        Ok(warnings.iter().map(|warning| sentence(&warning.to_string())).chain(remarks).collect())
    }

    /// If elements stand in for the learned G, builds its kernel with no word to the page, and says
    /// that the job is worth running again.
    pub async fn catch_up(&mut self, device: &Device) -> Result<bool, Stop> {
        let is_behind = self.shown.as_ref().is_some_and(|own| own.painter == Painter::Meanwhile);
        if is_behind {
            self.solutions.kernels.complete(&device.quiet(), (Detail::Fine, false)).await?;
        }
        Ok(is_behind)
    }

    /// Those of the last job, which was done.
    pub async fn totals(&mut self, device: &Device) -> Result<Option<Totals>, Stop> {
        device.channel.debounce(DEBOUNCE).await?;
        let Some(posing) = self.posing.as_ref().filter(|_| !self.solver.is_provisional()) else {
            return Ok(None);
        };
        if self.totals.is_none() {
            self.totals = Some(
                lazy::run(totals(self.solver.elements(), device, (posing, &self.edges))).await?,
            );
        }
        Ok(self.totals.clone().flatten())
    }

    /// Posts the figures of a check, if the job shows one.
    pub async fn check(&mut self, device: &Device, job: &Job) -> Result<(), Stop> {
        if job.show.is_check() && !self.solver.is_provisional() {
            lazy::run(post_check(&mut self.checks, &self.solver, device, job)).await?;
        }
        Ok(())
    }

    /// What can still be read when a job fails: on the boundary u is g, whatever befalls it
    /// elsewhere.
    pub fn on_boundary(&self, job: &Job) -> Option<Reading> {
        let problem = self.solver.model().problem();
        let g = self.posing.as_ref()?.posed.given()?.g.value(job.probe);
        let known = problem.domain().locate(job.probe) == Place::Boundary && g.is_finite();
        known.then_some(Reading { parts: Some([0.0, g]), scale: g.abs(), ..Reading::default() })
    }

    /// Sends a file's contents, or a figure, for a job that is done.
    async fn export(
        &mut self,
        device: &Device,
        job: &Job,
        table: Option<Table>,
    ) -> Result<(), Stop> {
        if job.inputs.study() != Study::Steady {
            return self
                .study(device, job, table.map_or(Output::Figure, Output::Table))
                .await
                .map(drop);
        }
        let solver = self.solver.clone();
        let (parsed, posing) = self.pose(device, job).await?;
        let task = Task { solver: &solver, device, job, parsed: &parsed };
        let nodal = self.finished(task, &posing).await?;
        let Some(table) = table else {
            return self.send(task, &nodal, self.finest(job), true).await;
        };
        // On a display mesh that keeps the file small.
        task.work().post_table(&self.field(task, &nodal, Quality::Draft).await?.0, table);
        Ok(())
    }

    /// The job's quantity, and what is drawn along the boundary with it.
    async fn field(
        &mut self,
        task: Task<'_>,
        nodal: &NodalSolution,
        quality: Quality,
    ) -> Result<(grid::Field, Ribbon), Stop> {
        if task.job.show.is_check() {
            let mesh = nodal.grid.mesh(quality);
            return lazy::run(checked_field(&mut self.checks, task, mesh, quality)).await;
        }
        if task.job.show != Quantity::Solution || task.sources_beside(nodal).next().is_some() {
            return lazy::run(view(task, (nodal, quality), (&mut self.greens, &mut self.elements)))
                .await;
        }
        Ok((task.solution(nodal, quality), Ribbon::new()))
    }

    fn finest(&self, job: &Job) -> Quality {
        Quality::finest(job.window, self.solver.model().problem().domain().bounds())
    }

    /// What the finished picture is made from.
    async fn finished(
        &mut self,
        Task { device, job, .. }: Task<'_>,
        posing: &Posing,
    ) -> Result<Rc<NodalSolution>, Stop> {
        match job.show {
            Quantity::Fem => {
                self.solutions.finished(device, &posing.bare(), patient(job.engine)).await
            }
            _ => self.solutions.finished(device, posing, job.engine).await,
        }
    }

    async fn show(
        &mut self,
        task: Task<'_>,
        nodal: &Rc<NodalSolution>,
        quality: Quality,
    ) -> Result<(), Stop> {
        self.send(task, nodal, quality, false).await?;
        let (field, painter) = (Arc::downgrade(&nodal.field), task.painter(nodal));
        self.shown = Some(Shown { subject: subject(task.job), field, painter, quality });
        Ok(())
    }

    async fn send(
        &mut self,
        task: Task<'_>,
        nodal: &NodalSolution,
        quality: Quality,
        is_figure: bool,
    ) -> Result<(), Stop> {
        let Task { solver, job, .. } = task;
        let (field, ribbon) = self.field(task, nodal, quality).await?;
        if job.show != Quantity::Error {
            field.check()?;
        }
        let (mut picture, rgba, pixels) = match picture::is_plain(job) {
            true => picture::render_plain(solver.problem(), job, &field, (quality, is_figure)),
            false => {
                lazy::run(picture::render_later(
                    solver.problem(),
                    job,
                    &field,
                    (quality, is_figure),
                ))
                .await?
            }
        };
        (picture.painter, picture.boundary) = (task.painter(nodal), ribbon);
        if job.camera.is_none() && job.layers.contains(&Layer::Mesh) {
            let own = job.show == Quantity::Fem;
            picture.mesh = if own { edges(&field.mesh) } else { nodal.grid.space.edges() };
        }
        if job.camera.is_none() && job.layers.contains(&Layer::Quadrature) {
            picture.quadrature = lazy::run(quadrature_points(task, nodal)).await?;
        }
        task.work().post_picture((picture, rgba, pixels), is_figure);
        Ok(())
    }
}

#[wasm_split(refining, fallible)]
fn refine<'a>(
    session: &'a mut Session,
    task: Task<'a>,
    posing: &'a Posing,
    draft: (&'a NodalSolution, Quality),
) -> Loaded<'a, Vec<String>> {
    Ok(Box::pin(session.refine(task, posing, draft)))
}

#[wasm_split(refining, fallible)]
pub fn export<'a>(
    session: &'a mut Session,
    device: &'a Device,
    job: &'a Job,
    table: Option<Table>,
) -> Loaded<'a, ()> {
    Ok(Box::pin(session.export(device, job, table)))
}

/// The same wish, but for a user who would judge the learned G and so waits for it.
fn patient(wish: Engine) -> Engine {
    if wish == Engine::Auto { Engine::Green } else { wish }
}

/// The job without what makes no difference to its picture.
fn subject(job: &Job) -> Job {
    let marked = job.show.follows_probe() || job.layers.contains(&Layer::Quadrature);
    let mut subject = job.clone();
    subject.layers.remove(&Layer::Blocks);
    subject.probe = if marked { job.probe } else { [0.0; 2] };
    subject.other.take_if(|_| job.show != Quantity::OtherError);
    subject.vertices = if job.show == Quantity::Fem { job.vertices } else { 0 };
    subject
}
