//! A layer's product, a band of as many neurons at a time as the registers hold.

use pulp::Simd;

use super::activation::{Quad, of_half_turns};

/// `output = weights · input + biases`, where both are indexed by `neuron * TILES + tile`. The
/// weights are stored as in a network. If they give `HALF_TURNS`, the sine is taken at once.
#[inline(always)]
pub fn multiply<S: Simd, const JET: bool, const TILES: usize, const HALF_TURNS: bool>(
    simd: S,
    weights: &[f32],
    input: &[Quad<S>],
    output: &mut [Quad<S>],
) {
    let (rows, columns, mut row) = (output.len() / TILES, input.len() / TILES, 0);
    while row < rows {
        let (weights, output) = (&weights[row * (columns + 1)..], &mut output[row * TILES..]);
        row += match rows - row {
            4.. if S::REGISTER_COUNT >= 32 => {
                band::<S, JET, TILES, HALF_TURNS, 4>(simd, weights, input, output)
            }
            // Two bands of two are quicker than one of three and one of one.
            3 | 5.. if S::REGISTER_COUNT < 32 && cfg!(target_arch = "x86_64") => {
                band::<S, JET, TILES, HALF_TURNS, 3>(simd, weights, input, output)
            }
            2.. => band::<S, JET, TILES, HALF_TURNS, 2>(simd, weights, input, output),
            _ => band::<S, JET, TILES, HALF_TURNS, 1>(simd, weights, input, output),
        };
    }
}

/// The first `N` neurons. Returns `N`.
#[inline(always)]
fn band<S: Simd, const JET: bool, const TILES: usize, const HALF_TURNS: bool, const N: usize>(
    simd: S,
    weights: &[f32],
    input: &[Quad<S>],
    output: &mut [Quad<S>],
) -> usize {
    let (input, zero) = (input.as_chunks::<TILES>().0, simd.splat_f32s(0.0));
    let (columns, output) = (input.len(), &mut output[..N * TILES]);
    let mut rows = [&weights[..0]; N];
    for (n, row) in rows.iter_mut().enumerate() {
        *row = &weights[n * (columns + 1)..][..=columns];
    }
    for tile in 0..TILES {
        let mut sums = [[zero; 4]; N];
        if HALF_TURNS {
            for (sum, row) in sums.iter_mut().zip(rows) {
                sum[..if JET { 1 } else { 4 }].fill(simd.splat_f32s(row[columns]));
            }
        }
        for (k, quads) in input.iter().enumerate() {
            for (j, part) in quads[tile].into_iter().enumerate() {
                for (sum, row) in sums.iter_mut().zip(rows) {
                    sum[j] = simd.mul_add_e_f32s(simd.splat_f32s(row[k]), part, sum[j]);
                }
            }
        }
        for (n, mut sum) in sums.into_iter().enumerate() {
            if HALF_TURNS {
                sum = of_half_turns::<S, JET>(simd, sum);
            } else {
                // The bias comes last, which is the rounding that `Cpu::steady_outputs` keeps.
                for part in &mut sum[..if JET { 1 } else { 4 }] {
                    *part = simd.add_f32s(*part, simd.splat_f32s(rows[n][columns]));
                }
            }
            output[n * TILES + tile] = sum;
        }
    }
    N
}
