//! A block's network, as plain numbers.

use gfnet_base::{Error, refuse};
use gfnet_green::model::{LARGEST_WEIGHT, MAX_DEPTH, MAX_WIDTH};

/// The nonlinearity of every hidden layer. The output layer has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Activation {
    /// The sine, as in the paper.
    Sin,
    /// The hyperbolic tangent.
    Tanh,
    /// `1/(1 + exp(-z))`.
    Sigmoid,
}

impl Activation {
    pub(crate) fn inner(self) -> gfnet_network::Activation {
        match self {
            Self::Sin => gfnet_network::Activation::Sin,
            Self::Tanh => gfnet_network::Activation::Tanh,
            Self::Sigmoid => gfnet_network::Activation::Sigmoid,
        }
    }
}

/// A fully connected network: one of a [`Model`](crate::Model)'s, or one that is to take its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Network(pub(crate) gfnet_network::Network);

impl Network {
    /// Makes a network from its [`widths`](Self::widths) and its [`weights`](Self::weights).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) unless it has up to 60 hidden layers of 1 to 4,096
    /// neurons, and the right number of weights, each finite and under a million.
    pub fn new(widths: &[usize], activation: Activation, weights: Vec<f32>) -> Result<Self, Error> {
        if !(2..=MAX_DEPTH + 2).contains(&widths.len())
            || !widths.iter().all(|width| (1..=MAX_WIDTH).contains(width))
        {
            refuse!(
                Input,
                "a network needs inputs, outputs and up to {MAX_DEPTH} layers between, each 1 to {MAX_WIDTH} wide"
            );
        }
        let count: usize = widths.windows(2).map(|pair| (pair[0] + 1) * pair[1]).sum();
        if weights.len() != count {
            refuse!(
                Input,
                "these widths take {count} weights and biases, and {} were given",
                weights.len()
            );
        }
        if let Some(index) =
            weights.iter().position(|own| own.is_nan() || own.abs() >= LARGEST_WEIGHT)
        {
            refuse!(
                Input,
                "weight {index} is {}; the training diverged, so take smaller steps",
                weights[index]
            );
        }
        Ok(Self(gfnet_network::Network {
            widths: widths.into(),
            activation: activation.inner(),
            weights,
        }))
    }

    /// The number of inputs, the width of each hidden layer, and the number of outputs.
    pub fn widths(&self) -> &[usize] {
        &self.0.widths
    }

    /// The activation of its hidden layers.
    pub fn activation(&self) -> Activation {
        match self.0.activation {
            gfnet_network::Activation::Sin => Activation::Sin,
            gfnet_network::Activation::Tanh => Activation::Tanh,
            gfnet_network::Activation::Sigmoid => Activation::Sigmoid,
        }
    }

    /// Layer by layer and neuron by neuron: the incoming weights, and then the bias.
    pub fn weights(&self) -> &[f32] {
        &self.0.weights
    }
}
