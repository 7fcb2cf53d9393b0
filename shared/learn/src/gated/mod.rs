//! The `gated` method: a small network corrects a prior, fitted by Levenberg–Marquardt.

mod design;
mod fit;
mod levenberg;
mod sampler;
mod small_hole;

use fit::{Fit, Plan, ROUND};
use gfnet_base::Error;
use gfnet_green::learned::Green;
use gfnet_green::model::{Block, Method, Training};
use gfnet_green::prior;
use gfnet_network::Backend;
use gfnet_problem::Problem;
use gfnet_problem::input::Settings;
use gfnet_solve::solver::Integrator;

use crate::random::stream;
use crate::settings::{COMMON_KEYS, Common, positive, within};
use crate::subdomain::Subdomain;
use crate::trainer::{Observer, Trainer};
use crate::validate::HOPELESS;

/// Past this `r/a` in the frame, `G` decays well within the domain, and its singularity is `K₀`.
const STRONG_REACTION: f64 = 5.0;

/// Of corrected answers, if none is given.
pub const TOLERANCE: f64 = 1e-4;
/// A network that must be better than this gets more blocks, width and steps.
const FINE_NETWORK: f64 = 2e-3;
/// A worse network gains too little over elements alone, whatever the tolerance.
const ROUGHEST: f64 = 3e-2;
/// The blocks, the width and the steps that were quickest to a corrected answer on random domains,
/// and those for a fine network.
const ROUGH: (u32, usize, usize) = (2, 12, 10);
const FINE: (u32, usize, usize) = (16, 16, 90);
/// From so many holes on, one block cannot take coordinates from every hole near it, so there are more.
const MANY_HOLES: usize = 10;
const PERFORATED: (u32, usize, usize) = (6, 12, 20);
/// The most pieces that a network takes coordinates from, and the most for those small blocks.
const MAPPED: [usize; 2] = [7, 5];
/// The hidden layers.
const DEPTH: usize = 3;
/// A step costs the cube of the number of weights, which these limits keep to seconds.
const MOST_WIDTH: usize = 32;
const MOST_DEPTH: usize = 5;
const MOST_STEPS: usize = 10_000;

pub struct Gated {
    integrator: Integrator,
    subdomains: Vec<Subdomain>,
    grid: [usize; 2],
    common: Common,
    /// Of corrected answers.
    tolerance: f64,
    plan: Plan,
    prior: &'static str,
}

impl Gated {
    pub fn new(problem: Problem, settings: &Settings, common: Common) -> Result<Self, Error> {
        let keys = ["network_tolerance", "width", "depth", "steps", "grow", "prior"];
        settings.expect_only(&[&COMMON_KEYS[..], &keys].concat())?;
        let count =
            |key, default, range| within(settings, key, settings.count(key)?, range, default);
        let tolerance = common.tolerance.unwrap_or(TOLERANCE);
        let asked = positive(settings, "network_tolerance")?;
        // The correction multiplies the network's error by that of a coarse field, which is as small.
        let aim = asked.unwrap_or(tolerance.sqrt().min(ROUGHEST));
        let problem = problem.for_tolerance(tolerance)?;
        let domain = problem.domain();
        let perforated =
            domain.loops().len() > MANY_HOLES && asked.is_none() && aim >= FINE_NETWORK;
        let (blocks, width, steps) = match () {
            _ if aim < FINE_NETWORK => FINE,
            _ if perforated => PERFORATED,
            _ => ROUGH,
        };
        let plan = Plan {
            tolerance: aim,
            strict: asked.is_some(),
            width: count("width", width, 1..=MOST_WIDTH)?,
            depth: count("depth", DEPTH, 1..=MOST_DEPTH)?,
            steps: count("steps", steps, 0..=MOST_STEPS)?,
            grow: settings.flag("grow")?.unwrap_or(!perforated),
            mapped: MAPPED[usize::from(perforated)],
        };
        let prior = settings.choice("prior", &["auto", "conformal"])?.unwrap_or("auto");

        let grid = common.blocks.unwrap_or_else(|| Subdomain::square_grid(domain, blocks));
        let subdomains = Subdomain::grid(domain, domain.bounds(), grid);
        let pieces = prior::choose(domain, prior == "conformal")?;
        let probes: Vec<_> = subdomains.iter().map(|subdomain| subdomain.inner_point).collect();
        let screened =
            problem.reactions(&probes).iter().any(|&reaction| reaction > STRONG_REACTION);
        let green = Green::new(problem, Method::Gated { pieces, screened })?;
        let integrator = Integrator::for_validation(green, asked.is_none() && aim >= FINE_NETWORK)?;
        Ok(Self { integrator, subdomains, grid, common, tolerance, plan, prior })
    }

    /// A block for each task that adds nothing, so that together they give the prior.
    pub fn untrained(&self) -> Vec<Block> {
        let silent = Block::placeholder(self.integrator.green.method());
        let block =
            |own: &Subdomain| Block { bounds: own.bounds, error: HOPELESS, ..silent.clone() };
        self.subdomains.iter().map(block).collect()
    }
}

impl Trainer for Gated {
    fn integrator(&self) -> &Integrator {
        &self.integrator
    }

    fn training(&self) -> Training {
        let Plan { tolerance, strict, width, depth, steps, grow, .. } = self.plan;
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
        self.subdomains.len()
    }

    fn usual_steps(&self) -> u32 {
        // A block takes about this many for each digit.
        const STEPS_A_DIGIT: f64 = 12.0;
        let digits = -self.plan.tolerance.log10();
        (STEPS_A_DIGIT * digits).max(ROUND as f64).min(self.plan.steps as f64) as u32
    }

    fn fit(
        &self,
        task: usize,
        backend: &dyn Backend,
        observer: Observer,
    ) -> Result<Vec<Block>, Error> {
        Fit {
            integrator: &self.integrator,
            plan: self.plan,
            backend,
            observer,
            rng: stream(self.common.seed, task),
        }
        .run(&self.subdomains[task])
    }
}
