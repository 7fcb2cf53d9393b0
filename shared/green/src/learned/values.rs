//! `G` at many targets and one source: the network's inputs, the network, and what its outputs make.

use std::ops::Range;

use gfnet_geometry::C;
use gfnet_network::{Cpu, Matrix};
use pulp::{Arch, Simd, WithSimd};

use super::green::Green;
use super::pairs::Pairs;
use super::targets::Targets;
use crate::ansatz::Ansatz;
use crate::model::{Block, Method};

/// Targets at a time, so that their inputs stay in the cache.
const CHUNK: usize = 1520;

/// A source in the frame, and the targets at which its `G` is wanted.
pub type Request<'a> = (C, &'a Targets);

impl Green {
    pub fn evaluate(&self, block: &Block, (xi, targets): Request<'_>) -> Vec<f64> {
        let mut values = Vec::with_capacity(targets.len());
        for first in (0..targets.len()).step_by(CHUNK) {
            let range = first..targets.len().min(first + CHUNK);
            let mut inputs = [Matrix::zeros(block.network.inputs(), range.len())];
            let pairs = self.pairs(&block.ansatz, (xi, targets), range, Some(&mut inputs[0]));
            values.extend(finish(pairs, &self.outputs(block, &inputs)));
        }
        values
    }

    /// The same, from the network's `outputs` for these pairs.
    pub fn evaluate_with(&self, block: &Block, request: Request<'_>, outputs: &Matrix) -> Vec<f64> {
        finish(self.pairs(&block.ansatz, request, 0..request.1.len(), None), outputs)
    }

    /// `G` at a single `target` for each source, through one pass of the network.
    pub fn at_one_target(&self, block: &Block, sources: &[C], target: &Targets) -> Vec<f64> {
        let features = block.network.inputs();
        let (mut inputs, mut own) =
            ([Matrix::zeros(features, sources.len())], Matrix::zeros(features, 1));
        let mut pending = Vec::with_capacity(sources.len());
        for (column, &xi) in sources.iter().enumerate() {
            pending.push(self.pairs(&block.ansatz, (xi, target), 0..1, Some(&mut own)));
            (0..features).for_each(|row| inputs[0][[row, column]] = own.data[row]);
        }
        let outputs = self.outputs(block, &inputs);
        let mut own = Matrix::zeros(outputs.rows, 1);
        let value = |(column, pairs)| {
            (0..outputs.rows).for_each(|row| own.data[row] = outputs[[row, column]]);
            finish(pairs, &own)[0]
        };
        pending.into_iter().enumerate().map(value).collect()
    }

    /// `G` with every output of the network at zero.
    pub fn prior_values(&self, xi: C, targets: &Targets) -> Vec<f64> {
        let pairs = self.pairs(&Ansatz::default(), (xi, targets), 0..targets.len(), None);
        finish(pairs, &Matrix::zeros(1, targets.len()))
    }

    fn outputs(&self, block: &Block, inputs: &[Matrix; 1]) -> Matrix {
        let outputs = match self.method {
            Method::Gated { .. } => Cpu::outputs,
            Method::Gaussian { .. } => Cpu::steady_outputs,
        };
        outputs(&block.network, inputs).swap_remove(0)
    }

    /// `None` for a `gaussian` model, whose network gives `G` itself.
    fn pairs<'a>(
        &self,
        ansatz: &Ansatz,
        (xi, targets): Request<'a>,
        range: Range<usize>,
        inputs: Option<&mut Matrix>,
    ) -> Option<Pairs<'a>> {
        if let Method::Gated { .. } = self.method {
            return Some(Arch::new().dispatch(Prepare(self, ansatz, (xi, targets, range), inputs)));
        }
        let inputs = inputs?;
        for row in 0..inputs.rows {
            for (slot, &x) in inputs.row_mut(row).iter_mut().zip(&targets.z[row % 2][range.clone()])
            {
                *slot = plain_input(row, x, xi);
            }
        }
        None
    }
}

/// A `gaussian` network's inputs are `x`, `ξ` and, if it has rows for it, `x - ξ`. This `x` is the
/// coordinate that the row takes.
pub(super) fn plain_input(row: usize, x: f64, xi: C) -> f32 {
    let source = [xi.re, xi.im][row % 2];
    [x, source, x - source][row / 2] as f32
}

fn finish(pairs: Option<Pairs<'_>>, outputs: &Matrix) -> Vec<f64> {
    match pairs {
        Some(pairs) => Arch::new().dispatch(Finish(pairs, outputs)),
        None => outputs.data.iter().map(|&g| g.into()).collect(),
    }
}

// These two compile the loops of `Pairs` once for each instruction set.

struct Prepare<'a, 'b>(
    &'b Green,
    &'b Ansatz,
    (C, &'a Targets, Range<usize>),
    Option<&'b mut Matrix>,
);

impl<'a> WithSimd for Prepare<'a, '_> {
    type Output = Pairs<'a>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Pairs<'a> {
        let Self(green, ansatz, (xi, targets, range), inputs) = self;
        Pairs::new(green, ansatz, xi, (targets, range), inputs)
    }
}

struct Finish<'a>(Pairs<'a>, &'a Matrix);

impl WithSimd for Finish<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Vec<f64> {
        self.0.finish(self.1)
    }
}
