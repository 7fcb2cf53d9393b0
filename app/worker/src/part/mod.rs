//! The jobs that no learned `G` serves: another equation than the model's, an outline that is being dragged, and
//! `G` under other conditions than `u = 0`. Elements do all of their work.

mod steady;

use std::any::Any;

use gfnet_formula::Scope;
use gfnet_geometry::Domain;
use gfnet_geometry::parts::Parts;
use gfnet_learn::gated::TOLERANCE;
use gfnet_problem::Problem;
use gfnet_scene::conditions;
use gfnet_scene::design::Design;
use gfnet_scene::inputs::{Inputs, Slot, Study};
use gfnet_scene::protocol::{Job, ModelInfo, Totals};
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::Origin;
use gfnet_solve::solver::ElementSolver;
use steady::Steady;
use wasm_split_helpers::wasm_split;

use crate::channel::Stop;
use crate::device::Device;
use crate::edges::{Edges, names};
use crate::info;
use crate::lazy::{self, Loaded};
use crate::parsed::Reader;
use crate::studies::{Output, Studies, study};
use crate::task::Work;

/// The open domain, with the `a` and the `r` that hold on it unless a job has its own.
pub struct Base {
    pub domain: Domain,
    pub coefficients: [String; 2],
}

/// What was last solved. It is opaque, so that its code is no part of the first download.
pub type Kept = Option<Box<dyn Any>>;

struct Part {
    /// What the problem was made from, beside its physics.
    outline: Option<Design>,
    slits: Vec<Vec<[f64; 2]>>,
    elements: ElementSolver,
    edges: Edges,
    reader: Reader,
    studies: Studies,
    steady: Steady,
}

/// Whether a job on a model is one of these.
pub fn is_for_elements(job @ Job { inputs, .. }: &Job) -> bool {
    let is_flux = |text: &String| {
        conditions::read(text, &inputs.names())
            .is_ok_and(|read| read.is_some_and(|condition| !condition.is_value()))
    };
    !inputs.physics.is_plain()
        || job.outline.is_some()
        || job.show == Quantity::Green
            && inputs.study() == Study::Steady
            && inputs.conditions.iter().any(is_flux)
}

/// Opens a drawn domain with no model.
#[wasm_split(parts, fallible)]
pub fn open(origin: &Origin) -> Loaded<'_, (Base, ModelInfo)> {
    Ok(Box::pin(async move {
        let design = origin.design().cloned().unwrap_or_default();
        let (domain, coefficients) =
            (gfnet_sketch::problem::domain(&design)?.0, design.coefficients().map(String::from));
        let info =
            info::bare(origin.clone(), (&domain, &Parts::new(&domain)), coefficients.clone());
        Ok((Base { domain, coefficients }, info))
    }))
}

/// Solves a job and sends its output. Returns the warnings.
#[wasm_split(parts, fallible)]
pub fn run<'a>(
    kept: &'a mut Kept,
    given: (&'a Base, &'a Scope),
    device: &'a Device,
    job: (&'a Job, Output),
) -> Loaded<'a, Vec<String>> {
    Ok(Box::pin(async move { Part::of(kept, given, job.0)?.run(given.1, device, job).await }))
}

/// The totals of the last job, once it is done.
#[wasm_split(parts, fallible)]
pub fn totals<'a>(kept: &'a mut Kept, device: &'a Device) -> Loaded<'a, Option<Totals>> {
    Ok(Box::pin(async move {
        let Some(part) = kept.as_mut().and_then(|kept| kept.downcast_mut::<Part>()) else {
            return Ok(None);
        };
        part.steady.totals((&part.elements, &part.edges), device).await
    }))
}

impl Part {
    /// The one that is kept, unless the job has another problem.
    fn of<'a>(
        kept: &'a mut Kept,
        (base, scope): (&Base, &Scope),
        Job { inputs, outline, .. }: &Job,
    ) -> Result<&'a mut Self, Stop> {
        let (last, slits) = (kept.take(), &inputs.physics.slits);
        let physics = gfnet_sketch::problem::physics(
            base.coefficients.each_ref().map(String::as_str),
            inputs,
            scope,
        )?;
        let serves = |last: &Self| {
            (&last.outline, &last.slits, last.elements.problem().physics())
                == (outline, slits, &physics)
        };
        let part = match last.filter(|last| last.downcast_ref().is_some_and(serves)) {
            Some(last) => last,
            None => {
                let domain = match outline {
                    Some(design) => gfnet_sketch::problem::domain(design)?.0,
                    None => base.domain.clone(),
                };
                let elements = ElementSolver::new(
                    Problem::general(String::new(), domain.with_slits(slits)?, physics)?,
                    TOLERANCE,
                );
                let (edges, (reader, studies, steady)) =
                    (Edges::new(elements.domain(), elements.parts()), Default::default());
                Box::new(Self {
                    outline: outline.clone(),
                    slits: slits.clone(),
                    elements,
                    edges,
                    reader,
                    studies,
                    steady,
                })
            }
        };
        kept.insert(part).downcast_mut().ok_or(Stop::Superseded)
    }

    async fn run(
        &mut self,
        scope: &Scope,
        device: &Device,
        (job, output): (&Job, Output),
    ) -> Result<Vec<String>, Stop> {
        let problem = self.elements.problem();
        // An outline that is being dragged may have lost a side that a condition names.
        let names = Vec::from_iter(names(self.elements.parts()).map(|named| named.0));
        let inputs = Inputs {
            conditions: conditions::applied(&job.inputs.conditions, &names),
            ..job.inputs.clone()
        };
        let (parsed, mut statement) =
            self.reader.read(&device.channel, problem, (&inputs, scope))?;
        // A source that is derived from an exact solution holds in the materials too.
        if parsed.exact.is_none() || !job.inputs.is_blank(Slot::F) {
            statement.data.f = statement.data.f.with_materials(problem)?;
        }
        let work = Work { elements: &self.elements, device, job, parsed: &parsed };
        if job.inputs.study() == Study::Steady {
            self.studies.leave();
            return self.steady.run(work, (statement, &self.edges), output).await;
        }
        self.steady = Steady::default();
        lazy::run(study(&mut self.studies, work, (statement, &self.edges), output)).await
    }
}
