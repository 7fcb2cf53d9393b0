//! The trainer's arithmetic. Sums over the samples stay on the device until they are complete.

use std::ops::Range;

use burn::tensor::Tensor;
use gfnet_network::{Backend, DeviceError, Jets, Matrix, Network};
use pollster::block_on;

use crate::arrays::{Array, padded};
use crate::device::{Gpu, catch};
use crate::forward::{Affine, footprint};
use crate::jets::{Jet, Pass};

impl Backend for Gpu {
    fn jets(&self, network: &Network, inputs: &Jets) -> Result<Jets, DeviceError> {
        catch(|| {
            if let [values] = &inputs.parts[..] {
                return Ok(Jets { parts: vec![block_on(self.forward(network, values))?] });
            }
            let layers = self.upload_layers(network)?;
            let mut jets = Jets::zeros(network.outputs(), inputs.samples());
            for samples in self.pieces(inputs.samples(), footprint(network))? {
                let outputs = self.pass(network, &layers, inputs, &samples).outputs();
                block_on(self.read_samples(Tensor::cat(outputs, 0), &mut jets.parts, &samples))?;
            }
            Ok(jets)
        })
    }

    fn normal_equations(
        &self,
        network: &Network,
        inputs: &Jets,
        seeds: &Jets,
        residuals: &[f32],
    ) -> Result<(Matrix, Vec<f32>), DeviceError> {
        // With the residuals as one more column of J, a single product holds both results.
        let count = network.weights.len();
        let size = padded(count + 1);
        self.check_fits(size, size)?;
        catch(|| {
            let layers = self.upload_layers(network)?;
            let piece = |samples: Range<usize>| {
                let pass = self.pass(network, &layers, inputs, &samples);
                let pulled = pass.pull_back(self.upload_jets(seeds, &samples));
                let mut rows: Vec<_> = pulled.map(|(z_bar, h)| jacobian_rows(z_bar, h)).collect();
                rows.push(
                    self.upload([size - count, padded(samples.len())], [&residuals[samples]]),
                );
                let transposed = Tensor::cat(rows, 0);
                self.product(&transposed, &transposed.clone().transpose())
            };
            let total =
                self.sum(size, size, self.pieces(inputs.samples(), size)?.into_iter().map(piece))?;
            let data = (0..count).flat_map(|row| &total.row(row)[..count]).copied().collect();
            Ok((Matrix { rows: count, columns: count, data }, total.row(count)[..count].to_vec()))
        })
    }

    fn gradient(
        &self,
        network: &Network,
        inputs: &Jets,
        seeds: &Jets,
    ) -> Result<Vec<f32>, DeviceError> {
        let count = network.weights.len();
        self.check_fits(1, count)?;
        catch(|| {
            let layers = self.upload_layers(network)?;
            let piece = |samples: Range<usize>| {
                let pass = self.pass(network, &layers, inputs, &samples);
                let pulled = pass.pull_back(self.upload_jets(seeds, &samples));
                Tensor::cat(pulled.map(|(z_bar, h)| self.layer_gradient(z_bar, h)).collect(), 1)
            };
            let pieces = self.pieces(inputs.samples(), footprint(network))?;
            Ok(self.sum(1, count, pieces.into_iter().map(piece))?.data)
        })
    }
}

impl Gpu {
    fn upload_jets(&self, jets: &Jets, samples: &Range<usize>) -> Jet {
        jets.parts.iter().map(|part| self.upload_samples(part, samples)).collect()
    }

    fn pass<'a>(
        &'a self,
        network: &Network,
        layers: &'a [Affine],
        inputs: &Jets,
        samples: &Range<usize>,
    ) -> Pass<'a> {
        Pass::new(self, layers, network.activation, self.upload_jets(inputs, samples))
    }

    /// Adds arrays of one shape, and reads the total.
    fn sum(
        &self,
        rows: usize,
        columns: usize,
        terms: impl Iterator<Item = Array>,
    ) -> Result<Matrix, DeviceError> {
        match terms.reduce(Tensor::add) {
            Some(total) => block_on(self.read(total)),
            None => Ok(Matrix::zeros(rows, columns)),
        }
    }

    /// A layer's share of the gradient, as a row.
    fn layer_gradient(&self, z_bar: Jet, h: Jet) -> Array {
        let biases = z_bar[0].clone().sum_dim(1);
        let terms = z_bar.iter().zip(h).map(|(z_bar, h)| self.product(z_bar, &h.transpose()));
        Tensor::cat(terms.reduce(Tensor::add).into_iter().chain([biases]).collect(), 1)
            .reshape([1, -1])
    }
}

/// A layer's rows of `Jᵀ`: for each neuron and input `Σ z̄·h` over the parts, then the bias's `z̄₀`.
/// Padding samples have zero seeds, and so zero columns.
fn jacobian_rows(z_bar: Jet, h: Jet) -> Array {
    let by_neuron = |part: &Array| part.clone().unsqueeze_dim::<3>(1);
    let terms = z_bar.iter().zip(h).map(|(z_bar, h)| by_neuron(z_bar) * h.unsqueeze_dim(0));
    let blocks = terms.reduce(Tensor::add).into_iter().chain([by_neuron(&z_bar[0])]);
    Tensor::cat(blocks.collect(), 1).flatten(0, 1)
}
