//! Products of short dense vectors and matrices.
//!
//! faer's dense kernels would add a fifth to the page's download, and have no vector code for it.

use aligned_vec::{AVec, ConstAlign};
use pulp::Arch;

use crate::lanes::{plus, times};

/// A sum is kept in this many parts, so that it can be vectorised.
pub const LANES: usize = 8;

/// Runs `work`, compiled for the widest vectors that this processor has. Only what is inlined into
/// it gains from that.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    Arch::new().dispatch(work)
}

/// A buffer in which no vector straddles two lines of the cache.
pub(crate) type Aligned<T> = AVec<T, ConstAlign<64>>;

pub(crate) fn aligned<T: Copy>(count: usize, value: T) -> Aligned<T> {
    AVec::from_iter(64, std::iter::repeat_n(value, count))
}

/// The `values` of some `indices`, side by side at the start of a buffer.
#[inline(always)]
pub(crate) fn picked<'a, T: Copy>(
    buffer: &'a mut [T],
    values: &[T],
    indices: &[u32],
) -> &'a mut [T] {
    let local = &mut buffer[..indices.len()];
    local.iter_mut().zip(indices).for_each(|(own, &index)| *own = values[index as usize]);
    local
}

/// Keeps the compiler from vectorising the loop around this across its items, which are vectors already. It
/// would gather their lanes, at a third of the speed.
#[inline(always)]
pub(crate) fn one_at_a_time() {
    std::hint::black_box(());
}

#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let count = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) =
        (a[..count].as_chunks::<LANES>(), b[..count].as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    a.iter().zip(b).for_each(|(a, b)| sums = plus(sums, times(*a, *b)));
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub fn add(sums: &mut [f64], terms: &[f64]) {
    add_times(sums, 1.0, terms);
}

#[inline(always)]
pub fn add_times(sums: &mut [f64], factor: f64, terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

/// The product of each of some vectors with another.
pub fn dots(vectors: &[Vec<f64>], other: &[f64]) -> Vec<f64> {
    let mut products = vec![0.0; vectors.len()];
    vectorised(
        #[inline(always)]
        || {
            for (product, vector) in products.iter_mut().zip(vectors) {
                *product = dot(vector, other);
            }
        },
    );
    products
}

/// Adds each of some vectors, times its factor.
pub fn add_combination(sums: &mut [f64], factors: &[f64], vectors: &[Vec<f64>]) {
    vectorised(
        #[inline(always)]
        || {
            for (&factor, vector) in factors.iter().zip(vectors).filter(|own| *own.0 != 0.0) {
                add_times(sums, factor, vector);
            }
        },
    );
}

/// Adds to `sums` each row of a table, times its factor.
pub fn combine(sums: &mut [f64], rows: &[f64], factors: &[f64]) {
    /// Each tile of the sums stays in registers. The last overlaps the one before.
    #[inline(always)]
    fn by_tiles<const TILE: usize>(sums: &mut [f64], rows: &[f64], factors: &[f64]) {
        let n = sums.len();
        for first in (0..n).step_by(TILE) {
            let (start, mut tile) = (first.min(n - TILE), [0.0; TILE]);
            for (row, &factor) in rows.chunks_exact(n).zip(factors) {
                add_lanes(&mut tile, factor, &row[start..start + TILE].as_chunks().0[0]);
            }
            add_times(&mut sums[first..], 1.0, &tile[first - start..]);
        }
    }
    vectorised(
        #[inline(always)]
        || match sums.len() {
            _ if factors.iter().all(|&factor| factor == 0.0) => {}
            ..8 => by_tiles::<1>(sums, rows, factors),
            8..16 => by_tiles::<8>(sums, rows, factors),
            _ => by_tiles::<16>(sums, rows, factors),
        },
    );
}

/// Adds a multiple of the values of one node, for several fields at once.
#[inline(always)]
pub fn add_lanes<const N: usize>(sums: &mut [f64; N], factor: f64, terms: &[f64; N]) {
    *sums = plus(*sums, times([factor; N], *terms));
}

/// The product of one row of a matrix with several vectors at once.
#[inline(always)]
pub fn dot_lanes<const N: usize>(row: &[f64], vectors: &[[f64; N]]) -> [f64; N] {
    let mut sums = [0.0; N];
    for (&entry, values) in row.iter().zip(vectors) {
        add_lanes(&mut sums, entry, values);
    }
    sums
}

/// Gives `each` the index of every row of a matrix, and its product with several vectors at once.
#[inline(always)]
pub fn row_products<const N: usize>(
    matrix: &[f64],
    vectors: &[[f64; N]],
    mut each: impl FnMut(usize, &[f64; N]),
) {
    /// The sums of so many rows stay in the vector registers, and share the loads of the vectors.
    const TILE: usize = 4;
    let n = vectors.len();
    let (tiles, mut row) = (matrix.chunks_exact(TILE * n), 0);
    let rest = tiles.remainder();
    for tile in tiles {
        let (mut sums, rows) = (
            [[0.0; N]; TILE],
            [&tile[..n], &tile[n..][..n], &tile[2 * n..][..n], &tile[3 * n..][..n]],
        );
        for (k, vector) in vectors.iter().enumerate() {
            one_at_a_time();
            for i in 0..TILE {
                add_lanes(&mut sums[i], rows[i][k], vector);
            }
        }
        for sums in sums {
            each(row, &sums);
            row += 1;
        }
    }
    for own in rest.chunks_exact(n) {
        let mut sums = [0.0; N];
        for (&entry, vector) in own.iter().zip(vectors) {
            one_at_a_time();
            add_lanes(&mut sums, entry, vector);
        }
        each(row, &sums);
        row += 1;
    }
}

/// Writes the symmetric `n` × `n` matrix `Σ weight·row·rowᵀ`. Each row is padded with zeros to a
/// multiple of [`LANES`].
#[inline(always)]
pub fn gram(matrix: &mut [f64], n: usize, rows: &[f64], weights: &[f64]) {
    /// A tile of so many rows of the matrix stays in the vector registers.
    const TILE: usize = 4;
    let width = n.next_multiple_of(LANES);
    for i in (0..n).step_by(TILE) {
        for j in (0..=i).step_by(LANES) {
            let mut sums = [[0.0; LANES]; TILE];
            for (row, weight) in rows.chunks_exact(width).zip(weights) {
                let (left, right) = (&row[i..i + TILE], &row[j..j + LANES]);
                let right = times([*weight; LANES], right.as_chunks().0[0]);
                for (sums, &left) in sums.iter_mut().zip(left) {
                    add_lanes(sums, left, &right);
                }
            }
            for (i, sums) in (i..n).zip(sums) {
                for (j, sum) in (j..=i).zip(sums) {
                    (matrix[i * n + j], matrix[j * n + i]) = (sum, sum);
                }
            }
        }
    }
}
