//! Levenberg–Marquardt on fresh samples at every step.
//!
//! A step solves `(JᵀJ + λI) δ = -Jᵀr`, which is Gauss–Newton for a small `λ` and gradient descent
//! for a large one (Levenberg, 1944; Marquardt, 1963). Here `λ` is a multiple of the loss, so that
//! it falls as the fit improves. The networks have so few weights that the matrix can be
//! factorised.

use faer::linalg::solvers::Solve;
use faer::{Col, Mat, Side};
use gfnet_green::learned::Collocation;
use gfnet_network::{Backend, DeviceError, Jets, Network};

/// The unseen batch's share of the loss that judges a step. It only keeps a step from going wild:
/// given an equal say, it holds back the long steps that make most of the progress.
const UNSEEN: f64 = 0.25;
/// The damping: at the start, at most, and its factors after a good step, a bad one, and a matrix
/// that single precision left indefinite.
const FIRST_MU: f64 = 0.2;
const MOST_MU: f64 = 1e4;
const EASING: f64 = 2.5;
const STIFFENING: f64 = 3.0;
const AFTER_FAILURE: f64 = 4.0;
/// After this many dampings, a fresh batch is the better hope.
const TRIALS: usize = 6;
/// A GPU judges so many in one read-back, and gets no second. A step seldom needs more.
const REMOTE_TRIALS: usize = 3;
/// Past this, a sine's argument has lost its digits.
const LARGEST_WEIGHT: f32 = 1e4;

pub struct Optimiser {
    pub network: Network,
    /// What the next step is taken on, and the network's outputs there.
    pub batch: Collocation,
    outputs: Jets,
    /// The damping, as a multiple of the loss.
    mu: f64,
}

fn mean_square(residuals: &[f32]) -> f64 {
    residuals.iter().map(|&r| f64::from(r).powi(2)).sum::<f64>() / residuals.len() as f64
}

fn blend(seen: f64, unseen: f64) -> f64 {
    (1.0 - UNSEEN) * seen + UNSEEN * unseen
}

pub fn loss(
    backend: &dyn Backend,
    network: &Network,
    batch: &Collocation,
) -> Result<f64, DeviceError> {
    Ok(loss_of(batch, &backend.jets(network, &batch.inputs)?))
}

fn loss_of(batch: &Collocation, outputs: &Jets) -> f64 {
    mean_square(&batch.residuals(outputs, None))
}

impl Optimiser {
    pub fn new(
        backend: &dyn Backend,
        network: Network,
        batch: Collocation,
    ) -> Result<Self, DeviceError> {
        let outputs = backend.jets(&network, &batch.inputs)?;
        Ok(Self { network, batch, outputs, mu: FIRST_MU })
    }

    /// That of the batch which the next step will take.
    pub fn loss(&self) -> f64 {
        loss_of(&self.batch, &self.outputs)
    }

    /// Steps on its batch, if that lowers the loss on it and on `check` together. Returns that
    /// loss. `check` is the next batch.
    pub fn step(&mut self, backend: &dyn Backend, check: Collocation) -> Result<f64, DeviceError> {
        let batch = std::mem::replace(&mut self.batch, check);
        let mut seeds = Jets::zeros(self.outputs.features(), self.outputs.samples());
        let residuals = batch.residuals(&self.outputs, Some(&mut seeds));
        let (seeded, unseen) = ((&batch.inputs, &seeds), &self.batch.inputs);
        let ((normal, right), outputs) =
            backend.normal_equations_and_jets(&self.network, seeded, &residuals, unseen)?;
        self.outputs = outputs;
        let before = blend(mean_square(&residuals), self.loss());

        let size = right.len();
        let right = Col::from_fn(size, |i| right[i]);
        // Row by row, the lower triangle is the upper one column by column.
        let mut damped = Mat::from_fn(size, size, |i, j| normal[[j, i]]);
        let together = if backend.is_remote() { REMOTE_TRIALS } else { 1 };
        let mut left = TRIALS;
        while left > 0 {
            let mut trials = Vec::new();
            while left > 0 && trials.len() < together {
                left -= 1;
                let damping = self.mu * before * residuals.len() as f64;
                (0..size).for_each(|i| damped[(i, i)] = normal[[i, i]] + damping as f32);
                let Ok(factor) = damped.llt(Side::Upper) else {
                    self.mu *= AFTER_FAILURE;
                    continue;
                };
                let (step, mut trial) = (factor.solve(&right), self.network.clone());
                trial
                    .weights
                    .iter_mut()
                    .zip(step.iter())
                    .for_each(|(weight, step)| *weight -= step);
                trials.push((trial, self.mu));
                self.mu *= STIFFENING;
            }
            if let Some(after) = self.adopt(backend, &batch, trials, before)? {
                return Ok(after);
            }
            if backend.is_remote() {
                break;
            }
        }
        self.mu = self.mu.min(MOST_MU);
        Ok(before)
    }

    /// Takes the first of some networks, each with its damping, whose loss is less than `before`.
    fn adopt(
        &mut self,
        backend: &dyn Backend,
        seen: &Collocation,
        trials: Vec<(Network, f64)>,
        before: f64,
    ) -> Result<Option<f64>, DeviceError> {
        let passes = trials
            .iter()
            .flat_map(|(trial, _)| [(trial, &seen.inputs), (trial, &self.batch.inputs)]);
        let mut found = backend.all_jets(&passes.collect::<Vec<_>>())?;
        for ((trial, mu), [on_seen, on_unseen]) in trials.into_iter().zip(found.as_chunks_mut().0) {
            let after = blend(loss_of(seen, on_seen), loss_of(&self.batch, on_unseen));
            if after < before && trial.weights.iter().all(|weight| weight.abs() < LARGEST_WEIGHT) {
                (self.network, self.outputs, self.mu) =
                    (trial, std::mem::take(on_unseen), mu / EASING);
                return Ok(Some(after));
            }
        }
        Ok(None)
    }
}
