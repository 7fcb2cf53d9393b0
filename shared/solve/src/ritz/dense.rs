//! The dense, symmetric and positive matrices of the trace.
//!
//! faer's dense kernels would add a fifth to the page's download, and have no vector code for it.

use gfnet_network::Matrix;
use pulp::{Arch, Simd, WithSimd};

use crate::executor::{Executor, spread};

/// A tile of a product has this many rows and columns, which fill the vector registers.
const TILE: [usize; 2] = [4, 16];
/// One task makes this many rows, from the next number of terms at a time, which stay in cache.
const BAND: usize = 64;
const TERMS: usize = 128;
/// A sum is kept in this many parts, so that it can be vectorised.
const LANES: usize = 8;

/// A lower triangle, row by row.
pub(super) type Triangle = Vec<Vec<f64>>;

/// A count of columns that is a whole number of bands.
pub(super) fn padded(columns: usize) -> usize {
    columns.next_multiple_of(BAND)
}

/// The first `count` rows of the lower triangle of `aᵀ b`.
pub(super) async fn product<E: Executor>(
    executor: &E,
    [a, b]: [&Matrix; 2],
    count: usize,
) -> Result<Triangle, E::Stop> {
    let band = |&first: &usize| Arch::new().dispatch(Band { a, b, first });
    let bands = spread(executor, &Vec::from_iter((0..count).step_by(BAND)), band).await?;
    let rows = bands.into_iter().flatten().zip(1..=count);
    Ok(rows.map(|(row, length)| row[..length].to_vec()).collect())
}

struct Band<'a> {
    a: &'a Matrix,
    b: &'a Matrix,
    first: usize,
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Strip([f32; TILE[1]]);

impl WithSimd for Band<'_> {
    type Output = Vec<Vec<f64>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self { a, b, first } = self;
        let mut rows = vec![vec![0.0; first + BAND]; BAND];
        let (mut left, mut right) = (Vec::<[f32; BAND]>::new(), Vec::<Strip>::new());
        for terms in (0..a.rows).step_by(TERMS).map(|start| start..a.rows.min(start + TERMS)) {
            left.clear();
            left.extend(terms.clone().flat_map(|k| a.row(k)[first..].first_chunk::<BAND>()));
            for column in (0..first + BAND).step_by(TILE[1]) {
                right.clear();
                right.extend(
                    terms
                        .clone()
                        .flat_map(|k| b.row(k)[column..].first_chunk())
                        .copied()
                        .map(Strip),
                );
                for (tile, rows) in rows.chunks_exact_mut(TILE[0]).enumerate() {
                    let mut sums = [Strip::default(); TILE[0]];
                    for (left, right) in left.iter().zip(&right) {
                        let right = S::as_simd_f32s(&right.0).0;
                        for (sums, &factor) in
                            sums.iter_mut().zip(&left[tile * TILE[0]..][..TILE[0]])
                        {
                            let sums = S::as_mut_simd_f32s(&mut sums.0).0;
                            for k in 0..sums.len() {
                                sums[k] =
                                    simd.mul_add_e_f32s(right[k], simd.splat_f32s(factor), sums[k]);
                            }
                        }
                    }
                    for (row, sums) in rows.iter_mut().zip(sums) {
                        row[column..]
                            .iter_mut()
                            .zip(sums.0)
                            .for_each(|(e, sum)| *e += f64::from(sum));
                    }
                }
            }
        }
        rows
    }
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let count = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) =
        (a[..count].as_chunks::<LANES>(), b[..count].as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    a.iter().zip(b).for_each(|(a, b)| (0..LANES).for_each(|k| sums[k] += a[k] * b[k]));
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub(crate) fn add(sums: &mut [f64], terms: &[f64]) {
    add_times(sums, 1.0, terms);
}

#[inline(always)]
pub(crate) fn add_times(sums: &mut [f64], factor: f64, terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

/// The product of each of some vectors with another.
pub(crate) fn dots(vectors: &[Vec<f64>], other: &[f64]) -> Vec<f64> {
    let mut products = vec![0.0; vectors.len()];
    Arch::new().dispatch(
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
pub(crate) fn add_combination(sums: &mut [f64], factors: &[f64], vectors: &[Vec<f64>]) {
    Arch::new().dispatch(
        #[inline(always)]
        || {
            for (&factor, vector) in factors.iter().zip(vectors).filter(|own| *own.0 != 0.0) {
                add_times(sums, factor, vector);
            }
        },
    );
}

/// Takes from `sums` each of some vectors, times its product with `other`. Each is fetched once.
pub(crate) fn deflate(sums: &mut [f64], vectors: &[Vec<f64>], other: &[f64]) {
    Arch::new().dispatch(
        #[inline(always)]
        || {
            for vector in vectors {
                add_times(sums, -dot(vector, other), vector);
            }
        },
    );
}

/// The factor `L` of `L Lᵀ`.
pub(crate) struct Cholesky(Triangle);

impl Cholesky {
    /// `None` unless the matrix is positive definite.
    pub fn new(mut rows: Triangle) -> Option<Self> {
        // A band of rows at a time, so that each earlier row is fetched once for all of them.
        Arch::new().dispatch(
            #[inline(always)]
            || {
                for first in (0..rows.len()).step_by(BAND) {
                    let last = rows.len().min(first + BAND);
                    for j in 0..last {
                        let (done, later) = rows[..last].split_at_mut(j + 1);
                        let pivot = &mut done[j];
                        if j >= first {
                            pivot[j] = (pivot[j] - dot(&pivot[..j], &pivot[..j])).sqrt();
                        }
                        for row in &mut later[first.saturating_sub(j + 1)..] {
                            row[j] = (row[j] - dot(&row[..j], &pivot[..j])) / pivot[j];
                        }
                    }
                }
            },
        );
        rows.iter().all(|row| row[row.len() - 1].is_normal()).then_some(Self(rows))
    }

    pub fn solve(&self, mut vector: Vec<f64>) -> Vec<f64> {
        for (i, row) in self.0.iter().enumerate() {
            vector[i] = (vector[i] - dot(&row[..i], &vector)) / row[i];
        }
        for (i, row) in self.0.iter().enumerate().rev() {
            vector[i] /= row[i];
            let (earlier, own) = vector.split_at_mut(i);
            earlier.iter_mut().zip(row).for_each(|(entry, factor)| *entry -= factor * own[0]);
        }
        vector
    }
}

#[cfg(test)]
#[test]
fn normal_equations_of_several_bands_give_back_their_solution() {
    let (count, mut rng) = (150, fastrand::Rng::with_seed(1));
    let mut a = Matrix::zeros(400, padded(count));
    (0..a.rows).for_each(|k| a.row_mut(k)[..count].fill_with(|| rng.f32() - 0.5));
    let x: Vec<_> = (0..count).map(|k| k as f64).collect();
    let wide = |k: usize| Vec::from_iter(a.row(k).iter().map(|&entry| f64::from(entry)));
    let entry = |j: usize| (0..a.rows).map(|k| wide(k)[j] * dot(&wide(k), &x)).sum();
    let matrix = crate::executor::complete(product(&gfnet_network::Cpu, [&a, &a], count));
    let found = Cholesky::new(matrix).unwrap().solve((0..count).map(entry).collect());
    assert!(found.iter().zip(&x).all(|(found, x)| (found - x).abs() < 1e-3), "{found:?}");
    assert!(Cholesky::new(vec![vec![1.0], vec![2.0, 1.0]]).is_none());
}
