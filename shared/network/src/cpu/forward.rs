//! A network's outputs, with nothing kept for a way back.

use pulp::{Simd, WithSimd};

use super::activation::{HALF_TURNS, activate};
use super::affine::multiply;
use super::quads::{load, store, tile, zeros};
use crate::{Activation, Matrix, Network};

pub struct Forward<'a, const JET: bool> {
    pub network: &'a Network,
    pub inputs: &'a [Matrix],
    /// Whether sines may take the quicker way, which rounds differently.
    pub in_half_turns: bool,
}

impl<const JET: bool> WithSimd for Forward<'_, JET> {
    type Output = Vec<Matrix>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<Matrix> {
        let Self { network, inputs, in_half_turns } = self;
        let (layers, samples) = (network.layers(), inputs[0].columns);
        let sines = if in_half_turns && network.activation == Activation::Sin {
            layers.len() - 1
        } else {
            0
        };
        let mut weights = network.weights.clone();
        for layer in &layers[..sines] {
            let own = &mut weights[layer.range()];
            for weight in own.iter_mut() {
                *weight *= HALF_TURNS[0];
            }
            for neuron in own.chunks_exact_mut(layer.inputs + 1) {
                neuron[layer.inputs] += HALF_TURNS[1];
            }
        }

        let mut outputs = vec![Matrix::zeros(network.outputs(), samples); inputs.len()];
        let widest = network.widths.iter().copied().max().unwrap_or(0);
        let mut quads = zeros(simd, 2 * widest);
        let (mut h, mut z) = quads.split_at_mut(widest);
        for start in (0..samples).step_by(tile::<S, JET>()) {
            load::<S, JET, 1>(simd, inputs, start, &mut h[..network.inputs()]);
            for (l, layer) in layers.iter().enumerate() {
                let (weights, input) = (&weights[layer.start..], &h[..layer.inputs]);
                let sums = &mut z[..layer.outputs];
                if l < sines {
                    multiply::<S, JET, 1, true>(simd, weights, input, sums);
                } else {
                    multiply::<S, JET, 1, false>(simd, weights, input, sums);
                    for sum in sums.iter_mut().filter(|_| l + 1 < layers.len()) {
                        *sum = activate::<S, JET>(simd, network.activation, sum);
                    }
                }
                (h, z) = (z, h);
            }
            store::<S, JET>(&h[..network.outputs()], &mut outputs, start);
        }
        outputs
    }
}
