//! A matrix in strips of a few rows, each of which keeps only some of the columns.

use pulp::{Arch, Simd, WithSimd};

use crate::network::Matrix;

/// The rows of a strip: one cache line of `f32`, and a whole number of vectors on any processor.
pub(super) const HEIGHT: usize = 16;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Column(pub [f32; HEIGHT]);

pub(super) struct Strip {
    /// Which column of the matrix each one is.
    indices: Vec<u32>,
    columns: Vec<Column>,
}

impl Strip {
    pub fn zeros(indices: impl IntoIterator<Item = usize>) -> Self {
        let indices: Vec<_> = indices.into_iter().map(|index| index as u32).collect();
        Self { columns: vec![Column::default(); indices.len()], indices }
    }

    /// Fills a row from the whole row of the matrix.
    pub fn set_row(&mut self, row: usize, entries: &[f32]) {
        for (column, &index) in self.columns.iter_mut().zip(&self.indices) {
            // Subnormal numbers would slow the product many times over.
            let entry = entries[index as usize];
            column.0[row] = if entry.abs() < 1e-20 { 0.0 } else { entry };
        }
    }
}

/// Only the last strip may have rows to spare.
#[derive(Default)]
pub struct Strips {
    rows: usize,
    columns: usize,
    pub(super) strips: Vec<Strip>,
}

impl Strips {
    /// A matrix whose strips are yet to be pushed.
    pub(super) fn new(rows: usize, columns: usize) -> Self {
        Self { rows, columns, strips: Vec::new() }
    }

    pub(super) fn whole(matrix: &Matrix) -> Self {
        let strip = |first: usize| {
            let mut strip = Strip::zeros(0..matrix.columns);
            for row in first..matrix.rows.min(first + HEIGHT) {
                strip.set_row(row - first, matrix.row(row));
            }
            strip
        };
        let strips = (0..matrix.rows).step_by(HEIGHT).map(strip).collect();
        Self { rows: matrix.rows, columns: matrix.columns, strips }
    }

    /// With zeros for what the strips leave out.
    pub fn dense(&self) -> Matrix {
        let mut matrix = Matrix::zeros(self.rows, self.columns);
        for row in 0..self.rows {
            let strip = &self.strips[row / HEIGHT];
            for (column, &index) in strip.columns.iter().zip(&strip.indices) {
                matrix[[row, index as usize]] = column.0[row % HEIGHT];
            }
        }
        matrix
    }

    /// How many numbers are stored.
    pub fn entries(&self) -> usize {
        self.strips.iter().map(|strip| HEIGHT * strip.columns.len()).sum()
    }

    pub fn product(&self, vector: &[f32]) -> Vec<f32> {
        Arch::new().dispatch(Product(self, vector))
    }
}

struct Product<'a>(&'a Strips, &'a [f32]);

impl WithSimd for Product<'_> {
    type Output = Vec<f32>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f32> {
        let Self(matrix, vector) = self;
        let mut product = vec![0.0; matrix.strips.len() * HEIGHT];
        for (strip, rows) in matrix.strips.iter().zip(product.chunks_exact_mut(HEIGHT)) {
            // Two sums in turn, so that one addition need not wait for the last.
            let (mut sum, mut other) = (Column::default(), Column::default());
            for (column, &index) in strip.columns.iter().zip(&strip.indices) {
                let factor = simd.splat_f32s(vector[index as usize]);
                let (sums, entries) =
                    (S::as_mut_simd_f32s(&mut sum.0).0, S::as_simd_f32s(&column.0).0);
                for k in 0..sums.len() {
                    sums[k] = simd.mul_add_e_f32s(entries[k], factor, sums[k]);
                }
                (sum, other) = (other, sum);
            }
            for (row, entry) in rows.iter_mut().enumerate() {
                *entry = sum.0[row] + other.0[row];
            }
        }
        product.truncate(matrix.rows);
        product
    }
}

#[cfg(test)]
#[test]
fn a_product_is_that_of_the_dense_matrix() {
    let mut matrix = Strips::new(HEIGHT + 3, 7);
    for (kept, rows) in [(&[0, 3, 6][..], HEIGHT), (&[1, 2, 3, 5], 3)] {
        let mut strip = Strip::zeros(kept.iter().copied());
        (0..rows).for_each(|row| strip.set_row(row, &[1., 2., 3., 4., 5., 6., row as f32]));
        matrix.strips.push(strip);
    }
    let vector = [1.0, 10.0, 100.0, 1e3, 1e4, 1e5, 0.5];
    let expected: Vec<_> =
        (0..HEIGHT).map(|row| 4001.0 + row as f32 / 2.0).chain([604_320.0; 3]).collect();
    assert_eq!(matrix.product(&vector), expected);
    assert_eq!(Strips::whole(&matrix.dense()).product(&vector), expected);
}
