//! Trains one block to the network's tolerance: more steps, then more width, then a split.
//!
//! Budgets are counted in steps and never in seconds, so that a seed fixes the model.

use fastrand::Rng;
use gfnet_base::Error;
use gfnet_green::model::Block;
use gfnet_network::Backend;
use gfnet_solve::solver::Integrator;

use super::design;
use super::levenberg::{Optimiser, loss};
use super::sampler::Sampler;
use crate::subdomain::Subdomain;
use crate::trainer::{Event, Observer};
use crate::validate::{HOPELESS, validate};

/// Steps between looks at the error.
pub(super) const ROUND: usize = 10;
/// Steps between the points of the loss curve, and between the drafts that a page shows.
const BETWEEN_DRAFTS: u32 = 2;
/// Each widening, in eighths of the first width.
const WIDENINGS: [usize; 2] = [11, 14];
/// Training aims this far below the tolerance, since validation is a sample and stops at its
/// first pass.
const AIM: f64 = 0.5;
/// A finer field makes up for a miss of this many times more cheaply than a wider network does.
const SLOW: f64 = 10.0;
/// A block with a larger error grows whatever the tolerance.
const POOR: f64 = 1e-3;
/// Below this loss the prior is exact, to rounding.
const EXACT: f64 = 1e-14;
/// Enough pairs to see whether the prior needs any correction.
const TRIAL_PAIRS: usize = 2000;
/// A good block is widened, or split, only if it misses by less than these factors, which is about
/// what each can gain.
const WIDENING_GAIN: f64 = 100.0;
const SPLITTING_GAIN: f64 = 10.0;
/// A batch has this many pairs for each weight, so that a step does not just fit its own; and no
/// fewer than the least.
const PAIRS_A_WEIGHT: f64 = 2.5;
const LEAST_PAIRS: f64 = 1000.0;
/// The error as a multiple of the residual tells when validation is worth its cost. It starts
/// hopeful, and is then kept this far below what was measured.
const FIRST_RATIO: f64 = 0.1;
const HOPE: f64 = 0.8;
/// The last weights have seen the batch that judges them, so their mean may lose by this much.
const MEAN_ALLOWANCE: f64 = 1.2;

/// How a block starts, and how far it may grow.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// Of the network alone.
    pub tolerance: f64,
    /// Whether that was asked for. If not, a near miss is left to the correction.
    pub strict: bool,
    pub width: usize,
    pub depth: usize,
    /// The most steps at each size of the network.
    pub steps: usize,
    /// Whether a block that misses the tolerance is widened and split.
    pub grow: bool,
    /// The most pieces that a network takes coordinates from.
    pub mapped: usize,
}

pub(super) struct Fit<'a> {
    pub integrator: &'a Integrator,
    pub plan: Plan,
    pub backend: &'a dyn Backend,
    pub observer: Observer<'a>,
    pub rng: Rng,
}

impl Fit<'_> {
    pub fn run(mut self, subdomain: &Subdomain) -> Result<Vec<Block>, Error> {
        let green = &self.integrator.green;
        let Plan { tolerance, strict, width, depth, steps, grow, mapped } = self.plan;
        let ansatz = design::ansatz(green, subdomain, mapped);
        // The least network will do to see whether the prior needs any correction.
        let network = design::network(&ansatz, 1, 1, &mut self.rng);
        let mut block = Block {
            bounds: subdomain.bounds,
            ansatz,
            network,
            error: HOPELESS,
            steps: 0,
            curve: Vec::new(),
        };
        let batch = green.collocation(
            &block.ansatz,
            &Sampler::new(green.problem(), subdomain).draw(TRIAL_PAIRS, &mut self.rng),
        );
        let untrained = loss(self.backend, &block.network, &batch)?;
        record(&mut block, untrained);
        if untrained < EXACT || steps == 0 {
            block.error = validate(self.integrator, &block, subdomain, &mut self.rng);
            return Ok(vec![block]);
        }

        block.network = design::network(&block.ansatz, width, depth, &mut self.rng);
        self.improve(&mut block, subdomain)?;
        if !strict {
            if grow && block.error > SLOW * tolerance {
                self.widen(&mut block, subdomain, WIDENINGS[0])?;
            }
            return Ok(vec![block]);
        }
        // A block that is already good cannot grow its way to a far lower target.
        let worth = |block: &Block, target: f64, reach: f64| {
            grow && block.error > target && (block.error < reach * target || block.error > POOR)
        };
        for eighths in WIDENINGS {
            if worth(&block, AIM * tolerance, WIDENING_GAIN) {
                self.widen(&mut block, subdomain, eighths)?;
            }
        }
        if !worth(&block, tolerance, SPLITTING_GAIN) {
            return Ok(vec![block]);
        }
        let mut quarters = Vec::new();
        for subdomain in subdomain.quarters(green.problem().domain()) {
            let mut quarter = Block { bounds: subdomain.bounds, ..block.clone() };
            quarter.error = validate(self.integrator, &quarter, &subdomain, &mut self.rng);
            if quarter.error > tolerance {
                self.improve(&mut quarter, &subdomain)?;
            }
            quarters.push(quarter);
        }
        Ok(if quarters.is_empty() { vec![block] } else { quarters })
    }

    fn widen(
        &mut self,
        block: &mut Block,
        subdomain: &Subdomain,
        eighths: usize,
    ) -> Result<(), Error> {
        let width = (self.plan.width * eighths).div_ceil(8);
        block.network = design::widen(&block.network, width, &mut self.rng);
        self.improve(block, subdomain)
    }

    /// Steps until the block passes or the steps run out, and leaves the best weights in it.
    fn improve(&mut self, block: &mut Block, subdomain: &Subdomain) -> Result<(), Error> {
        let green = &self.integrator.green;
        let sampler = Sampler::new(green.problem(), subdomain);
        let size = (PAIRS_A_WEIGHT * block.network.weights.len() as f64).max(LEAST_PAIRS) as usize;
        let batch = green.collocation(&block.ansatz, &sampler.draw(size, &mut self.rng));
        let mut optimiser = Optimiser::new(self.backend, block.network.clone(), batch)?;
        let mut ratio = FIRST_RATIO;
        for first in (0..self.plan.steps).step_by(ROUND) {
            let count = ROUND.min(self.plan.steps - first);
            let mut mean = vec![0.0; block.network.weights.len()];
            for _ in 0..count {
                let check = green.collocation(&block.ansatz, &sampler.draw(size, &mut self.rng));
                let loss = optimiser.step(self.backend, check)?;
                block.steps += 1;
                (self.observer)(Event::Step { step: block.steps, loss })?;
                if block.steps.is_multiple_of(BETWEEN_DRAFTS) {
                    record(block, loss);
                    let draft = Block { network: optimiser.network.clone(), ..block.clone() };
                    (self.observer)(Event::Draft(Box::new(draft)))?;
                }
                mean.iter_mut()
                    .zip(&optimiser.network.weights)
                    .for_each(|(mean, weight)| *mean += weight / count as f32);
            }
            // Late steps mostly chase their own batch; the mean of their weights sheds that noise.
            let mut candidate = Block { network: optimiser.network.clone(), ..block.clone() };
            let last = optimiser.loss();
            let latest = std::mem::replace(&mut candidate.network.weights, mean);
            let averaged = loss(self.backend, &candidate.network, &optimiser.batch)?;
            if averaged.is_nan() || averaged > MEAN_ALLOWANCE * last {
                candidate.network.weights = latest;
            }
            let residual = last.min(averaged).sqrt();
            if ratio * residual <= AIM * self.plan.tolerance || first + count == self.plan.steps {
                candidate.error = validate(self.integrator, &candidate, subdomain, &mut self.rng);
                ratio = (HOPE * candidate.error / residual).min(1.0);
                if candidate.error <= block.error {
                    *block = candidate;
                }
                if block.error <= AIM * self.plan.tolerance {
                    break;
                }
            }
        }
        Ok(())
    }
}

/// Adds a point to the block's loss curve, if a model file can hold it.
fn record(block: &mut Block, loss: f64) {
    if (loss as f32).is_finite() {
        block.curve.push((block.steps, loss as f32));
    }
}
