//! One pass of a few samples through all the layers, forward and back, without leaving the cache.

use pulp::{Simd, bytemuck};

use super::activation::derivatives;
use super::weights::{Quad, Weights};
use crate::{Activation, Layer, Matrix, Network};

/// What each layer holds for `TILES` quads of samples, indexed by `neuron * TILES + tile`. A quad
/// is a jet if `JET`.
pub struct Tape<'a, S: Simd, const JET: bool, const TILES: usize = 1> {
    simd: S,
    network: &'a Network,
    pub layers: Vec<Layer>,
    weights: Vec<Weights>,
    /// Their transposes, from the first backward pass on.
    transposed: Vec<Weights>,
    /// The input of each layer.
    pub inputs: Vec<Vec<Quad<S>>>,
    /// The affine output of each layer. The backward pass replaces it by its cotangent.
    pub sums: Vec<Vec<Quad<S>>>,
    scratch: Vec<Quad<S>>,
}

impl<'a, S: Simd, const JET: bool, const TILES: usize> Tape<'a, S, JET, TILES> {
    /// The samples in one tile.
    pub const TILE: usize = if JET { S::F32_LANES } else { 4 * S::F32_LANES };

    #[inline(always)]
    pub fn new(simd: S, network: &'a Network) -> Self {
        let layers = network.layers();
        let zero = [simd.splat_f32s(0.0); 4];
        let inputs = layers.iter().map(|layer| vec![zero; layer.inputs * TILES]).collect();
        let sums = layers.iter().map(|layer| vec![zero; layer.outputs * TILES]).collect();
        let widest = network.widths.iter().copied().max().unwrap_or(0);
        let pack = |layer: &Layer| {
            Weights::new::<S>([layer.outputs, layer.inputs], |neuron, input| {
                weight(network, layer, neuron, input)
            })
        };
        let (weights, scratch) = (layers.iter().map(pack).collect(), vec![zero; widest * TILES]);
        Self { simd, network, layers, weights, transposed: Vec::new(), inputs, sums, scratch }
    }

    /// Where part `k` of a quad lies in a batch: which matrix, and from which column.
    #[inline(always)]
    fn place(k: usize, start: usize) -> (usize, usize) {
        if JET { (k, start) } else { (0, start + k * S::F32_LANES) }
    }

    /// Copies samples from `start` on, padding with zeros past the end of the batch.
    #[inline(always)]
    fn load(simd: S, parts: &[Matrix], start: usize, quads: &mut [Quad<S>]) {
        for (feature, quads) in quads.chunks_exact_mut(TILES).enumerate() {
            for (tile, quad) in quads.iter_mut().enumerate() {
                for (k, vector) in quad.iter_mut().enumerate() {
                    let (part, column) = Self::place(k, start + tile * Self::TILE);
                    let rest = parts[part].row(feature).get(column..).unwrap_or(&[]);
                    *vector = match S::as_simd_f32s(rest).0.first() {
                        Some(whole) => *whole,
                        None => simd.partial_load_f32s(rest),
                    };
                }
            }
        }
    }

    #[inline(always)]
    pub fn store_outputs(&self, parts: &mut [Matrix], start: usize) {
        let outputs = &self.sums[self.layers.len() - 1];
        for (output, quads) in outputs.chunks_exact(TILES).enumerate() {
            for (tile, quad) in quads.iter().enumerate() {
                for (k, vector) in quad.iter().enumerate() {
                    let (part, column) = Self::place(k, start + tile * Self::TILE);
                    let rest = parts[part].row_mut(output).get_mut(column..).unwrap_or(&mut []);
                    let lanes: &[f32] = bytemuck::cast_slice(std::slice::from_ref(vector));
                    let count = rest.len().min(lanes.len());
                    rest[..count].copy_from_slice(&lanes[..count]);
                }
            }
        }
    }

    #[inline(always)]
    pub fn forward(&mut self, inputs: &[Matrix], start: usize) {
        let simd = self.simd;
        Self::load(simd, inputs, start, &mut self.inputs[0]);
        for (l, layer) in self.layers.iter().enumerate() {
            self.weights[l].multiply(simd, TILES, &self.inputs[l], &mut self.sums[l]);
            let next = self.inputs.get_mut(l + 1).map_or(&mut [][..], |next| next);
            let weights = &self.network.weights[layer.range()];
            // Each arm has loops of its own, with no choice left inside them.
            match self.network.activation {
                Activation::Sin => {
                    Self::fire(simd, Activation::Sin, weights, &mut self.sums[l], next)
                }
                other => Self::fire(simd, other, weights, &mut self.sums[l], next),
            }
        }
    }

    /// Adds the biases to a layer's sums, and writes their activations if there is a `next` layer.
    #[inline(always)]
    fn fire(
        simd: S,
        activation: Activation,
        weights: &[f32],
        sums: &mut [Quad<S>],
        next: &mut [Quad<S>],
    ) {
        let stride = weights.len() * TILES / sums.len();
        for (k, sum) in sums.iter_mut().enumerate() {
            let bias = simd.splat_f32s(weights[(k / TILES + 1) * stride - 1]);
            for part in &mut sum[..if JET { 1 } else { 4 }] {
                *part = simd.add_f32s(*part, bias);
            }
            if let Some(h) = next.get_mut(k) {
                *h = Self::activate(simd, activation, sum);
            }
        }
    }

    /// Carries `seeds` back through the pass that [`Self::forward`] has just made.
    #[inline(always)]
    pub fn backward(&mut self, seeds: &[Matrix], start: usize) {
        let (simd, last) = (self.simd, self.layers.len() - 1);
        for layer in &self.layers[self.transposed.len()..] {
            let entry = |input, neuron| weight(self.network, layer, neuron, input);
            self.transposed.push(Weights::new::<S>([layer.inputs, layer.outputs], entry));
        }
        Self::load(simd, seeds, start, &mut self.sums[last]);
        for l in (1..=last).rev() {
            let pulled = &mut self.scratch[..self.layers[l].inputs * TILES];
            self.transposed[l].multiply(simd, TILES, &self.sums[l], pulled);
            for (z, dh) in self.sums[l - 1].iter_mut().zip(pulled) {
                *z = Self::pull_back(simd, self.network.activation, z, dh);
            }
        }
    }

    #[inline(always)]
    fn activate(simd: S, activation: Activation, z: &Quad<S>) -> Quad<S> {
        if !JET {
            let mut h = *z;
            for part in &mut h {
                *part = derivatives(simd, activation, *part)[0];
            }
            return h;
        }
        let [value, first, second, _] = derivatives(simd, activation, z[0]);
        let speed = simd.mul_add_e_f32s(z[1], z[1], simd.mul_f32s(z[2], z[2]));
        let laplacian = simd.mul_add_e_f32s(first, z[3], simd.mul_f32s(second, speed));
        [value, simd.mul_f32s(first, z[1]), simd.mul_f32s(first, z[2]), laplacian]
    }

    /// The transpose of [`Self::activate`]'s derivative at `z`, applied to `dh`.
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

fn weight(network: &Network, layer: &Layer, neuron: usize, input: usize) -> f32 {
    network.weights[layer.start + neuron * (layer.inputs + 1) + input]
}
