//! Trains one network: Adam for a first guess, then L-BFGS.

use fastrand::Rng;
use gfnet_base::{Error, Warning, WarningKind};
use gfnet_network::{DeviceError, Network};

use super::adam::Adam;
use super::collocation::Pairs;
use super::lbfgs::{Iterate, Lbfgs};
use super::loss::Loss;
use super::options::Decay;
use super::parameters::Parameters;
use crate::trainer::{Event, Observer};

/// Iterations in one of the paper's steps of L-BFGS.
const ITERATIONS: usize = 20;
/// A mini-batch's loss is noisy, so every so many steps the weights are judged on a fixed batch.
const JUDGE_EVERY: usize = 200;
const JUDGE_ON: usize = 8000;
/// A loss this many times the best is a divergence, not one of Adam's usual spikes.
const DIVERGED: f64 = 1e4;
/// About as many points of the loss curve are kept, or up to twice as many.
const CURVE: usize = 64;
/// The default schedule: the rate falls by this factor every so many steps.
const DECAY: f64 = 0.7;
const DECAY_STEPS: usize = 2000;
/// The linear schedule rises over these, which spares a warm start while the moments are unknown.
const RAMP_STEPS: f64 = 200.0;
/// The rate falls by this factor after a divergence, until it is too small to move a weight.
const SETBACK: f64 = 3.0;
const LEAST_RATE: f64 = 1e-12;

/// A trained network, and how it came about.
#[derive(Clone)]
pub struct Fit {
    pub network: Network,
    pub loss: f64,
    /// Steps of Adam, and iterations of L-BFGS.
    pub steps: [u32; 2],
    pub curve: Vec<(u32, f32)>,
    /// The steps at which Adam diverged.
    pub setbacks: Vec<u32>,
}

impl Fit {
    /// What a user should be told, if the run diverged.
    pub fn warning(&self) -> Option<Warning> {
        let (first, times) = (self.setbacks.first()?, self.setbacks.len());
        let when = if times == 1 { "at".into() } else { format!("{times} times from") };
        Some(Warning::new(
            WarningKind::TrainingDiverged,
            format!(
                "Adam diverged {when} step {first}, and went back to its best weights with a third of \
             the step size; a smaller `learning_rate` may avoid that"
            ),
        ))
    }
}

struct Run<'a> {
    loss: &'a Loss<'a>,
    pairs: Pairs,
    parameters: Parameters,
    observer: Observer<'a>,
    /// The parameters that gave `fit.loss`, the least so far.
    best: Vec<f64>,
    fit: Fit,
    /// Steps between points of the curve.
    stride: u32,
}

/// Minimises the loss from `start`, or from random weights.
pub fn fit(
    loss: &Loss,
    start: Option<&Network>,
    rng: &mut Rng,
    observer: Observer,
) -> Result<Fit, Error> {
    let network = Network::zeros(loss.options.widths(), loss.options.activation);
    let parameters = Parameters::new(network.clone());
    let best = start.map_or_else(
        || parameters.random(loss.options.auxiliary_gain, rng),
        |start| parameters.of(start),
    );
    let fit = Fit { network, loss: f64::INFINITY, steps: [0; 2], curve: vec![], setbacks: vec![] };
    let pairs = loss.collocation.pairs(loss.sources);
    let mut run = Run { loss, pairs, parameters, observer, best, fit, stride: 1 };
    run.adam(rng)?;
    run.lbfgs()?;
    Ok(Fit { network: run.parameters.network(&run.best), ..run.fit })
}

impl Run<'_> {
    fn evaluate(&self, theta: Vec<f64>, pairs: &Pairs) -> Result<Iterate, DeviceError> {
        let network = self.parameters.network(&theta);
        let mut gradient = vec![0.0; network.weights.len()];
        let value = self.loss.evaluate(&network, pairs, Some(&mut gradient))?;
        self.parameters.pull_back(&theta, &mut gradient);
        Ok(Iterate { theta, value, gradient })
    }

    fn record(&mut self, theta: &[f64], value: f64) -> Result<(), Error> {
        let (step, curve) = (self.fit.steps.iter().sum(), &mut self.fit.curve);
        (self.observer)(Event::Step { step, loss: value })?;
        if value < self.fit.loss {
            self.fit.loss = value;
            self.best.copy_from_slice(theta);
        }
        // The last point is always the latest; it stays once it is a stride from the one before.
        if let [.., before, last] = curve[..]
            && last.0 - before.0 < self.stride
        {
            curve.pop();
        }
        curve.extend(Some((step, value as f32)).filter(|point| point.1.is_finite()));
        if curve.len() > 2 * CURVE {
            *curve = curve.iter().copied().step_by(2).collect();
            self.stride = step / CURVE as u32;
        }
        Ok(())
    }

    fn adam(&mut self, rng: &mut Rng) -> Result<(), Error> {
        let options = self.loss.options;
        let layers = if options.precondition { self.parameters.shape.layers() } else { vec![] };
        let judge = (options.batch > 0).then(|| self.pairs.draw(JUDGE_ON, rng));
        let (mut theta, mut rate) = (self.best.clone(), options.learning_rate);
        let mut adam = Adam::new(theta.len(), &layers);
        for step in 0..=options.adam_steps {
            self.fit.steps[0] = step as u32;
            let batch = (options.batch > 0).then(|| self.pairs.draw(options.batch, rng));
            let at = self.evaluate(theta, batch.as_ref().unwrap_or(&self.pairs))?;
            theta = at.theta;
            let judged = match &judge {
                None => Some(at.value),
                Some(pairs) if step % JUDGE_EVERY == 0 || step == options.adam_steps => {
                    Some(self.loss.evaluate(&self.parameters.network(&theta), pairs, None)?)
                }
                Some(_) => None,
            };
            if let Some(value) = judged {
                self.record(&theta, value)?;
            }
            if self.fit.loss <= options.adam_tolerance {
                break;
            }
            let finite = (at.value + at.gradient.iter().sum::<f64>()).is_finite();
            if finite && judged.is_none_or(|value| value <= DIVERGED * self.fit.loss) {
                let decay = match options.decay {
                    Decay::Steps => DECAY.powi((step / DECAY_STEPS) as i32),
                    Decay::Linear => (1.0 - step as f64 / options.adam_steps as f64)
                        .min(step as f64 / RAMP_STEPS),
                };
                adam.step(&mut theta, at.gradient, rate * decay);
            } else {
                self.fit.setbacks.push(step as u32);
                (theta, rate) = (self.best.clone(), rate / SETBACK);
                adam = Adam::new(theta.len(), &layers);
                if rate < LEAST_RATE {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Always on all the pairs, since a line search needs one objective.
    fn lbfgs(&mut self) -> Result<(), Error> {
        let options = self.loss.options;
        if options.lbfgs_steps == 0 {
            return Ok(());
        }
        let mut lbfgs = Lbfgs::new(self.evaluate(self.best.clone(), &self.pairs)?);
        self.fit.loss = lbfgs.at.value;
        for _ in 0..options.lbfgs_steps * ITERATIONS {
            if self.fit.loss <= options.lbfgs_tolerance
                || !lbfgs.iterate(&|theta| self.evaluate(theta, &self.pairs))?
            {
                break;
            }
            self.fit.steps[1] += 1;
            self.record(&lbfgs.at.theta, lbfgs.at.value)?;
        }
        Ok(())
    }
}
