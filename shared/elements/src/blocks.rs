//! A block of a few long vectors: its solves, and its products with many others.
//!
//! A tile of the block stays in the cache while the vectors stream past it, several at a time, so that each
//! number that is loaded serves several products.

use std::array::from_fn;

use crate::dense::{LANES, add_times, dot, vectorised};
use crate::lanes::{plus, times};
use crate::system::System;

const TILE: usize = 1024;
const GROUP: usize = 4;

/// Calls `work` with each tile's range and each group's first index and vectors. A short group repeats its last.
#[inline(always)]
fn by_tiles(
    vectors: &[&[f64]],
    mut work: impl FnMut(std::ops::Range<usize>, usize, [&[[f64; LANES]]; GROUP]),
) {
    let whole = vectors.first().map_or(0, |vector| vector.len() / LANES * LANES);
    for start in (0..whole).step_by(TILE) {
        let tile = start..whole.min(start + TILE);
        for first in (0..vectors.len()).step_by(GROUP) {
            let group = from_fn(|j| {
                vectors[(first + j).min(vectors.len() - 1)][tile.clone()].as_chunks().0
            });
            work(tile.clone(), first, group);
        }
    }
}

/// The solutions for the `gains` of a block, which are zero where `u` is given. A group of them share one pass
/// over the factor.
pub fn solve(system: &System, gains: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let of_group = |gains: &[Vec<f64>]| {
        let at = |node: usize| from_fn(|k| gains.get(k).map_or(0.0, |gains| gains[node]));
        let mut lanes: Vec<[f64; GROUP]> = (0..gains[0].len()).map(at).collect();
        system.held.iter().for_each(|&node| lanes[node] = [0.0; GROUP]);
        system.inverse.solve(&mut lanes);
        (0..gains.len()).map(move |k| lanes.iter().map(|values| values[k]).collect())
    };
    gains.chunks(GROUP).flat_map(of_group).collect()
}

/// The product of each of the `vectors` with each of the `block`.
pub fn products(vectors: &[&[f64]], block: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let whole = block[0].len() / LANES * LANES;
    let ends = |vector: &&[f64]| {
        block.iter().map(|column| dot(&vector[whole..], &column[whole..])).collect()
    };
    let mut products: Vec<Vec<f64>> = vectors.iter().map(ends).collect();
    vectorised(
        #[inline(always)]
        || {
            by_tiles(
                vectors,
                #[inline(always)]
                |tile, first, [a, b, c, d]| {
                    for (k, column) in block.iter().enumerate() {
                        let mut sums = [[0.0; LANES]; GROUP];
                        let column = column[tile.clone()].as_chunks::<LANES>().0;
                        for ((((x, a), b), c), d) in column.iter().zip(a).zip(b).zip(c).zip(d) {
                            for (sums, y) in sums.iter_mut().zip([a, b, c, d]) {
                                *sums = plus(*sums, times(*x, *y));
                            }
                        }
                        // This keeps the compiler from vectorising across the group instead of along the lanes.
                        let sums = std::hint::black_box(sums);
                        for (product, sums) in products[first..].iter_mut().zip(sums) {
                            product[k] += sums.iter().sum::<f64>();
                        }
                    }
                },
            )
        },
    );
    products
}

/// Takes from each of the `block` each of the `vectors`, times its factor.
pub fn subtract_combinations(block: &mut [Vec<f64>], vectors: &[&[f64]], factors: &[Vec<f64>]) {
    let whole = block[0].len() / LANES * LANES;
    for (vector, factors) in vectors.iter().zip(factors) {
        (0..block.len())
            .for_each(|k| add_times(&mut block[k][whole..], -factors[k], &vector[whole..]));
    }
    vectorised(
        #[inline(always)]
        || {
            by_tiles(
                vectors,
                #[inline(always)]
                |tile, first, group| {
                    let [a, b, c, d] = group.map(<[_]>::as_flattened);
                    for (k, column) in block.iter_mut().enumerate() {
                        let [p, q, r, s] =
                            from_fn(|j| factors.get(first + j).map_or(0.0, |f| f[k]));
                        for ((((x, a), b), c), d) in
                            column[tile.clone()].iter_mut().zip(a).zip(b).zip(c).zip(d)
                        {
                            *x -= (p * a + q * b) + (r * c + s * d);
                        }
                    }
                },
            )
        },
    );
}
