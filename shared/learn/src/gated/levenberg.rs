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
/// Past this, a sine's argument has lost its digits.
const LARGEST_WEIGHT: f32 = 1e4;

pub struct Optimiser {
    pub network: Network,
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
    Ok(mean_square(&batch.residuals(&backend.jets(network, &batch.inputs)?, None)))
}

impl Optimiser {
    pub fn new(network: Network) -> Self {
        Self { network, mu: FIRST_MU }
    }

    /// Steps on `batch`, if that lowers the loss on it and on `check` together. Returns that loss.
    pub fn step(
        &mut self,
        backend: &dyn Backend,
        batch: &Collocation,
        check: &Collocation,
    ) -> Result<f64, DeviceError> {
        let outputs = backend.jets(&self.network, &batch.inputs)?;
        let mut seeds = Jets::zeros(outputs.features(), outputs.samples());
        let residuals = batch.residuals(&outputs, Some(&mut seeds));
        let before = blend(mean_square(&residuals), loss(backend, &self.network, check)?);
        let (normal, right) =
            backend.normal_equations(&self.network, &batch.inputs, &seeds, &residuals)?;
        let size = right.len();
        let right = Col::from_fn(size, |i| right[i]);
        // Row by row, the lower triangle is the upper one column by column.
        let mut damped = Mat::from_fn(size, size, |i, j| normal[[j, i]]);
        for _ in 0..TRIALS {
            let damping = self.mu * before * residuals.len() as f64;
            (0..size).for_each(|i| damped[(i, i)] = normal[[i, i]] + damping as f32);
            let Ok(factor) = damped.llt(Side::Upper) else {
                self.mu *= AFTER_FAILURE;
                continue;
            };
            let step = factor.solve(&right);
            let mut trial = self.network.clone();
            trial.weights.iter_mut().zip(step.iter()).for_each(|(weight, step)| *weight -= step);
            let after = blend(loss(backend, &trial, batch)?, loss(backend, &trial, check)?);
            if after < before && trial.weights.iter().all(|weight| weight.abs() < LARGEST_WEIGHT) {
                (self.network, self.mu) = (trial, self.mu / EASING);
                return Ok(after);
            }
            self.mu *= STIFFENING;
        }
        self.mu = self.mu.min(MOST_MU);
        Ok(before)
    }
}
