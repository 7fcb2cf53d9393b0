//! A network's weights on the device, and its values.

use gfnet_network::{DeviceError, Layer, Matrix, Network};

use crate::activation;
use crate::arrays::Array;
use crate::device::Gpu;

/// A layer with no more weights than this is multiplied out and summed. It would fill little of a
/// tile of burn's matrix product, whose shaders also take seconds to compile for each shape.
const NARROW: usize = 1024;

/// The numbers that a sample takes on the device: every neuron at once, or its four output parts.
pub(crate) fn footprint(network: &Network) -> usize {
    network.widths.iter().sum::<usize>().max(4 * network.outputs())
}

pub(crate) struct Affine {
    /// Outputs × inputs.
    pub(crate) weights: Array,
    /// A column.
    pub(crate) biases: Array,
}

impl Gpu {
    /// The outputs for inputs that have a row per feature and a column per sample.
    pub async fn forward(&self, network: &Network, inputs: &Matrix) -> Result<Matrix, DeviceError> {
        let layers = self.upload_layers(network)?;
        let mut outputs = Matrix::zeros(network.outputs(), inputs.columns);
        let sizes = network.layers().into_iter().map(|layer| layer.inputs * layer.outputs);
        let size = sizes.filter(|&size| size <= NARROW).fold(footprint(network), usize::max);
        for samples in self.pieces(inputs.columns, size)? {
            let mut h = self.upload_samples(inputs, &samples);
            for (l, layer) in layers.iter().enumerate() {
                let z = self.weigh(&layer.weights, h) + layer.biases.clone();
                h = if l + 1 < layers.len() { activation::value(network.activation, z) } else { z };
            }
            self.read_samples(h, std::slice::from_mut(&mut outputs), &samples).await?;
        }
        Ok(outputs)
    }

    fn weigh(&self, weights: &Array, h: Array) -> Array {
        if weights.shape().num_elements() > NARROW {
            return self.product(weights, &h);
        }
        (weights.clone().unsqueeze_dim::<3>(2) * h.unsqueeze_dim(0)).sum_dim(1).squeeze_dim(1)
    }

    pub(crate) fn upload_layers(&self, network: &Network) -> Result<Vec<Affine>, DeviceError> {
        let upload = |layer: Layer| {
            let Layer { inputs, outputs, .. } = layer;
            self.check_fits(outputs, inputs)?;
            let neurons = || network.weights[layer.range()].chunks(inputs + 1);
            Ok(Affine {
                weights: self.upload([outputs, inputs], neurons().map(|neuron| &neuron[..inputs])),
                biases: self.upload([outputs, 1], neurons().map(|neuron| &neuron[inputs..])),
            })
        };
        network.layers().into_iter().map(upload).collect()
    }
}
