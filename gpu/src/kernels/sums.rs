//! Sums over samples and over columns: the normal equations, the gradient, and a kernel's products.
//!
//! An entry of the Jacobian `J` is the dot product of two slots of the tape: a neuron's cotangent, and
//! one of its inputs. `factors` names both for each column.

use cubecl::prelude::*;

use super::{LANES, Quad, total};

/// The side of a cube of [`gram`], in units.
pub(crate) const SIDE: usize = 8;

/// The sum over a cube's units, which only the first gets.
#[cube]
fn gathered(term: f32) -> f32 {
    let mut terms = Shared::<[f32]>::new_slice(LANES);
    terms[UNIT_POS as usize] = term;
    sync_cube();
    let mut sum = 0.0f32;
    if UNIT_POS == 0 {
        for lane in 0..LANES {
            sum += terms[lane];
        }
    }
    sum
}

/// `J`, with a row for each sample. A cube takes a tile, and four of the columns.
#[cube(launch)]
pub(crate) fn jacobian(factors: &[u32], tape: &[Quad], rows: &mut [Quad], span: &[u32]) {
    let (lane, tile, four) = (UNIT_POS as usize, CUBE_POS_Y as usize, CUBE_POS_X as usize);
    let (own, mut entries) = (tile * span[2] as usize * LANES + lane, Quad::new(0.0f32));
    #[unroll]
    for k in 0..4usize {
        let (z, h) = (factors[8 * four + 2 * k] as usize, factors[8 * four + 2 * k + 1] as usize);
        entries.insert(k, total(tape[own + z * LANES] * tape[own + h * LANES]));
    }
    rows[(tile * LANES + lane) * CUBE_COUNT_X as usize + four] = entries;
}

/// The lower triangle of `JᵀJ`, a block of 4 × 4 for each unit. `shape` has the tiles, the quads of a
/// row, and whether to add to what `normal` holds.
#[cube(launch)]
pub(crate) fn gram(rows: &[Quad], normal: &mut [Quad], shape: &[u32]) {
    let (i, j, width) = (ABSOLUTE_POS_Y as usize, ABSOLUTE_POS_X as usize, shape[1] as usize);
    if j <= i && i < width {
        // Each tile is summed apart, which keeps the rounding of a long sum small.
        let (mut sums, mut of_tile) = (Array::<Quad>::new(4usize), Array::<Quad>::new(4usize));
        #[unroll]
        for n in 0..4usize {
            sums[n] = Quad::new(0.0f32);
            if shape[2] != 0 {
                sums[n] = normal[(4 * i + n) * width + j];
            }
        }
        for tile in 0..shape[0] as usize {
            #[unroll]
            for n in 0..4usize {
                of_tile[n] = Quad::new(0.0f32);
            }
            for lane in 0..LANES {
                let row = (tile * LANES + lane) * width;
                let (left, right) = (rows[row + i], rows[row + j]);
                #[unroll]
                for n in 0..4usize {
                    of_tile[n] = fma(Quad::new(left.extract(n)), right, of_tile[n]);
                }
            }
            #[unroll]
            for n in 0..4usize {
                sums[n] += of_tile[n];
            }
        }
        #[unroll]
        for n in 0..4usize {
            normal[(4 * i + n) * width + j] = sums[n];
        }
    }
}

/// Adds the sum of the rows of `J` to `sums`. A cube takes a column.
#[cube(launch)]
pub(crate) fn gradient(factors: &[u32], tape: &[Quad], sums: &mut [f32], span: &[u32]) {
    let (column, mut sum) = (CUBE_POS, Quad::new(0.0f32));
    if column < sums.len() {
        let (z, h) = (factors[2 * column] as usize, factors[2 * column + 1] as usize);
        for tile in 0..span[1] as usize {
            let own = tile * span[2] as usize * LANES + UNIT_POS as usize;
            sum = fma(tape[own + z * LANES], tape[own + h * LANES], sum);
        }
    }
    let sum = gathered(total(sum));
    if UNIT_POS == 0 && column < sums.len() {
        sums[column] += sum;
    }
}

/// A band of a matrix times a vector. A cube takes a row. `shape` has the band's rows, the quads of
/// each, and where the vector and the product start.
#[cube(launch)]
pub(crate) fn product(band: &[Quad], vectors: &[Quad], products: &mut [f32], shape: &[u32]) {
    let (row, width, mut sum) = (CUBE_POS, shape[1] as usize, Quad::new(0.0f32));
    let is_own = row < shape[0] as usize;
    if is_own {
        for k in range_stepped(UNIT_POS as usize, width, LANES) {
            sum = fma(band[row * width + k], vectors[shape[2] as usize + k], sum);
        }
    }
    let sum = gathered(total(sum));
    if UNIT_POS == 0 && is_own {
        products[shape[3] as usize + row] = sum;
    }
}
