//! The module, and its conversions.

use burn::module::{Module, Param};
use burn::nn::{Linear, LinearConfig};
use burn::tensor::{Device, Tensor, TensorData};
use gfnet_shared::{Activation, Error, ErrorKind, Network};

use crate::jet::{Jet, activate};

/// A fully connected network, such as each block of a model has.
#[derive(Module, Debug)]
pub struct BlockNetwork {
    /// The hidden layers, and then the output.
    pub layers: Vec<Linear>,
    /// The activation of every layer but the last. A store does not save it.
    #[module(skip)]
    pub activation: Activation,
}

impl BlockNetwork {
    /// A network with burn's usual random weights. `widths` has the inputs, each hidden layer and the
    /// outputs.
    pub fn new(widths: &[usize], activation: Activation, device: &Device) -> Self {
        let layers = widths.windows(2).map(|pair| LinearConfig::new(pair[0], pair[1]).init(device));
        Self { layers: layers.collect(), activation }
    }

    /// A network with the weights of a block, such as one of
    /// [`Model::networks`](gfnet_shared::Model::networks).
    pub fn from_network(network: &Network, device: &Device) -> Self {
        let mut rest = network.weights();
        let layer = |pair: &[usize]| {
            let (inputs, outputs) = (pair[0], pair[1]);
            let own;
            (own, rest) = rest.split_at((inputs + 1) * outputs);
            // A block stores its weights neuron by neuron, and burn input by input.
            let of_input = |input: usize| own.iter().skip(input).step_by(inputs + 1).copied();
            let weight =
                TensorData::new((0..inputs).flat_map(of_input).collect(), [inputs, outputs]);
            let bias = TensorData::new(of_input(inputs).collect(), [outputs]);
            Linear {
                weight: Param::from_data(weight, device),
                bias: Some(Param::from_data(bias, device)),
            }
        };
        Self {
            layers: network.widths().windows(2).map(layer).collect(),
            activation: network.activation(),
        }
    }

    /// Its present weights, for [`Model::with_networks`](gfnet_shared::Model::with_networks) or
    /// [`Import::from_network`](gfnet_shared::Import::from_network).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Training`] if the device has failed, and [`ErrorKind::Input`] if the layers do not fit
    /// together or a weight is not finite.
    pub fn to_network(&self) -> Result<Network, Error> {
        let (mut widths, mut weights) = (Vec::new(), Vec::new());
        for (index, layer) in self.layers.iter().enumerate() {
            let [inputs, outputs] = layer.weight.val().dims();
            let bias =
                layer.bias.as_ref().map_or(Ok(vec![0.0; outputs]), |bias| numbers(bias.val()))?;
            if widths.pop().is_some_and(|given| given != inputs) || bias.len() != outputs {
                let advice = format!(
                    "layer {index} does not fit its bias or the layer before; give them one width"
                );
                return Err(Error::new(ErrorKind::Input, advice));
            }
            widths.extend([inputs, outputs]);
            let weight = numbers(layer.weight.val())?;
            for (neuron, bias) in bias.into_iter().enumerate() {
                weights.extend(weight.iter().skip(neuron).step_by(outputs).copied().chain([bias]));
            }
        }
        Network::new(&widths, self.activation, weights)
    }

    /// The outputs, for inputs that have a row for each sample.
    pub fn forward(&self, inputs: Tensor<2>) -> Tensor<2> {
        self.layers.iter().enumerate().fold(inputs, |values, (index, layer)| {
            layer.forward(if index > 0 { activate(self.activation, values) } else { values })
        })
    }

    /// The outputs with their derivatives in `x`, from those of the inputs.
    pub fn jet(&self, inputs: Jet) -> Jet {
        self.layers.iter().enumerate().fold(inputs, |jet, (index, layer)| {
            if index > 0 { jet.activate(self.activation) } else { jet }.linear(layer)
        })
    }
}

fn numbers<const D: usize>(tensor: Tensor<D>) -> Result<Vec<f32>, Error> {
    let failed =
        |cause| format!("the device did not give back the weights ({cause}); check its driver");
    tensor.try_into_vec_as().map_err(|cause| Error::new(ErrorKind::Training, failed(cause)))
}
