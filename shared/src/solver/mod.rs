//! The one pipeline from `f` and `g` to values and pictures. It alone decides how far to refine,
//! what the error is, and when to warn; the command line, the page and the library only ask.

mod answer;
mod case;
mod integrator;
mod levels;
mod network;
mod picture;
mod sample;
mod scrutiny;
mod sources;
mod stencil;
mod values;

use std::sync::{Arc, Mutex, OnceLock};

pub use answer::{Answer, Goal};
pub use case::Case;
pub use integrator::{Integrator, Rule};
pub use levels::Detail;
pub use network::Part;
pub use picture::{Finish, Picture};
pub use stencil::Value;

use crate::error::Error;
use crate::executor::complete;
use crate::field::{Kernel, Partition};
use crate::formula::Formula;
use crate::geometry::Domain;
use crate::green::Green;
use crate::model::{Block, Model};
use crate::network::Cpu;
pub use crate::quadrature::Data;

/// A model, set up to solve. It keeps what a solve prepares, so later ones are quicker.
pub struct Solver {
    model: Model,
    integrator: Integrator,
    partition: OnceLock<Partition>,
    kernels: Mutex<Vec<Arc<Kernel>>>,
}

/// What [`Solver::solve`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// `u` at each point, or `None` outside the domain.
    pub u: Vec<Option<f64>>,
    /// The estimated relative l2 error of those values.
    pub estimated_error: f64,
    /// Where `f` or `g` was too rough, and whether the answer or the model missed its tolerance.
    pub warnings: Vec<String>,
}

impl Solver {
    /// Solves for the formulas `f` and `g` at some points, to the model's tolerance, on the calling
    /// thread.
    pub fn solve(&self, f: &str, g: &str, points: &[[f64; 2]]) -> Result<Solution, Error> {
        let parse = |name: &str, text: &str| {
            Formula::parse_with(text, &[])
                .map_err(|error| Error(format!("{name}: {}", error.render(text))))
        };
        let case = self.case(&Data { f: parse("f", f)?, g: parse("g", g)? })?;
        let answer = complete(self.values(&Cpu, &case, points, Goal::default()));
        Ok(Solution {
            u: answer.values.iter().map(|value| value.map(|value| value.u())).collect(),
            estimated_error: answer.relative_error,
            warnings: answer.warnings,
        })
    }

    /// Meshes the domain and prepares the prior, which every solve then shares.
    pub fn new(model: Model) -> Result<Self, Error> {
        let green = Green::new(model.problem().clone(), model.method().clone())?;
        Ok(Self {
            integrator: Integrator::new(green)?,
            model,
            partition: OnceLock::new(),
            kernels: Mutex::default(),
        })
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    fn domain(&self) -> &Domain {
        self.model.problem().domain()
    }

    fn block(&self, xi: [f64; 2]) -> &Block {
        &self.model.blocks()[self.model.block_at(xi)]
    }
}

/// A cache's contents. They are whole even if another thread panicked.
fn kept<T>(cache: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    cache.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
