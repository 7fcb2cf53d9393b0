//! A network's weights on the device, and its values.

use std::ops::Range;

use gfnet_shared::network::{DeviceError, Layer, Matrix, Network};

use crate::{activation, arrays::Array, device::Gpu};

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
        for samples in self.sample_pieces(network, inputs.columns)? {
            let mut h = self.upload_samples(inputs, &samples);
            for (l, layer) in layers.iter().enumerate() {
                let z = self.product(&layer.weights, &h) + layer.biases.clone();
                h = if l + 1 < layers.len() { activation::value(network.activation, z) } else { z };
            }
            self.read_samples(h, std::slice::from_mut(&mut outputs), &samples).await?;
        }
        Ok(outputs)
    }

    /// Pieces that leave room for every neuron of each sample at once.
    pub(crate) fn sample_pieces(
        &self,
        network: &Network,
        samples: usize,
    ) -> Result<Vec<Range<usize>>, DeviceError> {
        self.pieces(samples, network.widths.iter().sum::<usize>().max(4 * network.outputs()))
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
