//! What all the blocks of a model share: the problem and the prior.

use std::sync::OnceLock;

use gfnet_base::Error;
use gfnet_geometry::C;
use gfnet_problem::Problem;

use super::residual::Potential;
use crate::model::Method;
use crate::prior::Prior;

pub struct Green {
    pub(super) problem: Problem,
    pub(super) method: Method,
    /// Without pieces for a `gaussian` model.
    pub(super) prior: Prior,
    pub(super) typical_a: f64,
    /// Only the residual needs it.
    pub(super) potential: OnceLock<Potential>,
}

impl Green {
    pub fn new(problem: Problem, method: Method) -> Result<Self, Error> {
        let pieces = match &method {
            Method::Gated { pieces, .. } => pieces.clone(),
            Method::Gaussian { .. } => Vec::new(),
        };
        let typical_a = problem.a().value(problem.domain().inner_point());
        let prior = Prior::new(pieces, problem.domain().frame())?;
        Ok(Self { problem, method, prior, typical_a, potential: OnceLock::new() })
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
    pub(super) fn screenings(&self, sources: &[C]) -> Vec<f64> {
        match self.method {
            Method::Gated { screened: true, .. } => self.problem.reactions(sources),
            _ => vec![0.0; sources.len()],
        }
    }
}
