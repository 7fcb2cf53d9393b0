//! `G` at many points: the network's inputs, one call of the evaluator, and what its outputs make.

use std::ops::Range;

use gfnet_geometry::C;
use gfnet_network::{Evaluator, Matrix};
use pulp::{Arch, Simd, WithSimd};

use super::green::Green;
use super::pairs::Pairs;
use super::targets::Targets;
use crate::ansatz::Ansatz;
use crate::model::{Block, Method};

/// The CPU takes so many targets at a time, so that their inputs stay in its cache.
const CHUNK: usize = 1520;

/// A source in the frame, and the targets at which its `G` is wanted.
pub type Request<'a> = (C, &'a Targets);

impl Green {
    /// `G` for each request.
    pub async fn evaluate(
        &self,
        evaluator: &impl Evaluator,
        block: &Block,
        requests: &[Request<'_>],
    ) -> Vec<Vec<f64>> {
        let is_large = |request: &Request| request.1.len() > CHUNK;
        if evaluator.batch() > 1 || self.prior.pieces().is_empty() || !requests.iter().any(is_large)
        {
            return self.together(evaluator, block, requests).await;
        }
        let mut all = Vec::new();
        for &(xi, targets) in requests {
            let mut values = Vec::with_capacity(targets.len());
            for first in (0..targets.len()).step_by(CHUNK) {
                let range = first..targets.len().min(first + CHUNK);
                let mut inputs = Matrix::zeros(block.network.inputs(), range.len());
                let part = (xi, targets, range);
                let pairs =
                    Arch::new().dispatch(Prepare(self, &block.ansatz, part, &mut inputs, 0));
                let outputs = evaluator.forward(&block.network, &inputs).await;
                values.extend(Arch::new().dispatch(Finish(pairs, &outputs, 0)));
            }
            all.push(values);
        }
        all
    }

    /// The same, through one call of the evaluator.
    async fn together(
        &self,
        evaluator: &impl Evaluator,
        block: &Block,
        requests: &[Request<'_>],
    ) -> Vec<Vec<f64>> {
        let mut starts = vec![0];
        starts.extend(requests.iter().scan(0, |sum, (_, targets)| {
            *sum += targets.len();
            Some(*sum)
        }));
        let mut inputs = Matrix::zeros(block.network.inputs(), starts[requests.len()]);
        if inputs.columns == 0 {
            return vec![Vec::new(); requests.len()];
        }
        if let Method::Gaussian { .. } = self.method {
            requests
                .iter()
                .zip(&starts)
                .for_each(|(&(xi, targets), &start)| plain_inputs(xi, targets, &mut inputs, start));
            let outputs = evaluator.forward(&block.network, &inputs).await;
            return starts
                .windows(2)
                .map(|ends| outputs.data[ends[0]..ends[1]].iter().map(|&g| g.into()).collect())
                .collect();
        }
        let mut pending = Vec::with_capacity(requests.len());
        for (&(xi, targets), &start) in requests.iter().zip(&starts) {
            pending.push(Arch::new().dispatch(Prepare(
                self,
                &block.ansatz,
                (xi, targets, 0..targets.len()),
                &mut inputs,
                start,
            )));
        }
        let outputs = evaluator.forward(&block.network, &inputs).await;
        pending
            .into_iter()
            .zip(starts)
            .map(|(pairs, start)| Arch::new().dispatch(Finish(pairs, &outputs, start)))
            .collect()
    }

    /// `G` with every output of the network at zero.
    pub fn prior_values(&self, xi: C, targets: &Targets) -> Vec<f64> {
        if targets.is_empty() || self.prior.pieces().is_empty() {
            return vec![0.0; targets.len()];
        }
        let mut none = Matrix::zeros(0, targets.len());
        Pairs::new(self, &Ansatz::default(), xi, (targets, 0..targets.len()), &mut none, 0)
            .finish(&none, 0)
    }
}

/// `x`, `ξ` and, if there are rows for it, `x - ξ`.
fn plain_inputs(xi: C, targets: &Targets, inputs: &mut Matrix, start: usize) {
    for row in 0..inputs.rows {
        let source = [xi.re, xi.im][row % 2];
        for (slot, x) in inputs.row_mut(row)[start..].iter_mut().zip(&targets.z[row % 2]) {
            *slot = [*x, source, x - source][row / 2] as f32;
        }
    }
}

// These two compile the loops of `Pairs` once for each instruction set.

struct Prepare<'a, 'b>(
    &'b Green,
    &'b Ansatz,
    (C, &'a Targets, Range<usize>),
    &'b mut Matrix,
    usize,
);

impl<'a> WithSimd for Prepare<'a, '_> {
    type Output = Pairs<'a>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Pairs<'a> {
        let Self(green, ansatz, (xi, targets, range), inputs, start) = self;
        Pairs::new(green, ansatz, xi, (targets, range), inputs, start)
    }
}

struct Finish<'a>(Pairs<'a>, &'a Matrix, usize);

impl WithSimd for Finish<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Vec<f64> {
        self.0.finish(self.1, self.2)
    }
}
