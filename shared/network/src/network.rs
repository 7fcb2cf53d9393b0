//! A fully connected network, as a model file holds it.

use gfnet_base::at_most;
use serde::{Deserialize, Serialize};

/// The nonlinearity of every hidden layer. The output layer has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Activation {
    Sin,
    Tanh,
    Sigmoid,
}

impl Activation {
    /// Each with its name in options and files. The first is the default.
    pub const NAMED: [(&str, Self); 3] =
        [("sin", Self::Sin), ("tanh", Self::Tanh), ("sigmoid", Self::Sigmoid)];

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMED.into_iter().find(|own| own.0 == name).map(|own| own.1)
    }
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

    /// The weights of the layer that is this one's transpose, with no bias.
    pub fn transposed(&self, layer: &Layer) -> Vec<f32> {
        let neurons = || self.weights[layer.range()].chunks_exact(layer.inputs + 1);
        let row = |input: usize| neurons().map(move |neuron| neuron[input]).chain([0.0]);
        (0..layer.inputs).flat_map(row).collect()
    }

    pub fn inputs(&self) -> usize {
        self.widths[0]
    }

    pub fn outputs(&self) -> usize {
        self.widths[self.widths.len() - 1]
    }
}
