//! A network as PyTorch holds it, and the same function as a model's block holds it.

use std::f64::consts::TAU;

use gfnet_base::{Error, refuse};
use gfnet_geometry::Frame;
use gfnet_green::model::LARGEST_WEIGHT;
use gfnet_import::text::quoted;
use gfnet_network::{Activation, Network};

/// The authors' frozen layer, from `(x, y, ξ, η)` to `x`, `ξ` and `x - ξ`, row by row.
#[rustfmt::skip]
pub(crate) const FROZEN: [f64; 24] = [
    1.0, 0.0, 0.0, 0.0,
    0.0, 1.0, 0.0, 0.0,
    0.0, 0.0, 1.0, 0.0,
    0.0, 0.0, 0.0, 1.0,
    1.0, 0.0, -1.0, 0.0,
    0.0, 1.0, 0.0, -1.0,
];

#[derive(Clone, Debug)]
pub(crate) struct Layer {
    /// The name of its weight tensor, such as `fc1.weight`.
    pub name: String,
    pub inputs: usize,
    /// The matrix, with a row for each neuron.
    pub weight: Vec<f64>,
    pub bias: Vec<f64>,
    /// The authors' `paramK`, which multiplies each neuron's sum.
    pub gains: Option<Vec<f64>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Perceptron {
    /// A first layer with no activation.
    pub linear: Option<Layer>,
    /// The hidden layers, and then the output.
    pub layers: Vec<Layer>,
}

impl Layer {
    fn neurons(&self) -> impl Iterator<Item = (&[f64], f64)> {
        self.weight.chunks_exact(self.inputs).zip(self.bias.iter().copied())
    }

    pub fn is_frozen(&self) -> bool {
        self.inputs == 4 && self.weight == FROZEN && self.bias.iter().all(|&bias| bias == 0.0)
    }

    /// This layer applied to the result of a linear one.
    fn after(&self, first: &Self) -> Self {
        let (mut weight, mut bias) = (Vec::new(), Vec::new());
        for (row, own) in self.neurons() {
            let terms = || row.iter().zip(first.neurons());
            weight.extend((0..first.inputs).map(|k| terms().map(|(w, n)| w * n.0[k]).sum::<f64>()));
            bias.push(own + terms().map(|(w, neuron)| w * neuron.1).sum::<f64>());
        }
        Self { inputs: first.inputs, weight, bias, ..self.clone() }
    }

    /// For a first layer that takes points `centre + scale·z`, the same one that takes `z`.
    fn in_frame(mut self, Frame { centre, scale }: Frame) -> Self {
        for (row, bias) in self.weight.chunks_exact_mut(self.inputs).zip(&mut self.bias) {
            // The centre drops out of `x - ξ`.
            *bias += (row[0] + row[2]) * centre[0] + (row[1] + row[3]) * centre[1];
            row.iter_mut().for_each(|weight| *weight *= scale);
        }
        self
    }
}

impl Perceptron {
    pub fn of(network: &Network) -> Self {
        let layer = |(own, number): (gfnet_network::Layer, u32)| {
            let neurons = || network.weights[own.range()].chunks_exact(own.inputs + 1);
            Layer {
                name: format!("fc{number}.weight"),
                inputs: own.inputs,
                weight: neurons()
                    .flat_map(|neuron| &neuron[..own.inputs])
                    .map(|&w| w.into())
                    .collect(),
                bias: neurons().map(|neuron| neuron[own.inputs].into()).collect(),
                gains: None,
            }
        };
        Self { linear: None, layers: network.layers().into_iter().zip(1..).map(layer).collect() }
    }

    /// Whether it is in the authors' layout, whose activation is the sine.
    pub fn has_gains(&self) -> bool {
        self.layers[0].gains.is_some()
    }

    /// A hidden layer is `activation(scale · gains · (W v + b))`. A `frame` maps the network's
    /// coordinates to those that the perceptron takes.
    pub fn network(
        &self,
        activation: Activation,
        scale: f64,
        frame: Option<Frame>,
    ) -> Result<Network, Error> {
        let mut first = match self.linear.as_ref().filter(|linear| !linear.is_frozen()) {
            Some(linear) => self.layers[0].after(linear),
            None => self.layers[0].clone(),
        };
        if let Some(frame) = frame {
            first = first.in_frame(frame);
        }
        let mut network = Network { widths: vec![first.inputs], activation, weights: Vec::new() };
        for (index, layer) in [&first].into_iter().chain(&self.layers[1..]).enumerate() {
            let is_hidden = index + 1 < self.layers.len();
            for (k, (row, bias)) in layer.neurons().enumerate() {
                let own = layer.gains.as_ref().map_or(1.0, |gains| gains[k]);
                let gain = if is_hidden { scale * own } else { 1.0 };
                let mut bias = gain * bias;
                // Far from the origin the phase is large, and single precision would lose it.
                if is_hidden && activation == Activation::Sin && f64::from(bias as f32) != bias {
                    bias -= TAU * (bias / TAU).round();
                }
                let start = network.weights.len();
                network
                    .weights
                    .extend(row.iter().map(|w| gain * w).chain([bias]).map(|w| w as f32));
                if !network.weights[start..].iter().all(|weight| weight.abs() < LARGEST_WEIGHT) {
                    refuse!(
                        Input,
                        "on this domain and with this scale, the layer {} has a weight beyond the \
                         limit of 1e6; check that they are those that it was trained for",
                        quoted(&layer.name)
                    );
                }
            }
            network.widths.push(layer.bias.len());
        }
        Ok(network)
    }
}
