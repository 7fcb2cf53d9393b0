//! One pass of a few samples through all the layers, forward and back, without leaving the cache.

use pulp::{Simd, bytemuck};

use super::activation::derivatives;
use crate::network::{Activation, Layer, Matrix, Network};

/// Four vectors: the parts of a jet if `JET`, else the values of four times as many samples.
pub type Quad<S> = [<S as Simd>::f32s; 4];

/// What each layer holds for `tiles` quads of samples, indexed by `neuron * tiles + tile`.
pub struct Tape<'a, S: Simd, const JET: bool> {
    simd: S,
    network: &'a Network,
    pub layers: Vec<Layer>,
    pub tiles: usize,
    /// The input of each layer.
    pub inputs: Vec<Vec<Quad<S>>>,
    /// The affine output of each layer. The backward pass replaces it by its cotangent.
    pub sums: Vec<Vec<Quad<S>>>,
    scratch: Vec<Quad<S>>,
}

/// A layer's weights as the matrix that multiplies, which the backward pass transposes.
#[derive(Clone, Copy)]
struct Weights<'a> {
    data: &'a [f32],
    row_stride: usize,
    column_stride: usize,
}

impl<'a, S: Simd, const JET: bool> Tape<'a, S, JET> {
    /// The samples in one tile.
    pub const TILE: usize = if JET { S::F32_LANES } else { 4 * S::F32_LANES };

    #[inline(always)]
    pub fn new(simd: S, network: &'a Network, tiles: usize) -> Self {
        let layers = network.layers();
        let zero = [simd.splat_f32s(0.0); 4];
        let inputs = layers.iter().map(|layer| vec![zero; layer.inputs * tiles]).collect();
        let sums = layers.iter().map(|layer| vec![zero; layer.outputs * tiles]).collect();
        let widest = network.widths.iter().copied().max().unwrap_or(0);
        Self { simd, network, layers, tiles, inputs, sums, scratch: vec![zero; widest * tiles] }
    }

    /// Where part `k` of a quad lies in a batch: which matrix, and from which column.
    #[inline(always)]
    fn place(k: usize, start: usize) -> (usize, usize) {
        if JET { (k, start) } else { (0, start + k * S::F32_LANES) }
    }

    /// Copies samples from `start` on, padding with zeros past the end of the batch.
    #[inline(always)]
    fn load(simd: S, parts: &[Matrix], start: usize, tiles: usize, quads: &mut [Quad<S>]) {
        for (feature, quads) in quads.chunks_exact_mut(tiles).enumerate() {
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
        for (output, quads) in outputs.chunks_exact(self.tiles).enumerate() {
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
        let (simd, tiles) = (self.simd, self.tiles);
        Self::load(simd, inputs, start, tiles, &mut self.inputs[0]);
        for (l, layer) in self.layers.iter().enumerate() {
            let data = &self.network.weights[layer.range()];
            let weights = Weights { data, row_stride: layer.inputs + 1, column_stride: 1 };
            multiply(simd, weights, tiles, &self.inputs[l], &mut self.sums[l]);
            for (neuron, sums) in self.sums[l].chunks_exact_mut(tiles).enumerate() {
                let bias = simd.splat_f32s(data[neuron * weights.row_stride + layer.inputs]);
                for sum in sums {
                    for part in &mut sum[..if JET { 1 } else { 4 }] {
                        *part = simd.add_f32s(*part, bias);
                    }
                }
            }
            if let Some(next) = self.inputs.get_mut(l + 1) {
                for (h, z) in next.iter_mut().zip(&self.sums[l]) {
                    *h = Self::activate(simd, self.network.activation, z);
                }
            }
        }
    }

    /// Carries `seeds` back through the pass that [`Self::forward`] has just made.
    #[inline(always)]
    pub fn backward(&mut self, seeds: &[Matrix], start: usize) {
        let (simd, tiles, last) = (self.simd, self.tiles, self.layers.len() - 1);
        Self::load(simd, seeds, start, tiles, &mut self.sums[last]);
        for l in (1..=last).rev() {
            let layer = self.layers[l];
            let data = &self.network.weights[layer.range()];
            let transposed = Weights { data, row_stride: 1, column_stride: layer.inputs + 1 };
            let pulled = &mut self.scratch[..layer.inputs * tiles];
            multiply(simd, transposed, tiles, &self.sums[l], pulled);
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

/// `output = weights · input`, as many rows at a time as the registers hold.
#[inline(always)]
fn multiply<S: Simd>(
    simd: S,
    weights: Weights,
    tiles: usize,
    input: &[Quad<S>],
    output: &mut [Quad<S>],
) {
    let rows = output.len() / tiles;
    for tile in 0..tiles {
        let mut row = 0;
        while S::REGISTER_COUNT >= 32 && row + 4 <= rows {
            row += multiply_rows::<S, 4>(simd, weights, row, [tile, tiles], input, output);
        }
        while row + 2 <= rows {
            row += multiply_rows::<S, 2>(simd, weights, row, [tile, tiles], input, output);
        }
        if row < rows {
            multiply_rows::<S, 1>(simd, weights, row, [tile, tiles], input, output);
        }
    }
}

#[inline(always)]
fn multiply_rows<S: Simd, const N: usize>(
    simd: S,
    weights: Weights,
    row: usize,
    [tile, tiles]: [usize; 2],
    input: &[Quad<S>],
    output: &mut [Quad<S>],
) -> usize {
    let mut sums = [[simd.splat_f32s(0.0); 4]; N];
    let (mut at, mut column) = (tile, row * weights.row_stride);
    while let Some(quad) = input.get(at) {
        let entries = &weights.data[column..=column + (N - 1) * weights.row_stride];
        for (n, sum) in sums.iter_mut().enumerate() {
            let weight = simd.splat_f32s(entries[n * weights.row_stride]);
            for (sum, part) in sum.iter_mut().zip(quad) {
                *sum = simd.mul_add_e_f32s(weight, *part, *sum);
            }
        }
        at += tiles;
        column += weights.column_stride;
    }
    for (n, sum) in sums.into_iter().enumerate() {
        output[(row + n) * tiles + tile] = sum;
    }
    N
}
