//! The equations of the trace.
//!
//! The matrix is that of the network's `H`. It is only the preconditioner of the same equations
//! with the corrected `H`, so sweeps are needed for a few vectors and not for every column.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind};
use gfnet_green::model::Model;

use super::dense::{Cholesky, add, add_times, dot};
use super::extension::Ritz;
use super::loads::Loads;
use crate::executor::Executor;
use crate::field::gmres;

/// The iteration ends at this share of its first step, under what single precision leaves.
const CONVERGED: f64 = 1e-7;

/// For the free nodes and the `h` of some loads.
pub(super) struct System<'a> {
    ritz: &'a Ritz,
    model: &'a Model,
    loads: &'a Loads,
    factor: Arc<Cholesky>,
    /// Holds a floating `u`, as a spring on the sum of its trace.
    anchor: f64,
}

impl<'a> System<'a> {
    /// `None` if `u` is given all round.
    pub async fn new<E: Executor>(
        executor: &E,
        (ritz, model): (&'a Ritz, &'a Model),
        loads: &'a Loads,
    ) -> Result<Result<Option<Self>, Error>, E::Stop> {
        if loads.free.is_empty() {
            return Ok(Ok(None));
        }
        let count = loads.free.len() as f64;
        let anchor = if loads.floats { ritz.grid.targets.a[0] / (count * count) } else { 0.0 };
        let factor = ritz.factor(executor, model, (&loads.free, &loads.robin, anchor)).await?;
        let message =
            "the conditions hardly fix u, since h and r are so small; make them larger, or zero";
        let factor = factor.ok_or_else(|| Error::new(ErrorKind::Condition, message));
        Ok(factor.map(|factor| Some(Self { ritz, model, loads, factor, anchor })))
    }

    /// The trace that a functional drives, by the network's `H`; `pull` is added to each equation.
    pub fn step(&self, functional: &[f64], pull: f64) -> Vec<f64> {
        let tested = self.ritz.test(self.model, functional);
        self.factor.solve(self.loads.free.iter().map(|&node| tested[node] + pull).collect())
    }

    pub fn extend(&self, trace: &[f64], corrected: bool) -> (Vec<f64>, f64) {
        let mut nodal = vec![0.0; self.ritz.nodes()];
        self.loads.free.iter().zip(trace).for_each(|(&node, &value)| nodal[node] = value);
        self.ritz.extend(self.model, &nodal, corrected)
    }

    /// The first step from `u`, for the `gains` of some loads.
    pub fn first_step(&self, u: &[f64], gains: &[f64]) -> Vec<f64> {
        let mut residual = gains.to_vec();
        add_times(&mut residual, -1.0, &self.loads.forces(self.ritz, u));
        self.step(&residual, 0.0)
    }

    /// Adds the free part of the trace to `u`, and returns what the sweeps left undone.
    pub fn complete(&self, u: &mut [f64], gains: &[f64], corrected: bool) -> f64 {
        let mut trace = self.first_step(u, gains);
        if corrected && self.ritz.kernel.is_corrected() {
            let sweep = |trace: &[f64]| {
                let forces = self.loads.forces(self.ritz, &self.extend(trace, true).0);
                let step = self.step(&forces, self.anchor * trace.iter().sum::<f64>());
                step.into_iter().zip(trace).map(|(step, own)| step - own).collect()
            };
            let peak = trace.iter().fold(f64::MIN_POSITIVE, |peak, value| value.abs().max(peak));
            trace.iter_mut().for_each(|value| *value /= peak);
            let allowed = CONVERGED * dot(&trace, &trace).sqrt();
            trace = gmres(&sweep, trace, allowed).0.into_iter().map(|value| value * peak).collect();
        }
        let (field, residual) = self.extend(&trace, corrected);
        add(u, &field);
        residual
    }
}
