//! Moves samples between matrices and quads.

use aligned_vec::{AVec, avec};
use pulp::{Simd, bytemuck};

use super::activation::Quad;
use crate::Matrix;

/// Zeros that begin on a cache line. pulp's vectors are aligned only as an `f32` is, so in a plain
/// `Vec` they would straddle two lines.
#[inline(always)]
pub fn zeros<S: Simd>(simd: S, count: usize) -> AVec<Quad<S>> {
    avec![[simd.splat_f32s(0.0); 4]; count]
}

/// The samples in a quad.
pub const fn tile<S: Simd, const JET: bool>() -> usize {
    if JET { S::F32_LANES } else { 4 * S::F32_LANES }
}

/// Where part `k` of a quad lies in a batch: which matrix, and from which column.
#[inline(always)]
fn place<S: Simd, const JET: bool>(k: usize, start: usize) -> (usize, usize) {
    if JET { (k, start) } else { (0, start + k * S::F32_LANES) }
}

/// Copies samples from `start` on, padding with zeros past the end of the batch. The quads are
/// indexed by `feature * TILES + tile`.
#[inline(always)]
pub fn load<S: Simd, const JET: bool, const TILES: usize>(
    simd: S,
    parts: &[Matrix],
    start: usize,
    quads: &mut [Quad<S>],
) {
    for index in 0..TILES {
        for k in 0..4 {
            let (part, column) = place::<S, JET>(k, start + index * tile::<S, JET>());
            let Matrix { columns, data, .. } = &parts[part];
            let quads = quads.as_chunks_mut::<TILES>().0.iter_mut().enumerate();
            if column + S::F32_LANES <= *columns {
                for (feature, quads) in quads {
                    let lanes = &data[feature * columns + column..][..S::F32_LANES];
                    quads[index][k] = bytemuck::pod_read_unaligned(bytemuck::cast_slice(lanes));
                }
            } else {
                for (feature, quads) in quads {
                    let rest = parts[part].row(feature).get(column..).unwrap_or(&[]);
                    quads[index][k] = simd.partial_load_f32s(rest);
                }
            }
        }
    }
}

/// The reverse of [`load`], for one tile.
#[inline(always)]
pub fn store<S: Simd, const JET: bool>(quads: &[Quad<S>], parts: &mut [Matrix], start: usize) {
    for k in 0..4 {
        let (part, column) = place::<S, JET>(k, start);
        for (feature, quad) in quads.iter().enumerate() {
            let rest = parts[part].row_mut(feature).get_mut(column..).unwrap_or(&mut []);
            let lanes: &[f32] = bytemuck::cast_slice(std::slice::from_ref(&quad[k]));
            match rest.get_mut(..S::F32_LANES) {
                Some(whole) => whole.copy_from_slice(lanes),
                None => rest.copy_from_slice(&lanes[..rest.len()]),
            }
        }
    }
}
