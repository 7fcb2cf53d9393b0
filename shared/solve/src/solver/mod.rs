//! The one pipeline from `f` and `g` to values and pictures. It alone decides how far to refine,
//! what the error is, and when to warn; the command line, the page and the library only ask.

mod answer;
mod case;
mod check_points;
mod drawn;
mod evolve;
mod evolved;
mod flattening;
mod gradient;
mod integrator;
mod ladder;
mod levels;
mod measured;
mod meshes;
mod modes;
mod network;
mod nonlinear;
mod patch;
mod picture;
mod settle;
mod size;
mod sources;
mod stencil;
mod transient;
mod value;
mod values;
mod verification;

use std::sync::{Arc, Mutex, OnceLock};

use gfnet_base::Error;
use gfnet_geometry::Domain;
use gfnet_green::learned::Green;
use gfnet_green::model::{Block, Method, Model};

use crate::conditions::Boundary;
use crate::field::{Kernel, Partition};
use crate::kept;
use crate::ritz::Ritz;

pub use answer::{Answer, Goal};
pub use case::{Case, Finish};
pub use evolve::Watched;
pub use evolved::Evolved;
pub use gradient::Gradients;
pub use integrator::{Integrator, Rule};
pub use levels::Detail;
pub use meshes::Wanted;
pub use modes::{MOST_MODES, Modes};
pub use network::Part;
pub use settle::Settled;
pub use transient::Timed;
pub use value::Value;
pub use verification::Picture;

pub use crate::conditions::{Condition, Posed, Statement};
pub use crate::quadrature::{Data, Function};
pub use crate::ritz::{Total, Totals};
pub use crate::study::{Evolution, Motion, TIME, UNKNOWN};

/// A model, set up to solve. It keeps what a solve prepares, so later ones are quicker.
pub struct Solver {
    model: Arc<Model>,
    /// Whether its networks are still being trained.
    provisional: bool,
    integrator: Arc<Integrator>,
    partition: Arc<OnceLock<Partition>>,
    kernels: Mutex<Vec<Arc<Kernel>>>,
    boundary: Arc<OnceLock<Boundary>>,
    /// Those for flux conditions and totals, the last used first.
    meshes: Mutex<Vec<Arc<Ritz>>>,
}

impl Solver {
    /// Meshes the domain and prepares the prior, which every solve then shares.
    pub fn new(model: impl Into<Arc<Model>>) -> Result<Self, Error> {
        let model = model.into();
        let green = Green::new(model.problem().clone(), model.method().clone())?;
        Ok(Self {
            integrator: Integrator::new(green)?.into(),
            model,
            provisional: false,
            partition: Arc::default(),
            kernels: Mutex::default(),
            boundary: Arc::default(),
            meshes: Mutex::default(),
        })
    }

    /// The same domain and prior, with other networks. While they are `provisional`, a draft is
    /// coarse and shows them as they are, with no correction.
    pub fn relearned(&self, blocks: Vec<Block>, provisional: bool) -> Result<Self, Error> {
        let (old, training) = (&self.model, self.model.training());
        let model =
            Model::new(old.problem().clone(), old.method().clone(), training.clone(), blocks)?;
        Ok(Self {
            // Whether it meets its tolerance is for its trainer to find, and to tell.
            model: model.validated(training.tolerance)?.into(),
            provisional,
            integrator: self.integrator.clone(),
            partition: self.partition.clone(),
            kernels: Mutex::default(),
            boundary: self.boundary.clone(),
            meshes: Mutex::default(),
        })
    }

    pub fn is_provisional(&self) -> bool {
        self.provisional
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    fn is_gated(&self) -> bool {
        matches!(self.model.method(), Method::Gated { .. })
    }

    /// Whether the prior is `G` itself, and the network leaves it so.
    fn is_exact(&self) -> bool {
        let silent = |Block { network, .. }: &Block| {
            let last = network.layers().last().map_or(0..0, |layer| layer.range());
            network.weights[last].iter().all(|&weight| weight == 0.0)
        };
        self.integrator.green.prior().pieces().len() == 1
            && self.model.problem().is_poisson()
            && self.model.blocks().iter().all(silent)
    }

    /// A `gaussian` model is there to show the paper's method, and its residual holds a δ.
    fn is_correctable(&self) -> bool {
        self.is_gated() && !self.is_exact()
    }

    fn domain(&self) -> &Domain {
        self.model.problem().domain()
    }

    fn block(&self, xi: [f64; 2]) -> &Block {
        &self.model.blocks()[self.model.block_at(xi)]
    }
}
