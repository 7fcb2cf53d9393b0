//! A block's network, and the two traits behind which its arithmetic runs on the CPU or on burn.

mod cpu;
mod matrix;
pub mod suite;

pub use cpu::Cpu;
pub use matrix::{Jets, Matrix};
use serde::{Deserialize, Serialize};

use crate::model::bounded::at_most;

/// The nonlinearity of every hidden layer. The output layer has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Activation {
    Sin,
    Tanh,
    Sigmoid,
}

/// A fully connected network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Network {
    /// The number of inputs, the width of each hidden layer, and the number of outputs.
    #[serde(deserialize_with = "at_most::<_, _, 64>")]
    pub widths: Vec<usize>,
    pub activation: Activation,
    /// Layer by layer and neuron by neuron: the incoming weights, then the bias.
    pub weights: Vec<f32>,
}

/// One affine layer of a [`Network`].
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    pub inputs: usize,
    pub outputs: usize,
    /// Where its `outputs × (inputs + 1)` weights start.
    pub start: usize,
}

impl Layer {
    pub fn range(&self) -> std::ops::Range<usize> {
        self.start..self.start + self.outputs * (self.inputs + 1)
    }
}

impl Network {
    /// A network whose weights are all zero.
    pub fn zeros(widths: Vec<usize>, activation: Activation) -> Self {
        let count = widths.windows(2).map(|w| (w[0] + 1) * w[1]).sum();
        Self { widths, activation, weights: vec![0.0; count] }
    }

    pub fn layers(&self) -> Vec<Layer> {
        let mut start = 0;
        let layer = |w: &[usize]| {
            let layer = Layer { inputs: w[0], outputs: w[1], start };
            start = layer.range().end;
            layer
        };
        self.widths.windows(2).map(layer).collect()
    }

    pub fn inputs(&self) -> usize {
        self.widths[0]
    }

    pub fn outputs(&self) -> usize {
        self.widths[self.widths.len() - 1]
    }
}

/// Evaluates networks for the solver. It cannot fail: one that loses its device falls back on
/// the CPU.
#[allow(async_fn_in_trait, reason = "the page's futures are not Send")]
pub trait Evaluator {
    /// How many samples one call should carry to hide its overhead.
    fn batch(&self) -> usize;

    /// The outputs for inputs that have a row per feature and a column per sample.
    async fn forward(&self, network: &Network, inputs: &Matrix) -> Matrix;
}

/// A device that failed, in its own words.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct DeviceError(pub String);

/// Differentiates networks for the trainer.
///
/// `seeds` has the shape of the output jets. It defines, for each sample `s`, the number
/// `ℓₛ = Σ seeds[part][output][s] · outputs[part][output][s]`. Row `s` of the Jacobian `J` is
/// the gradient of `ℓₛ` in the weights.
pub trait Backend: Sync {
    /// Pushes jets forward through the layers.
    fn jets(&self, network: &Network, inputs: &Jets) -> Result<Jets, DeviceError>;

    /// `JᵀJ`, of which only `[row][column ≤ row]` is meaningful, and `Jᵀ·residuals`.
    fn normal_equations(
        &self,
        network: &Network,
        inputs: &Jets,
        seeds: &Jets,
        residuals: &[f32],
    ) -> Result<(Matrix, Vec<f32>), DeviceError>;

    /// The sum of the rows of `J`.
    fn gradient(
        &self,
        network: &Network,
        inputs: &Jets,
        seeds: &Jets,
    ) -> Result<Vec<f32>, DeviceError>;
}
