//! The open model's network against the true G, and another model's beside it.

use std::rc::Rc;

use gfnet_scene::Point;
use gfnet_scene::check::{Check, Figures};
use gfnet_scene::protocol::{Job, Reply, not_opened};
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::Origin;
use gfnet_solve::solver::{Faults, Solver, Truth};
use wasm_split_helpers::wasm_split;

use crate::channel::Stop;
use crate::device::Device;
use crate::green::{NOT_INSIDE, beside_the_pole};
use crate::grid::{DisplayMesh, Field, Quality};
use crate::lazy::Loaded;
use crate::task::Task;

const EIGENVALUES: usize = 4;
/// A `gated` network is zero on the boundary to rounding, and that is not drawn as a ribbon.
const ROUNDING: f64 = 1e-9;

/// Values along each outline.
pub type Ribbon = Vec<Vec<(Point, f64)>>;

/// A model to compare with, or why it could not be opened.
pub struct Other {
    pub origin: Origin,
    pub solver: Result<Rc<Solver>, String>,
}

/// What has been found of one model.
#[derive(Default)]
struct Known {
    /// The true G for the last source that was refined. The `faults` are for that source.
    truth: Option<Rc<Truth>>,
    faults: Option<Faults>,
    eigenvalues: Option<Vec<[f64; 2]>>,
}

#[derive(Default)]
pub struct Checks {
    other: Option<Rc<Other>>,
    /// Whether the other is a model of the same problem, once that has been asked.
    is_alike: Option<bool>,
    /// What is known of the open model, and then of the other.
    known: [Known; 2],
}

impl Known {
    async fn truth(
        &mut self,
        solver: &Solver,
        device: &Device,
        source: Point,
    ) -> Result<Rc<Truth>, Stop> {
        if let Some(truth) = self.truth.clone().filter(|own| own.source == source) {
            return Ok(truth);
        }
        let truth = solver.truth(&Device::cpu(&device.channel).quiet(), source).await??;
        self.faults = None;
        Ok(self.truth.insert(truth.into()).clone())
    }

    async fn figures(
        &mut self,
        solver: &Solver,
        device: &Device,
        source: Point,
    ) -> Result<Figures, Stop> {
        let truth = self.truth(solver, device, source).await?;
        let Faults { error, boundary, asymmetry, residual, .. } =
            *self.faults.get_or_insert_with(|| solver.faults(&truth));
        let eigenvalues = self.eigenvalues.clone().unwrap_or_default();
        Ok(Figures { error, boundary, asymmetry, residual, eigenvalues })
    }
}

impl Checks {
    pub fn compare_with(&mut self, other: Option<Rc<Other>>) {
        if self.other.as_ref().map(Rc::as_ptr) != other.as_ref().map(Rc::as_ptr) {
            (self.other, self.is_alike, self.known[1]) = (other, None, Known::default());
        }
    }

    /// The other model's solver, or why it cannot be compared.
    fn other(&mut self, own: &Solver) -> Option<Result<Rc<Solver>, String>> {
        let Other { origin, solver } = &**self.other.as_ref()?;
        let solver = solver.clone().map_err(|cause| not_opened(origin.name(), &cause));
        Some(solver.and_then(|other| {
            let is_alike =
                *self.is_alike.get_or_insert_with(|| own.problem().resembles(other.problem()));
            let advice =
                "has another domain or other coefficients. Choose a model of this problem.";
            if is_alike { Ok(other) } else { Err(format!("“{}” {advice}", origin.name())) }
        }))
    }

    async fn field(
        &mut self,
        Task { solver, device, job, .. }: Task<'_>,
        mesh: Rc<DisplayMesh>,
        quality: Quality,
    ) -> Result<(Field, Ribbon), Stop> {
        let other = (job.show == Quantity::OtherError).then(|| self.other(solver)).flatten();
        let other = other.transpose().map_err(Stop::Failed)?;
        let (known, solver) =
            (&mut self.known[usize::from(other.is_some())], other.as_deref().unwrap_or(solver));
        let points = beside_the_pole(solver.problem().domain(), &mesh.points, job.probe, quality)?;
        let (values, mut ribbon) = match job.show {
            Quantity::Residual => (solver.green_residuals(job.probe, &points), Ribbon::new()),
            _ => {
                let truth = match quality {
                    Quality::Rough => solver.draft_truth(job.probe)?.into(),
                    _ => known.truth(solver, device, job.probe).await?,
                };
                (solver.green_errors(&truth, &points), solver.green_on_boundary(job.probe))
            }
        };
        let unit = solver.problem().a().value(job.probe).recip();
        if ribbon.iter().flatten().all(|sample| sample.1.abs() < ROUNDING * unit) {
            ribbon.clear();
        }
        let values = values.into_iter().map(|value| value as f32).collect();
        Ok((Field { mesh, values, singular: true }, ribbon))
    }

    /// Posts the figures for the probe, and posts them again once the eigenvalues are known.
    async fn post(&mut self, own: &Rc<Solver>, device: &Device, job: &Job) -> Result<(), Stop> {
        let solvers = Vec::from_iter([Ok(own.clone())].into_iter().chain(self.other(own)));
        loop {
            let mut models = Vec::new();
            for (known, solver) in self.known.iter_mut().zip(solvers.clone()) {
                models.push(match solver {
                    Ok(solver) if solver.source(job.probe).is_ok_and(|own| own.is_some()) => {
                        match known.figures(&solver, device, job.probe).await {
                            Err(Stop::Superseded) => return Err(Stop::Superseded),
                            Err(Stop::Failed(cause)) => Err(cause),
                            Ok(figures) => Ok(figures),
                        }
                    }
                    other => Err(other.err().unwrap_or(NOT_INSIDE.into())),
                });
            }
            let pairs = self.known.iter_mut().zip(&solvers);
            let mut open = pairs.filter_map(|(known, solver)| Some((known, solver.as_ref().ok()?)));
            let next = open.find(|own| own.0.eigenvalues.is_none());
            device.channel.post(Reply::Checked(Check { models, is_complete: next.is_none() }));
            let Some((known, solver)) = next else { return Ok(()) };
            // An outline that is too intricate for a kernel has none to show.
            let found =
                solver.eigenvalues(&Device::cpu(&device.channel).quiet(), EIGENVALUES).await?;
            known.eigenvalues =
                Some(found.iter().flatten().map(|own| [own.truth, own.network]).collect());
        }
    }
}

#[wasm_split(studies, fallible)]
pub fn checked_field<'a>(
    checks: &'a mut Checks,
    task: Task<'a>,
    mesh: Rc<DisplayMesh>,
    quality: Quality,
) -> Loaded<'a, (Field, Ribbon)> {
    Ok(Box::pin(checks.field(task, mesh, quality)))
}

#[wasm_split(studies, fallible)]
pub fn post_check<'a>(
    checks: &'a mut Checks,
    solver: &'a Rc<Solver>,
    device: &'a Device,
    job: &'a Job,
) -> Loaded<'a, ()> {
    Ok(Box::pin(checks.post(solver, device, job)))
}
