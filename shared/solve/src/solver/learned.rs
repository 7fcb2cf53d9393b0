//! A model, set up to solve.

use std::sync::{Arc, Mutex, OnceLock};

use gfnet_base::Error;
use gfnet_geometry::Domain;
use gfnet_green::learned::Green;
use gfnet_green::model::{Block, Method, Model};
use gfnet_problem::Problem;
use gfnet_quadrature::kernel::{Kernel, Partition};
use gfnet_quadrature::rows::{Rows, Sites};
use gfnet_quadrature::uncorrected::Integrator;

use crate::by_elements::ElementSolver;
use crate::goal::USUAL_TOLERANCE;
use crate::refine::Plan;

/// The learned `G` is needed at every node of a rule, so a finer mesh than this is left to elements.
pub(super) const MOST_UNKNOWNS: usize = 40_000;
/// A first field is laid out for this many times the tolerance, which the learned `G` makes up.
pub(crate) const GAIN: f64 = 10.0;
/// Single precision leaves about this fraction of one value of `G`.
pub(crate) const ROUNDING: f64 = 1.5e-7;

/// The rows of some points on one mesh.
pub(super) struct Prepared {
    pub plan: Plan,
    pub sites: Arc<Sites>,
    /// Those that are solved for, in the order that they were asked for.
    pub points: Vec<[f64; 2]>,
    /// Of the check points, and then of the rest. Those of the rest may be missing.
    pub rows: Vec<Rows>,
    /// Of the field alone: at the first check points, and at a few that show the size of `u`.
    pub field: Rows,
    pub survey: Rows,
}

/// It keeps what a solve prepares, so later ones are quicker.
pub struct Solver {
    pub(super) model: Arc<Model>,
    /// Whether its networks are still being trained.
    provisional: bool,
    pub(super) elements: Arc<ElementSolver>,
    pub(super) integrator: Arc<Integrator>,
    pub(super) partition: Arc<OnceLock<Result<Partition, Error>>>,
    pub(super) kernels: Mutex<Vec<Arc<Kernel>>>,
    /// The last used comes first.
    pub(super) prepared: Mutex<Vec<Arc<Prepared>>>,
}

impl Solver {
    /// Prepares the prior, which every solve then shares.
    pub fn new(model: impl Into<Arc<Model>>) -> Result<Self, Error> {
        let model = model.into();
        let green = Green::new(model.problem().clone(), model.method().clone())?;
        let tolerance = match model.method() {
            Method::Gated { .. } => model.training().tolerance,
            // Its own tolerance is that of its network, and would be a poor one for elements.
            Method::Gaussian { .. } => model.training().tolerance.min(USUAL_TOLERANCE),
        };
        Ok(Self {
            elements: Arc::new(ElementSolver::new(model.problem().clone(), tolerance)),
            integrator: Arc::new(Integrator::new(green)),
            model,
            provisional: false,
            partition: Arc::default(),
            kernels: Mutex::default(),
            prepared: Mutex::default(),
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
            elements: self.elements.clone(),
            integrator: self.integrator.clone(),
            partition: self.partition.clone(),
            kernels: Mutex::default(),
            prepared: Mutex::default(),
        })
    }

    pub fn is_provisional(&self) -> bool {
        self.provisional
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn problem(&self) -> &Problem {
        self.model.problem()
    }

    /// The other engine, for the same problem.
    pub fn elements(&self) -> &ElementSolver {
        &self.elements
    }

    /// What rows are built from.
    pub fn learned(&self) -> (&Green, &Model) {
        (&self.integrator.green, &self.model)
    }

    /// A `gaussian` model is there to show the paper's method, and is never corrected: its residual holds a δ.
    pub(crate) fn is_gated(&self) -> bool {
        matches!(self.model.method(), Method::Gated { .. })
    }

    pub(super) fn domain(&self) -> &Domain {
        self.model.problem().domain()
    }

    pub(super) fn block(&self, xi: [f64; 2]) -> &Block {
        &self.model.blocks()[self.model.block_at(xi)]
    }
}
