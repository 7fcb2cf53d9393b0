//! Levenberg–Marquardt on fresh samples at every step.

use faer::linalg::solvers::Solve;
use faer::{Col, Mat, Side};
use gfnet_green::learned::Collocation;
use gfnet_network::{Backend, DeviceError, Jets, Network};

pub struct Optimiser {
    pub network: Network,
    /// The damping, as a multiple of the loss.
    mu: f64,
}

fn mean_square(residuals: &[f32]) -> f64 {
    residuals.iter().map(|&r| f64::from(r).powi(2)).sum::<f64>() / residuals.len() as f64
}

/// The unseen batch only keeps a step from going wild. Given an equal say, it holds back the long
/// steps that make most of the progress.
fn blend(seen: f64, unseen: f64) -> f64 {
    0.75 * seen + 0.25 * unseen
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
        Self { network, mu: 0.2 }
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
        for _ in 0..6 {
            let damping = self.mu * before * residuals.len() as f64;
            (0..size).for_each(|i| damped[(i, i)] = normal[[i, i]] + damping as f32);
            let Ok(factor) = damped.llt(Side::Upper) else {
                self.mu *= 4.0;
                continue;
            };
            let step = factor.solve(&right);
            let mut trial = self.network.clone();
            trial.weights.iter_mut().zip(step.iter()).for_each(|(weight, step)| *weight -= step);
            let after = blend(loss(backend, &trial, batch)?, loss(backend, &trial, check)?);
            if after < before && trial.weights.iter().all(|weight| weight.abs() < 1e4) {
                (self.network, self.mu) = (trial, self.mu / 2.5);
                return Ok(after);
            }
            self.mu *= 3.0;
        }
        self.mu = self.mu.min(1e4);
        Ok(before)
    }
}
