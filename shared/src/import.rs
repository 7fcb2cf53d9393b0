//! From weights that PyTorch trained to a model.

use std::path::Path;

use gfnet_base::{Error, refuse};
use gfnet_weights::{Checkpoint, Choices};
use pollster::block_on;

use crate::model::Model;
use crate::network::{Activation, Network};
use crate::problem::Problem;
use crate::threads::Threads;

/// Weights that have been read, and what their files do not say of them.
///
/// It reads a perceptron of `(x, y, ξ, η)` from a `.safetensors`, `.pt` or `.pth` file, the folder of blocks
/// that the paper's authors' program writes, and what [`Model::export`] writes. No pickle is ever run.
///
/// ```no_run
/// use gfnet_shared::{Activation, Import, Training};
///
/// let problem = Training::load("plate.toml")?.problem();
/// let imported = Import::load("network.pt")?.problem(problem).activation(Activation::Tanh).run()?;
/// println!("its error is {:.1e}", imported.model.estimated_error());
/// # Ok::<(), gfnet_shared::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Import {
    checkpoint: Checkpoint,
    problem: Option<Problem>,
    choices: Choices,
}

/// The result of an [`Import`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// It has a [`Model::warning`] if the network is poor.
    pub model: Model,
    /// What was assumed or passed over.
    pub notes: Vec<String>,
}

impl Import {
    /// Reads a file of weights, or a folder of them.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::ErrorKind::Io), or those of [`Import::from_bytes`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Checkpoint::load(path.as_ref()).map(Self::of)
    }

    /// Reads the bytes of one file.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) for a file that is damaged or over 64 MB, and for a
    /// tensor that is missing, not finite or of the wrong shape. The text names it.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Checkpoint::from_file("the weights", bytes.into()).map(Self::of)
    }

    /// Takes one network for the whole domain, as a program of your own has trained it. It has the inputs
    /// `(x, y, ξ, η)` in the domain's own coordinates, and perhaps `x - ξ` after them, and gives `G`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) unless it has four or six inputs, and one output.
    pub fn from_network(network: &Network) -> Result<Self, Error> {
        Checkpoint::from_network(&network.0)
            .map(|own| Self::of(own).activation(network.activation()))
    }

    fn of(checkpoint: Checkpoint) -> Self {
        Self { checkpoint, problem: None, choices: Choices::default() }
    }

    /// The problem that they were trained for. Only an export can do without.
    #[must_use]
    pub fn problem(self, problem: Problem) -> Self {
        Self { problem: Some(problem), ..self }
    }

    /// The activation of the hidden layers. It is the sine if not given, unless an export names its own.
    #[must_use]
    pub fn activation(mut self, activation: Activation) -> Self {
        self.choices.activation = Some(activation.inner());
        self
    }

    /// The number that multiplies the sum of each hidden neuron. It is 1 if not given.
    #[must_use]
    pub fn scale(mut self, scale: f64) -> Self {
        self.choices.scale = Some(scale);
        self
    }

    /// The relative l2 error above which the model has a warning. It is 0.1 if not given.
    #[must_use]
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.choices.tolerance = Some(tolerance);
        self
    }

    /// Makes the model, and validates it as a trained one is.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if there is no problem, or if a part of its domain has
    /// no network.
    pub fn run(&self) -> Result<Imported, Error> {
        if let Some(bad) = self.choices.tolerance.filter(|own| !(own.is_finite() && *own > 0.0)) {
            refuse!(Input, "the tolerance is {bad}; give a number above 0, such as 0.1");
        }
        let (problem, threads) = (self.problem.as_ref().map(|own| &own.0), Threads::new(false));
        let found =
            block_on(gfnet_weights::import(&self.checkpoint, problem, self.choices, &threads))?;
        Ok(Imported { model: Model(found.model.into()), notes: found.notes })
    }
}
