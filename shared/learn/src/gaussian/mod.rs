//! The `gaussian` method: GF-Net as Teng, Zhang, Wang and Ju published it (MSML 2022, arXiv
//! 2105.11045). A narrow Gaussian stands for δ, and a plain network is fitted to the equation, the
//! boundary condition and the symmetry of `G`.

mod adam;
pub mod collocation;
pub mod fit;
mod lbfgs;
pub mod loss;
mod motion;
pub mod options;
mod parameters;
mod plan;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use collocation::CollocationPoints;
use fit::{Fit, fit};
use gfnet_base::{Error, Warning, refuse};
use gfnet_green::ansatz::Ansatz;
use gfnet_green::learned::Green;
use gfnet_green::model::{Block, Method, Model, Training};
use gfnet_network::{Backend, Network};
use gfnet_problem::Problem;
use gfnet_solve::solver::Integrator;
use loss::Loss;
use options::Options;
use plan::{Task, plan};

use crate::random::stream;
use crate::settings::Common;
use crate::subdomain::Subdomain;
use crate::trainer::{Event, Observer, Trainer};
use crate::validate::validate;

/// Validation has points within `s` of corners, where most of the Gaussian falls outside.
pub const TOLERANCE: f64 = 0.1;
/// The most pairs of one block, at eight bytes each.
const MAX_PAIRS: usize = 50_000_000;
/// The paper's 4 × 4.
const BLOCKS: u32 = 16;
/// The sizes of `a` for which the last layer, divided by it, still fits a model file.
const UNITS: std::ops::Range<f64> = 0.9e-4..1e20;

pub struct Gaussian {
    integrator: Integrator,
    options: Options,
    common: Common,
    grid: [usize; 2],
    /// The power of ten nearest to `a`. Networks learn `unit·G`, whatever the user's units.
    unit: f64,
    collocation: CollocationPoints,
    tasks: Vec<Task>,
    /// The model to fine-tune.
    start: Option<Model>,
    /// Each task's result, for those that start from it.
    fits: Vec<OnceLock<Result<Fit, Error>>>,
}

impl Gaussian {
    pub fn new(
        problem: Problem,
        options: Options,
        common: Common,
        start: Option<Model>,
    ) -> Result<Self, Error> {
        let domain = problem.domain();
        let unit = 10f64.powf(problem.a().value(domain.inner_point()).log10().round());
        if !UNITS.contains(&unit) {
            refuse!(
                Coefficient,
                "a is about {unit:e}, and the gaussian method needs it from 1e-4 to 1e19; divide \
                 a, r and f by that, or use the gated method"
            );
        }
        if let Some(model) = &start {
            check_start(model, &problem, &options)?;
        }
        let grid = common.blocks.unwrap_or_else(|| Subdomain::square_grid(domain, BLOCKS));
        let collocation = CollocationPoints::new(&problem, &options, unit)?;
        let points: Vec<_> = collocation.all.iter().map(|point| point.z).collect();
        let tasks = plan(&problem, &options, grid, &points)?;
        let pairs = |task: &Task| task.sources.len() * collocation.around(task.sources[0]).count();
        if tasks.iter().any(|task| pairs(task) > MAX_PAIRS) {
            refuse!(
                Input,
                "a block would pass the limit of 50 million pairs; use more `blocks`, or fewer \
                 vertices in `sources` or `meshes`"
            );
        }
        let method = Method::Gaussian { width: options.s, auxiliary: options.auxiliary };
        let integrator = Integrator::for_validation(Green::new(problem, method)?, false)?;
        let fits = tasks.iter().map(|_| OnceLock::new()).collect();
        Ok(Self { integrator, options, common, grid, unit, collocation, tasks, start, fits })
    }

    /// The blocks of one task, with their errors left at zero.
    pub fn unvalidated(
        &self,
        task: usize,
        backend: &dyn Backend,
        observer: Observer,
    ) -> Result<Vec<Block>, Error> {
        let fit = self.trained(task, backend, observer)?;
        if let Some(warning) = fit.warning() {
            let message = format!("block {}: {warning}", task + 1);
            observer(Event::Warning(Warning::new(warning.kind(), message)))?;
        }
        let network = scaled(&fit.network, self.unit.recip());
        let block = |(mirror, subdomain): &(motion::Mirror, Subdomain)| Block {
            bounds: subdomain.bounds,
            ansatz: Ansatz::default(),
            network: mirror.image(&network),
            error: 0.0,
            steps: fit.steps.iter().sum(),
            curve: fit.curve.clone(),
        };
        Ok(self.tasks[task].images.iter().map(block).collect())
    }

    /// A parent that was left to another shard or an earlier run is trained again, to the same end.
    fn trained(
        &self,
        index: usize,
        backend: &dyn Backend,
        observer: Observer,
    ) -> Result<&Fit, Error> {
        let task = &self.tasks[index];
        let train = || {
            let start = match (&self.start, task.parent) {
                (Some(model), _) => {
                    let centre = model.problem().domain().frame().outward(task.centre);
                    Some(scaled(&model.blocks()[model.block_at(centre)].network, self.unit))
                }
                (None, Some(parent)) => {
                    let network = &self.trained(parent, backend, observer)?.network;
                    Some(motion::shifted(network, task.centre - self.tasks[parent].centre))
                }
                (None, None) => None,
            };
            let loss = Loss {
                options: &self.options,
                collocation: &self.collocation,
                sources: &task.sources,
                backend,
            };
            fit(&loss, start.as_ref(), &mut stream(self.common.seed, index), observer)
        };
        self.fits[index].get_or_init(train).as_ref().map_err(Clone::clone)
    }
}

/// Refuses to fine-tune a model that does not have the networks that `options` describe.
fn check_start(model: &Model, problem: &Problem, options: &Options) -> Result<(), Error> {
    let alike = |block: &Block| {
        block.network.widths == options.widths() && block.network.activation == options.activation
    };
    let fault = if !matches!(model.method(), Method::Gaussian { .. }) {
        "was not trained by the gaussian method; give one that was"
    } else if model.problem().domain().outlines() != problem.domain().outlines() {
        "has another domain; give a model of this one"
    } else if !model.blocks().iter().all(alike) {
        "has other networks; set `layers`, `width`, `activation` and `auxiliary` as `gfnet info` \
         shows them for it"
    } else {
        return Ok(());
    };
    refuse!(Input, "the model given to --from {fault}")
}

/// The network whose output is `factor` times this one's.
fn scaled(network: &Network, factor: f64) -> Network {
    let mut network = network.clone();
    let last = network.layers().last().map_or(0, |layer| layer.start);
    network.weights[last..].iter_mut().for_each(|weight| *weight *= factor as f32);
    network
}

impl Trainer for Gaussian {
    fn integrator(&self) -> &Integrator {
        &self.integrator
    }

    fn training(&self) -> Training {
        let mut settings = vec![("blocks", format!("{:?}", self.grid))];
        settings.extend(self.options.entries());
        settings.extend(self.start.as_ref().map(|model| {
            let weights = model.blocks().iter().flat_map(|block| &block.network.weights);
            let bytes: Vec<u8> = weights.flat_map(|weight| weight.to_le_bytes()).collect();
            ("from", format!("\"weights with checksum {:08x}\"", crc32fast::hash(&bytes)))
        }));
        Training {
            seed: self.common.seed,
            tolerance: self.common.tolerance.unwrap_or(TOLERANCE),
            settings: settings.into_iter().map(|(key, value)| (key.into(), value)).collect(),
        }
    }

    fn tasks(&self) -> usize {
        self.tasks.len()
    }

    fn usual_steps(&self) -> u32 {
        (self.options.adam_steps + self.options.lbfgs_steps).try_into().unwrap_or(u32::MAX)
    }

    fn fit(
        &self,
        task: usize,
        backend: &dyn Backend,
        observer: Observer,
    ) -> Result<Vec<Block>, Error> {
        let mut blocks = self.unvalidated(task, backend, observer)?;
        let mut rng = stream(self.common.seed, self.tasks.len() + task);
        for (block, (_, subdomain)) in blocks.iter_mut().zip(&self.tasks[task].images) {
            block.error = validate(&self.integrator, block, subdomain, &mut rng);
        }
        Ok(blocks)
    }
}
