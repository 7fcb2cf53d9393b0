//! A steady job by elements alone: what it sends, and in which order.

use std::rc::Rc;

use gfnet_geometry::Place;
use gfnet_scene::engine::{Engine, Painter};
use gfnet_scene::inputs::Slot;
use gfnet_scene::protocol::{Job, Reading, Reply, Totals, sentence};
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::Layer;
use gfnet_solve::field::drawn;
use gfnet_solve::solver::{Data, ElementSolver, Statement, Wanted};

use crate::by_elements::ByElements;
use crate::channel::Stop;
use crate::device::Device;
use crate::edges::Edges;
use crate::green::NOT_INSIDE;
use crate::grid::{Field, Quality};
use crate::nodal::NodalSolution;
use crate::posing::Posing;
use crate::studies::Output;
use crate::task::{Work, said};
use crate::totals::totals;
use crate::{lazy, picture};

/// Milliseconds without a new job after which a gesture is taken to have paused.
const DEBOUNCE: i32 = 60;

const DERIVED: &str = "f is derived within each material, so u is the exact solution only if that and its flux are continuous across their borders.";

#[derive(Default)]
pub struct Steady {
    solutions: ByElements,
    /// The last problem, and its totals once they have been sought.
    posing: Option<Posing>,
    totals: Option<Option<Totals>>,
    /// What the page's picture was made from.
    shown: Option<(Job, Rc<NodalSolution>, Quality)>,
}

fn field(
    Work { elements, .. }: Work,
    nodal: &NodalSolution,
    quality: Quality,
) -> Result<Field, Stop> {
    let laid = nodal.grid.laid(quality);
    let values = drawn(elements.problem(), &nodal.posed, &nodal.field, &laid.lattice);
    let field =
        Field { mesh: laid.mesh.clone(), values, singular: !nodal.posed.sources.is_empty() };
    field.check().map(|()| field)
}

fn draw(
    work @ Work { elements, job, .. }: Work,
    nodal: &NodalSolution,
    quality: Quality,
    is_figure: bool,
) -> Result<(), Stop> {
    let (mut picture, rgba, pixels) = picture::render(
        elements.problem(),
        job,
        &field(work, nodal, quality)?,
        (quality, is_figure),
    );
    picture.borders = picture::borders(elements.problem());
    if job.camera.is_none() && job.layers.contains(&Layer::Mesh) {
        picture.mesh = nodal.grid.space.edges();
    }
    work.post_picture((picture, rgba, pixels), is_figure);
    Ok(())
}

fn reading(
    Work { job, parsed, .. }: Work,
    nodal: &NodalSolution,
    u: Option<f64>,
    error: f64,
) -> Reading {
    let exact = u.and(parsed.exact.as_ref()).map(|exact| exact.value(job.probe));
    Reading {
        parts: u.map(|u| [u, 0.0]),
        is_whole: true,
        exact,
        error,
        scale: nodal.peak(),
        engine: Engine::Elements,
    }
}

/// The problem of `G`, for a source at the probe.
fn of_green(
    Work { elements, job, .. }: Work,
    statement: &Statement<'static>,
) -> Result<Posing, Stop> {
    let posed = elements.pose_green(statement, job.probe)?;
    if posed.sources.is_empty() {
        return Err(Stop::Failed(NOT_INSIDE.into()));
    }
    Ok(Posing {
        statement: Statement {
            data: Data::zero(),
            sources: posed.sources.clone(),
            ..statement.clone()
        },
        posed,
    })
}

impl Steady {
    async fn solution(
        &mut self,
        Work { elements, device, .. }: Work<'_>,
        posing: &Posing,
        is_due: bool,
    ) -> Result<Rc<NodalSolution>, Stop> {
        self.solutions.solution((elements, device), posing, Painter::OtherProblem, is_due).await
    }

    /// A picture is never replaced by a rougher one of the same.
    fn show(&mut self, work: Work, nodal: Rc<NodalSolution>, quality: Quality) -> Result<(), Stop> {
        let subject = Job { probe: [0.0; 2], ..work.job.clone() };
        let is_current = |shown: &(Job, Rc<NodalSolution>, Quality)| {
            shown.0 == subject
                && Rc::ptr_eq(&shown.1, &nodal)
                && (shown.2 == quality || !quality.is_finished())
        };
        if !self.shown.as_ref().is_some_and(is_current) {
            draw(work, &nodal, quality, false)?;
            self.shown = Some((subject, nodal, quality));
        }
        Ok(())
    }

    /// Sends a draft, the value at the probe and the finished picture. Returns the warnings.
    pub async fn run(
        &mut self,
        work @ Work { elements, device, job, parsed }: Work<'_>,
        (statement, edges): (Statement<'static>, &Edges),
        output: Output,
    ) -> Result<Vec<String>, Stop> {
        let guess = parsed.guess(&statement);
        let (known, posing) = (self.posing.take(), Posing::new(elements, statement, guess)?);
        if !known.is_some_and(|known| known.is_same(&posing)) {
            device.channel.post(Reply::Laws(edges.laws(
                elements.domain(),
                &posing.statement,
                &posing.posed,
            )));
            self.totals = None;
        }
        self.posing = Some(posing.clone());
        let green =
            (job.show == Quantity::Green).then(|| of_green(work, &posing.statement)).transpose()?;
        let (pictured, finest) = (
            green.as_ref().unwrap_or(&posing),
            Quality::finest(job.window, elements.domain().bounds()),
        );
        if !matches!(output, Output::Screen) {
            let nodal = self.solution(work, pictured, true).await?;
            match output {
                Output::Table(table) => {
                    work.post_table(&field(work, &nodal, Quality::Draft)?, table)
                }
                _ => draw(work, &nodal, finest, true)?,
            }
            return Ok(Vec::new());
        }

        let draft = self.solution(work, pictured, false).await?;
        self.show(work, draft, Quality::Draft)?;
        let rough = self.solution(work, &posing, false).await?;
        let glance = rough.field.parts_at(job.probe).map(|[source, boundary]| source + boundary);
        device.channel.post(Reply::Reading(reading(
            work,
            &rough,
            glance,
            rough.uncertainty * rough.peak(),
        )));
        device.channel.debounce(DEBOUNCE).await?;

        let wanted = Wanted { points: &[job.probe], ..Wanted::default() };
        let answer = elements
            .solve(
                &Device::cpu(&device.channel).quiet(),
                &posing.posed,
                wanted,
                posing.goal(Engine::Elements),
            )
            .await??;
        let u = answer.values[0].map(|value| value.u());
        device.channel.post(Reply::Reading(reading(work, &rough, u, answer.error)));
        let finished = self.solution(work, pictured, true).await?;
        device.channel.pause().await?;
        self.show(work, finished.clone(), finest)?;

        let is_new = |warning: &&gfnet_base::Warning| {
            answer.warnings.iter().all(|known| known.kind() != warning.kind())
        };
        let warnings = answer.warnings.iter().chain(finished.warnings.iter().filter(is_new));
        let is_derived = parsed.exact.is_some() && job.inputs.is_blank(Slot::F);
        let has_borders = elements.problem().borders().iter().any(|border| !border.is_slit);
        let is_outside = elements.domain().locate(job.probe) == Place::Outside;
        let remarks =
            said([(is_derived && has_borders, DERIVED)]).chain(work.remarks(is_outside, u));
        Ok(warnings.map(|warning| sentence(&warning.to_string())).chain(remarks).collect())
    }

    pub async fn totals(
        &mut self,
        (elements, edges): (&ElementSolver, &Edges),
        device: &Device,
    ) -> Result<Option<Totals>, Stop> {
        device.channel.debounce(DEBOUNCE).await?;
        if let (Some(posing), None) = (&self.posing, &self.totals) {
            self.totals = Some(lazy::run(totals(elements, device, (posing, edges))).await?);
        }
        Ok(self.totals.clone().flatten())
    }
}
