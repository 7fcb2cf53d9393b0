//! Products of short dense vectors and matrices.
//!
//! faer's dense kernels would add a fifth to the page's download, and have no vector code for it.

use pulp::Arch;

/// A sum is kept in this many parts, so that it can be vectorised.
pub const LANES: usize = 8;

/// Runs `work`, compiled for the widest vectors that this processor has. Only what is inlined into
/// it gains from that.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    Arch::new().dispatch(work)
}

#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let count = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) =
        (a[..count].as_chunks::<LANES>(), b[..count].as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    a.iter().zip(b).for_each(|(a, b)| (0..LANES).for_each(|k| sums[k] += a[k] * b[k]));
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

/// Takes from `sums` each of some vectors, times its product with `other`. Each is fetched once.
pub fn deflate(sums: &mut [f64], vectors: &[Vec<f64>], other: &[f64]) {
    vectorised(
        #[inline(always)]
        || {
            for vector in vectors {
                add_times(sums, -dot(vector, other), vector);
            }
        },
    );
}

/// Adds a multiple of the values of one node, for several fields at once.
#[inline(always)]
pub fn add_lanes<const N: usize>(sums: &mut [f64; N], factor: f64, terms: &[f64; N]) {
    (0..N).for_each(|lane| sums[lane] += factor * terms[lane]);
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
                let right: [f64; LANES] = std::array::from_fn(|k| weight * right[k]);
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
