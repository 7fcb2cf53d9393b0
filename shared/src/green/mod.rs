//! The learned Green's function: from a block's network to `G(x, ξ)`.

mod ansatz;
mod pairs;
mod residual;
mod samples;
mod sites;

use std::sync::OnceLock;

pub use ansatz::{Ansatz, Coordinate, Gate, Input};
use pairs::Pairs;
use pulp::{Arch, Simd, WithSimd};
use residual::Potential;
pub(crate) use samples::JetSites;
pub use samples::Samples;
pub(crate) use sites::Sites;

use crate::Error;
use crate::geometry::C;
use crate::model::{Block, Method};
use crate::network::{Evaluator, Matrix};
use crate::prior::Prior;
use crate::problem::Problem;

/// What all the blocks of a model share.
pub struct Green {
    problem: Problem,
    method: Method,
    /// Without pieces for a `gaussian` model.
    prior: Prior,
    typical_a: f64,
    /// Only the residual needs it.
    potential: OnceLock<Potential>,
}

/// A source in the frame, and the sites at which its `G` is wanted.
pub(crate) type Request<'a> = (C, &'a Sites);

impl Green {
    pub fn new(problem: Problem, method: Method) -> Result<Self, Error> {
        let pieces = match &method {
            Method::Gated { pieces, .. } => pieces.clone(),
            Method::Gaussian { .. } => Vec::new(),
        };
        let typical_a = problem.a().value(problem.domain().inner_point());
        Ok(Self {
            problem,
            method,
            prior: Prior::new(pieces)?,
            typical_a,
            potential: OnceLock::new(),
        })
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    pub fn method(&self) -> &Method {
        &self.method
    }

    pub fn prior(&self) -> &Prior {
        &self.prior
    }

    /// The `k²` of the singularity at each source.
    fn screenings(&self, sources: &[C]) -> Vec<f64> {
        match self.method {
            Method::Gated { screened: true, .. } => self.problem.reactions(sources),
            _ => vec![0.0; sources.len()],
        }
    }

    /// `G` for each request, through one call of the evaluator.
    pub(crate) async fn evaluate(
        &self,
        evaluator: &impl Evaluator,
        block: &Block,
        requests: &[Request<'_>],
    ) -> Vec<Vec<f64>> {
        let mut starts = vec![0];
        starts.extend(requests.iter().scan(0, |sum, (_, sites)| {
            *sum += sites.len();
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
                .for_each(|(&(xi, sites), &start)| plain_inputs(xi, sites, &mut inputs, start));
            let outputs = evaluator.forward(&block.network, &inputs).await;
            return starts
                .windows(2)
                .map(|ends| outputs.data[ends[0]..ends[1]].iter().map(|&g| g.into()).collect())
                .collect();
        }
        let mut pending = Vec::with_capacity(requests.len());
        for (&request, &start) in requests.iter().zip(&starts) {
            pending.push(Arch::new().dispatch(Prepare(
                self,
                &block.ansatz,
                request,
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
    pub(crate) fn prior_values(&self, xi: C, sites: &Sites) -> Vec<f64> {
        if sites.len() == 0 || self.prior.pieces().is_empty() {
            return vec![0.0; sites.len()];
        }
        let mut none = Matrix::zeros(0, sites.len());
        Pairs::new(self, &Ansatz::default(), xi, sites, &mut none, 0).finish(&none, 0)
    }
}

/// `x`, `ξ` and, if there are rows for it, `x - ξ`.
fn plain_inputs(xi: C, sites: &Sites, inputs: &mut Matrix, start: usize) {
    for row in 0..inputs.rows {
        let source = [xi.re, xi.im][row % 2];
        for (slot, x) in inputs.row_mut(row)[start..].iter_mut().zip(&sites.z[row % 2]) {
            *slot = [*x, source, x - source][row / 2] as f32;
        }
    }
}

// These two compile the loops of `Pairs` once for each instruction set.

struct Prepare<'a, 'b>(&'b Green, &'b Ansatz, Request<'a>, &'b mut Matrix, usize);

impl<'a> WithSimd for Prepare<'a, '_> {
    type Output = Pairs<'a>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Pairs<'a> {
        let Self(green, ansatz, (xi, sites), inputs, start) = self;
        Pairs::new(green, ansatz, xi, sites, inputs, start)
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
