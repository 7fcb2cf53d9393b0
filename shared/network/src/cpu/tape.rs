//! One pass of a few samples through all the layers, forward and back, without leaving the cache.

use aligned_vec::AVec;
use pulp::Simd;

use super::activation::{Quad, activate, derivatives};
use super::affine::multiply;
use super::quads::{load, tile, zeros};
use crate::{Activation, Layer, Matrix, Network};

/// What each layer holds for `TILES` quads of samples, indexed by `neuron * TILES + tile`. A quad
/// is a jet if `JET`.
pub struct Tape<'a, S: Simd, const JET: bool, const TILES: usize = 1> {
    simd: S,
    network: &'a Network,
    pub layers: Vec<Layer>,
    /// The weights of each layer's transpose.
    transposed: Vec<Vec<f32>>,
    /// The input of each layer.
    pub inputs: Vec<AVec<Quad<S>>>,
    /// The affine output of each layer. The backward pass replaces it by its cotangent.
    pub sums: Vec<AVec<Quad<S>>>,
    scratch: AVec<Quad<S>>,
}

impl<'a, S: Simd, const JET: bool, const TILES: usize> Tape<'a, S, JET, TILES> {
    /// The samples in one tile.
    pub const TILE: usize = tile::<S, JET>();

    #[inline(always)]
    pub fn new(simd: S, network: &'a Network) -> Self {
        let layers = network.layers();
        let inputs = layers.iter().map(|layer| zeros(simd, layer.inputs * TILES)).collect();
        let sums = layers.iter().map(|layer| zeros(simd, layer.outputs * TILES)).collect();
        let widest = network.widths.iter().copied().max().unwrap_or(0);
        let transposed = layers.iter().map(|layer| network.transposed(layer)).collect();
        Self {
            simd,
            network,
            layers,
            transposed,
            inputs,
            sums,
            scratch: zeros(simd, widest * TILES),
        }
    }

    #[inline(always)]
    pub fn forward(&mut self, inputs: &[Matrix], start: usize) {
        let Self { simd, network, .. } = *self;
        load::<S, JET, TILES>(simd, inputs, start, &mut self.inputs[0]);
        // The last layer's sums are of no use on the way back.
        for (l, layer) in self.layers[..self.layers.len() - 1].iter().enumerate() {
            let (weights, sums) = (&network.weights[layer.start..], &mut self.sums[l]);
            multiply::<S, JET, TILES, false>(simd, weights, &self.inputs[l], sums);
            for (h, z) in self.inputs[l + 1].iter_mut().zip(sums.iter()) {
                *h = activate::<S, JET>(simd, network.activation, z);
            }
        }
    }

    /// Carries `seeds` back through the pass that [`Self::forward`] has just made.
    #[inline(always)]
    pub fn backward(&mut self, seeds: &[Matrix], start: usize) {
        let (simd, last) = (self.simd, self.layers.len() - 1);
        load::<S, JET, TILES>(simd, seeds, start, &mut self.sums[last]);
        for l in (1..=last).rev() {
            let pulled = &mut self.scratch[..self.layers[l].inputs * TILES];
            multiply::<S, JET, TILES, false>(simd, &self.transposed[l], &self.sums[l], pulled);
            for (z, dh) in self.sums[l - 1].iter_mut().zip(pulled) {
                *z = Self::pull_back(simd, self.network.activation, z, dh);
            }
        }
    }

    /// The transpose of [`activate`]'s derivative at `z`, applied to `dh`.
    #[inline(always)]
    fn pull_back(simd: S, activation: Activation, z: &Quad<S>, dh: &Quad<S>) -> Quad<S> {
        if !JET {
            let mut dz = *dh;
            for (dz, z) in dz.iter_mut().zip(z) {
                *dz = simd.mul_f32s(*dz, derivatives(simd, activation, *z)[1]);
            }
            return dz;
        }
        let [_, first, second, third] = derivatives(simd, activation, z[0]);
        let speed = simd.mul_add_e_f32s(z[1], z[1], simd.mul_f32s(z[2], z[2]));
        let along = simd.mul_add_e_f32s(dh[2], z[2], simd.mul_f32s(dh[3], z[3]));
        let along = simd.mul_add_e_f32s(dh[1], z[1], along);
        let value = simd.mul_f32s(third, simd.mul_f32s(speed, dh[3]));
        let value = simd.mul_add_e_f32s(first, dh[0], simd.mul_add_e_f32s(second, along, value));
        let bend = simd.mul_f32s(simd.add_f32s(second, second), dh[3]);
        [
            value,
            simd.mul_add_e_f32s(first, dh[1], simd.mul_f32s(bend, z[1])),
            simd.mul_add_e_f32s(first, dh[2], simd.mul_f32s(bend, z[2])),
            simd.mul_f32s(first, dh[3]),
        ]
    }
}
