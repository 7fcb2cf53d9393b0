//! The `gated` method: a small network corrects a prior, fitted by Levenberg–Marquardt.

mod design;
mod fit;
mod levenberg;
mod pinhole;
mod sampler;

use fit::Fit;
use gfnet_shared::Problem;
use gfnet_shared::green::Green;
use gfnet_shared::input::Settings;
use gfnet_shared::model::{Block, Method, Training};
use gfnet_shared::network::{Backend, DeviceError};
use gfnet_shared::prior;
use gfnet_shared::solver::Integrator;

use crate::failure::Failure;
use crate::train::patch::Patch;
use crate::train::recipe::{COMMON_KEYS, Common, Observer, Recipe, positive, within};

/// Past this `r/a` in the frame, `G` decays well within the domain, and its singularity is `K₀`.
const STRONG_REACTION: f64 = 5.0;

const TOLERANCE: f64 = 1e-4;
/// A network that must be better than this gets more blocks, width and steps.
const FINE_NETWORK: f64 = 2e-3;
/// Sweeps converge slowly with a worse network, whatever the tolerance.
const ROUGHEST: f64 = 3e-2;

pub struct Gated {
    integrator: Integrator,
    patches: Vec<Patch>,
    grid: [usize; 2],
    common: Common,
    /// Of corrected answers.
    tolerance: f64,
    plan: Plan,
    prior: &'static str,
}

/// How a block starts, and how far it may grow.
#[derive(Clone, Copy)]
struct Plan {
    /// Of the network alone.
    tolerance: f64,
    /// Whether that was asked for. If not, a near miss is left to the sweeps.
    strict: bool,
    width: usize,
    depth: usize,
    /// The most steps at each size of the network.
    steps: usize,
    /// Whether a block that misses the tolerance is widened and split.
    grow: bool,
}

impl Gated {
    pub fn new(problem: Problem, settings: &Settings, common: Common) -> Result<Self, Failure> {
        let keys = ["network_tolerance", "width", "depth", "steps", "grow", "prior"];
        settings.expect_only(&[&COMMON_KEYS[..], &keys].concat())?;
        let count =
            |key, default, range| within(settings, key, settings.count(key)?, range, default);
        let tolerance = common.tolerance.unwrap_or(TOLERANCE);
        let asked = positive(settings, "network_tolerance")?;
        // One sweep squares the network's error.
        let aim = asked.unwrap_or(tolerance.sqrt().min(ROUGHEST));
        let (blocks, width, steps) = if aim < FINE_NETWORK { (16, 16, 90) } else { (4, 12, 40) };
        let plan = Plan {
            tolerance: aim,
            strict: asked.is_some(),
            width: count("width", width, 1..=32)?,
            depth: count("depth", 3, 1..=5)?,
            steps: count("steps", steps, 0..=10_000)?,
            grow: settings.flag("grow")?.unwrap_or(true),
        };
        let prior = settings.choice("prior", &["auto", "conformal"])?.unwrap_or("auto");

        let domain = problem.domain();
        let grid = common.blocks.unwrap_or_else(|| Patch::square_grid(domain, blocks));
        let patches = Patch::grid(domain, domain.bounds(), grid);
        let pieces = prior::choose(domain, prior == "conformal").map_err(Failure::input)?;
        let probes: Vec<_> = patches.iter().map(|patch| patch.heart).collect();
        let screened =
            problem.reactions(&probes).iter().any(|&reaction| reaction > STRONG_REACTION);
        let integrator = Green::new(problem, Method::Gated { pieces, screened })
            .and_then(Integrator::new)
            .map_err(Failure::input)?;
        Ok(Self { integrator, patches, grid, common, tolerance, plan, prior })
    }
}

impl Recipe for Gated {
    fn integrator(&self) -> &Integrator {
        &self.integrator
    }

    fn training(&self) -> Training {
        let Plan { tolerance, strict, width, depth, steps, grow } = self.plan;
        let settings = [
            ("blocks", format!("{:?}", self.grid)),
            ("width", width.to_string()),
            ("depth", depth.to_string()),
            ("steps", steps.to_string()),
            ("grow", grow.to_string()),
            ("prior", format!("{:?}", self.prior)),
        ];
        let asked = strict.then(|| ("network_tolerance", format!("{tolerance:e}")));
        let settings = settings.into_iter().chain(asked);
        Training {
            seed: self.common.seed,
            tolerance: self.tolerance,
            settings: settings.map(|(key, value)| (key.into(), value)).collect(),
        }
    }

    fn tasks(&self) -> usize {
        self.patches.len()
    }

    fn usual_steps(&self) -> u32 {
        // A block takes about this many for each digit, and looks at its error every ten.
        const STEPS_A_DIGIT: f64 = 12.0;
        let digits = -self.plan.tolerance.log10();
        (STEPS_A_DIGIT * digits).max(10.0).min(self.plan.steps as f64) as u32
    }

    fn fit(
        &self,
        task: usize,
        backend: &dyn Backend,
        observer: Observer,
    ) -> Result<Vec<Block>, DeviceError> {
        Fit {
            integrator: &self.integrator,
            plan: self.plan,
            backend,
            observer,
            rng: self.common.rng(task),
        }
        .run(&self.patches[task])
    }
}
