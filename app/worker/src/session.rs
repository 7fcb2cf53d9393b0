//! The work on one model: what a job sends, and in which order.

use std::rc::{Rc, Weak};

use gfnet_geometry::Place;
use gfnet_scene::inputs::Study;
use gfnet_scene::protocol::{Job, Reading, Reply, Table, Total, Totals, sentence};
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::Layer;
use gfnet_solve::solver::{self, Finish, Solver, UNKNOWN};
use wasm_split_helpers::wasm_split;

use crate::channel::Stop;
use crate::compare::{Elements, edges};
use crate::device::Device;
use crate::edges::Edges;
use crate::green::Greens;
use crate::grid::Quality;
use crate::lazy::{self, Loaded};
use crate::learning;
use crate::nodal::NodalSolution;
use crate::parsed::{Parsed, Reader};
use crate::picture;
use crate::solution::Solutions;
use crate::studies::{Output, Studies, study};
use crate::task::Task;
use crate::trace::Trace;

/// Milliseconds without a new job after which a gesture is taken to have paused.
const DEBOUNCE: i32 = 90;
/// The page lists the flux through no more parts.
const MOST_FLUXES: usize = 12;

pub struct Session {
    solver: Rc<Solver>,
    reader: Reader,
    edges: Edges,
    trace: Option<Trace>,
    solutions: Solutions,
    greens: Greens,
    elements: Elements,
    studies: Studies,
    /// What the page's picture was made from.
    shown: Option<(Job, Weak<NodalSolution>, Quality)>,
    /// Whether the page has heard how provisional networks do.
    tested: bool,
}

impl Session {
    pub fn new(solver: Rc<Solver>) -> Self {
        Self {
            solutions: Solutions::new(solver.clone()),
            edges: Edges::new(solver.model().problem().domain(), solver.parts()),
            trace: None,
            solver,
            reader: Reader::default(),
            greens: Greens::default(),
            elements: Elements::default(),
            studies: Studies::default(),
            shown: None,
            tested: false,
        }
    }

    /// For the model that has just been trained.
    pub fn helped(mut self) -> Self {
        self.solutions.is_helped = true;
        self
    }

    pub fn solver(&self) -> &Rc<Solver> {
        &self.solver
    }

    /// The same model, with nothing kept.
    pub fn afresh(&self) -> Self {
        self.solver.forget_kernels();
        Self::new(self.solver.clone())
    }

    /// Reads a job, and finds where its conditions hold unless that is known.
    async fn pose(&mut self, device: &Device, job: &Job) -> Result<(Parsed, &mut Trace), Stop> {
        let problem = self.solver.model().problem();
        let known = self.trace.take();
        let (parsed, statement) = self.reader.read(&device.channel, problem, &job.inputs)?;
        let guess = parsed.start[0].clone().filter(|_| statement.data.f.has(UNKNOWN));
        let trace = match known.filter(|known| known.statement == statement && known.guess == guess)
        {
            Some(known) => known,
            None => {
                let new = Trace::new(self.solver.clone(), device, statement, guess).await?;
                device.channel.post(Reply::Laws(self.edges.laws(
                    problem.domain(),
                    &new.statement,
                    &new.posed,
                )));
                new
            }
        };
        Ok((parsed, self.trace.insert(trace)))
    }

    /// Returns the warnings.
    pub async fn run(&mut self, device: &Device, job: &Job) -> Result<Vec<String>, Stop> {
        if job.inputs.study() != Study::Steady {
            return self.study(device, job, Output::Screen).await;
        }
        self.studies.leave();
        let solver = self.solver.clone();
        let (mut parsed, trace) = self.pose(device, job).await?;
        parsed.data = trace.quick(device).await?;
        let task = Task { solver: &solver, device, job, parsed: &parsed };

        let nodal = self.solutions.quick(device, &parsed.data).await?;
        let needs_green = job.show.follows_probe() || !parsed.sources.is_empty();
        let draft = if needs_green { Quality::Rough } else { Quality::Draft };
        if self.shown.as_ref().is_none_or(|shown| shown.0 != subject(job)) {
            self.show(task, &nodal, draft).await?;
        }
        let glance = task.interpolated(&nodal);
        if solver.is_provisional() {
            device.channel.post(Reply::Reading(Reading { error: f64::NAN, ..glance }));
            let is_new = !std::mem::replace(&mut self.tested, true);
            let error = is_new.then(|| learning::test(&solver, &nodal.kernel)).flatten();
            error.into_iter().for_each(|error| device.channel.post(Reply::Tested(error)));
            return Ok(Vec::new());
        }
        device.channel.post(Reply::Reading(glance));
        self.solutions.advance(device).await?;
        device.channel.debounce(DEBOUNCE).await?;
        lazy::run(refine(self, device, job, (&nodal, draft))).await
    }

    async fn study(
        &mut self,
        device: &Device,
        job: &Job,
        output: Output,
    ) -> Result<Vec<String>, Stop> {
        (self.trace, self.shown) = (None, None);
        let (solver, problem) = (&*self.solver, self.solver.model().problem());
        let (parsed, statement) = self.reader.read(&device.channel, problem, &job.inputs)?;
        let task = Task { solver, device, job, parsed: &parsed };
        lazy::run(study(&mut self.studies, task, (statement, &self.edges), output)).await
    }

    /// What follows the `nodal` draft, which was drawn at the quality `draft`.
    async fn refine(
        &mut self,
        device: &Device,
        job: &Job,
        (nodal, draft): (&NodalSolution, Quality),
    ) -> Result<Vec<String>, Stop> {
        let solver = self.solver.clone();
        let (mut parsed, trace) = self.pose(device, job).await?;
        let (data, of_conditions) = trace.settled(device).await?;
        let (has_fluxes, goal) = (trace.posed.given().is_none(), trace.goal());
        parsed.data = data;
        let task = Task { solver: &solver, device, job, parsed: &parsed };
        let case = self.solutions.case(&parsed.data)?;
        let (reading, mut warnings) = task.solved(nodal, &case, goal).await?;
        warnings.extend(of_conditions);
        device.channel.post(Reply::Reading(reading));
        device.channel.pause().await?;

        let compared = parsed.exact.is_some() || job.show == Quantity::Fem;
        if compared {
            let nodal = self.solutions.finished(device, &parsed.data, Finish::Usual).await?;
            device.channel.post(Reply::Compared(self.elements.compare(task, &nodal)?));
        }
        let nodal = self.finished(task).await?;
        let last = if device.is_software() { draft } else { self.finest(job) };
        let current =
            |shown: &(_, Weak<_>, _)| shown.1.ptr_eq(&Rc::downgrade(&nodal)) && shown.2 == last;
        if !self.shown.as_ref().is_some_and(current) {
            device.channel.pause().await?;
            self.show(task, &nodal, last).await?;
        }

        let remarks = [
            (reading.parts.is_none(), "The probe is outside the domain."),
            (
                reading.parts.is_some_and(|parts| parts[0].is_infinite()),
                "The probe is on a point source, where u is infinite.",
            ),
            (
                parsed.sources.len() < job.inputs.sources.len(),
                "A point source is not inside the domain, and is left out.",
            ),
            (
                compared && !parsed.sources.is_empty(),
                "The comparison with finite elements leaves out the point sources.",
            ),
            (
                has_fluxes && job.show == Quantity::Fem,
                "The finite elements are given the boundary values that GF-Net found.",
            ),
        ];
        let remarks = remarks.into_iter().filter(|remark| remark.0).map(|remark| remark.1.into());
        warnings.extend(nodal.warning.clone().filter(|_| job.show.depends_on_u()));
        Ok(warnings.iter().map(|warning| sentence(&warning.to_string())).chain(remarks).collect())
    }

    /// Those of the last job, which was done.
    pub async fn totals(&mut self, device: &Device) -> Result<Option<Totals>, Stop> {
        device.channel.debounce(DEBOUNCE).await?;
        let Some(trace) = self.trace.as_mut().filter(|_| !self.solver.is_provisional()) else {
            return Ok(None);
        };
        let named: Vec<_> =
            trace.statement.conditions.iter().flat_map(|own| own.selector.names.clone()).collect();
        let Some(totals) = trace.totals(device).await? else { return Ok(None) };
        let total = |solver::Total { value, error }| Total { value, error };
        let is_listed = |name: &String| {
            name == "all"
                || name.contains(" where ")
                || named.contains(name)
                || self.edges.has(name) && totals.flux.len() > 2
        };
        let flux = totals.flux.iter().filter(|own| is_listed(&own.0)).take(MOST_FLUXES);
        let flux = flux.map(|(name, flux)| (name.clone(), total(*flux))).collect();
        Ok(Some(Totals { integral: total(totals.integral), energy: total(totals.energy), flux }))
    }

    /// What can still be read when a job fails: on the boundary u is g, whatever befalls it
    /// elsewhere.
    pub fn on_boundary(&self, job: &Job) -> Option<Reading> {
        let problem = self.solver.model().problem();
        let g = self.trace.as_ref()?.posed.given()?.g.value(job.probe);
        let known = problem.domain().locate(job.probe) == Place::Boundary && g.is_finite();
        known.then_some(Reading { parts: Some([0.0, g]), exact: None, error: 0.0, scale: g.abs() })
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
        let (mut parsed, trace) = self.pose(device, job).await?;
        parsed.data = trace.settled(device).await?.0;
        let task = Task { solver: &solver, device, job, parsed: &parsed };
        let nodal = self.finished(task).await?;
        let Some(table) = table else {
            return self.send(task, &nodal, self.finest(job), true).await;
        };
        // On a display mesh that keeps the file small.
        let field =
            task.field(&nodal, Quality::Draft, &mut self.greens, &mut self.elements).await?;
        task.post_table(&field, table);
        Ok(())
    }

    fn finest(&self, job: &Job) -> Quality {
        Quality::finest(job.window, self.solver.model().problem().domain().bounds())
    }

    /// What the finished picture is made from. The kernel errs more than point values do, so it
    /// will not do for a map of the error.
    async fn finished(
        &mut self,
        Task { device, job, parsed, .. }: Task<'_>,
    ) -> Result<Rc<NodalSolution>, Stop> {
        if job.show == Quantity::Error && parsed.exact.is_some() {
            self.solutions.finished(device, &parsed.data, Finish::Pointwise).await
        } else if job.show.depends_on_u() {
            self.solutions.finished(device, &parsed.data, Finish::Usual).await
        } else {
            self.solutions.fine(device, &parsed.data).await
        }
    }

    async fn show(
        &mut self,
        task: Task<'_>,
        nodal: &Rc<NodalSolution>,
        quality: Quality,
    ) -> Result<(), Stop> {
        self.send(task, nodal, quality, false).await?;
        self.shown = Some((subject(task.job), Rc::downgrade(nodal), quality));
        Ok(())
    }

    async fn send(
        &mut self,
        task: Task<'_>,
        nodal: &NodalSolution,
        quality: Quality,
        is_figure: bool,
    ) -> Result<(), Stop> {
        let Task { solver, job, parsed, .. } = task;
        let field = task.field(nodal, quality, &mut self.greens, &mut self.elements).await?;
        if job.show != Quantity::Error {
            field.check()?;
        }
        let (mut picture, rgba, pixels) =
            picture::render(solver.model().problem(), job, &field, (quality, is_figure));
        picture.boundary = task.boundary()?;
        if job.camera.is_none() && job.layers.contains(&Layer::Mesh) {
            let own = job.show == Quantity::Fem;
            picture.mesh = if own { edges(&field.mesh) } else { nodal.grid.space.edges() };
        }
        if job.camera.is_none() && job.layers.contains(&Layer::Quadrature) {
            let case = self.solutions.case(&parsed.data)?;
            picture.quadrature = solver.quadrature_points(&case, job.probe);
        }
        task.post_picture((picture, rgba, pixels), is_figure);
        Ok(())
    }
}

#[wasm_split(refining, fallible)]
fn refine<'a>(
    session: &'a mut Session,
    device: &'a Device,
    job: &'a Job,
    draft: (&'a NodalSolution, Quality),
) -> Loaded<'a, Vec<String>> {
    Ok(Box::pin(session.refine(device, job, draft)))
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

/// The job without what makes no difference to its picture.
fn subject(job: &Job) -> Job {
    let marked = job.show.follows_probe() || job.layers.contains(&Layer::Quadrature);
    let mut subject = job.clone();
    subject.layers.remove(&Layer::Blocks);
    subject.probe = if marked { job.probe } else { [0.0; 2] };
    subject.vertices = if job.show == Quantity::Fem { job.vertices } else { 0 };
    subject
}
