//! The network on CPU vector code: AVX-512 or AVX2 chosen at run time, NEON, or simd128.

mod activation;
mod affine;
mod forward;
mod quads;
mod tape;

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, MatMut, MatRef, Par};
use forward::Forward;
use pulp::{Arch, Simd, WithSimd, bytemuck};
use tape::Tape;

use super::{Backend, DeviceError, Jets, Matrix, Network, Pairings};

/// Runs on the calling thread, so that results do not depend on the number of threads.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cpu;

/// Samples per update of `JᵀJ`. Not a power of two, whose stride would alias in the cache.
const JACOBIAN_CHUNK: usize = 17 * 16;
/// Tiles per update of the gradient.
const GRADIENT_TILES: usize = 5;

impl Cpu {
    /// The outputs for inputs of one part or four.
    pub fn outputs(network: &Network, inputs: &[Matrix]) -> Vec<Matrix> {
        Self::forward(network, inputs, true)
    }

    /// The same, a little slower, and rounded as in every release. A `gaussian` model's answers
    /// magnify the rounding, so only this keeps those of stored models.
    pub fn steady_outputs(network: &Network, inputs: &[Matrix]) -> Vec<Matrix> {
        Self::forward(network, inputs, false)
    }

    fn forward(network: &Network, inputs: &[Matrix], in_half_turns: bool) -> Vec<Matrix> {
        match inputs.len() {
            1 => Arch::new().dispatch(Forward::<false> { network, inputs, in_half_turns }),
            _ => Arch::new().dispatch(Forward::<true> { network, inputs, in_half_turns }),
        }
    }

    /// What a GPU must give for these pairings.
    pub fn paired(pairings: &Pairings) -> Vec<f32> {
        Self::paired_by(pairings, Self::outputs)
    }

    /// The same by `forward`, which is [`Self::outputs`] or [`Self::steady_outputs`].
    pub fn paired_by(
        pairings: &Pairings,
        forward: fn(&Network, &[Matrix]) -> Vec<Matrix>,
    ) -> Vec<f32> {
        let mut outputs = Vec::with_capacity(pairings.outputs());
        for pairing in &pairings.entries {
            for source in 0..pairing.sources {
                let inputs = pairings.inputs(pairing, source);
                let parts = forward(&pairings.networks[pairing.network], &inputs);
                parts.iter().for_each(|part| outputs.extend(&part.data));
            }
        }
        outputs
    }
}

impl Backend for Cpu {
    fn jets(&self, network: &Network, inputs: &Jets) -> Result<Jets, DeviceError> {
        Ok(Jets { parts: Self::outputs(network, &inputs.parts) })
    }

    fn steady_jets(&self, passes: &[(&Network, &Jets)]) -> Result<Vec<Jets>, DeviceError> {
        let jets =
            |(network, inputs): &(&Network, &Jets)| Self::steady_outputs(network, &inputs.parts);
        Ok(passes.iter().map(|pass| Jets { parts: jets(pass) }).collect())
    }

    fn normal_equations(
        &self,
        network: &Network,
        inputs: &Jets,
        seeds: &Jets,
        residuals: &[f32],
    ) -> Result<(Matrix, Vec<f32>), DeviceError> {
        let pass = Pass { network, inputs, seeds };
        Ok(match inputs.parts.len() {
            1 => Arch::new().dispatch(Normal::<false>(pass, residuals)),
            _ => Arch::new().dispatch(Normal::<true>(pass, residuals)),
        })
    }

    fn gradient(
        &self,
        network: &Network,
        inputs: &Jets,
        seeds: &Jets,
    ) -> Result<Vec<f32>, DeviceError> {
        let pass = Pass { network, inputs, seeds };
        Ok(match inputs.parts.len() {
            1 => Arch::new().dispatch(Gradient::<false>(pass)),
            _ => Arch::new().dispatch(Gradient::<true>(pass)),
        })
    }
}

struct Pass<'a> {
    network: &'a Network,
    inputs: &'a Jets,
    seeds: &'a Jets,
}

struct Normal<'a, const JET: bool>(Pass<'a>, &'a [f32]);

impl<const JET: bool> WithSimd for Normal<'_, JET> {
    type Output = (Matrix, Vec<f32>);

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self(Pass { network, inputs, seeds }, residuals) = self;
        let (size, tile) = (network.weights.len(), Tape::<S, JET>::TILE);
        let chunk = JACOBIAN_CHUNK.next_multiple_of(tile);
        let mut tape = Tape::<S, JET>::new(simd, network);
        let mut transposed = Matrix::zeros(size, chunk);
        let (mut normal, mut right) = (Matrix::zeros(size, size), vec![0.0; size]);
        for (index, residuals) in residuals.chunks(chunk).enumerate() {
            for offset in (0..residuals.len()).step_by(tile) {
                tape.forward(&inputs.parts, index * chunk + offset);
                tape.backward(&seeds.parts, index * chunk + offset);
                write_jacobian(simd, &tape, &mut transposed, offset / S::F32_LANES);
            }
            let jt = MatRef::from_row_major_slice(&transposed.data, size, chunk)
                .subcols(0, residuals.len());
            triangular::matmul(
                MatMut::from_column_major_slice_mut(&mut normal.data, size, size),
                BlockStructure::TriangularUpper,
                Accum::Add,
                jt,
                BlockStructure::Rectangular,
                jt.transpose(),
                BlockStructure::Rectangular,
                1.0,
                Par::Seq,
            );
            let residuals = MatRef::from_column_major_slice(residuals, residuals.len(), 1);
            let right = MatMut::from_column_major_slice_mut(&mut right, size, 1);
            matmul(right, Accum::Add, jt, residuals, 1.0, Par::Seq);
        }
        (normal, right)
    }
}

/// Writes one tile's rows of `J` into `Jᵀ`, from vector `at` of each of its rows.
#[inline(always)]
fn write_jacobian<S: Simd, const JET: bool>(
    simd: S,
    tape: &Tape<S, JET>,
    transposed: &mut Matrix,
    at: usize,
) {
    let stride = transposed.columns / S::F32_LANES;
    let mut rows = S::as_mut_simd_f32s(&mut transposed.data).0.chunks_exact_mut(stride);
    let (zero, one) = (simd.splat_f32s(0.0), simd.splat_f32s(1.0));
    let bias = [if JET { [one, zero, zero, zero] } else { [one; 4] }];
    for (cotangents, inputs) in tape.sums.iter().zip(&tape.inputs) {
        for dz in cotangents.iter() {
            for (h, row) in inputs.iter().chain(&bias).zip(&mut rows) {
                if JET {
                    let mut sum = simd.mul_f32s(dz[0], h[0]);
                    for k in 1..4 {
                        sum = simd.mul_add_e_f32s(dz[k], h[k], sum);
                    }
                    row[at] = sum;
                } else {
                    for k in 0..4 {
                        row[at + k] = simd.mul_f32s(dz[k], h[k]);
                    }
                }
            }
        }
    }
}

struct Gradient<'a, const JET: bool>(Pass<'a>);

impl<const JET: bool> WithSimd for Gradient<'_, JET> {
    type Output = Vec<f32>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f32> {
        let Pass { network, inputs, seeds } = self.0;
        let mut tape = Tape::<S, JET, GRADIENT_TILES>::new(simd, network);
        let mut gradient = vec![0.0; network.weights.len()];
        let depth = 4 * S::F32_LANES * GRADIENT_TILES;
        for start in (0..inputs.samples()).step_by(GRADIENT_TILES * Tape::<S, JET>::TILE) {
            tape.forward(&inputs.parts, start);
            tape.backward(&seeds.parts, start);
            for (l, layer) in tape.layers.iter().enumerate() {
                let block = &mut gradient[layer.range()];
                let rows = block.chunks_exact_mut(layer.inputs + 1);
                for (row, cotangents) in rows.zip(tape.sums[l].chunks_exact(GRADIENT_TILES)) {
                    let mut sum = simd.splat_f32s(0.0);
                    for dz in cotangents {
                        for part in &dz[..if JET { 1 } else { 4 }] {
                            sum = simd.add_f32s(sum, *part);
                        }
                    }
                    row[layer.inputs] += simd.reduce_sum_f32s(sum);
                }
                let dz: &[f32] = bytemuck::cast_slice(tape.sums[l].as_flattened());
                let h: &[f32] = bytemuck::cast_slice(tape.inputs[l].as_flattened());
                matmul(
                    MatMut::from_row_major_slice_mut(block, layer.outputs, layer.inputs + 1)
                        .subcols_mut(0, layer.inputs),
                    Accum::Add,
                    MatRef::from_row_major_slice(dz, layer.outputs, depth),
                    MatRef::from_column_major_slice(h, depth, layer.inputs),
                    1.0,
                    Par::Seq,
                );
            }
        }
        gradient
    }
}
