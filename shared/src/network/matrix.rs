//! The arrays that cross between the mathematics and a device.

use pulp::{Arch, Simd, WithSimd};
use serde::{Deserialize, Serialize};

/// A dense matrix, stored row by row.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Matrix {
    pub rows: usize,
    pub columns: usize,
    pub data: Vec<f32>,
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, data: vec![0.0; rows * columns] }
    }

    pub fn row(&self, row: usize) -> &[f32] {
        &self.data[row * self.columns..][..self.columns]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.data[row * self.columns..][..self.columns]
    }

    /// The product with a vector of `columns` entries.
    pub fn product(&self, vector: &[f32]) -> Vec<f32> {
        Arch::new().dispatch(Product(self, vector))
    }
}

/// Written out because faer has no simd128 kernel.
struct Product<'a>(&'a Matrix, &'a [f32]);

impl WithSimd for Product<'_> {
    type Output = Vec<f32>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f32> {
        let Self(matrix, vector) = self;
        let (quads, _) = S::as_simd_f32s(vector).0.as_chunks::<4>();
        let covered = 4 * S::F32_LANES * quads.len();
        let mut product = vec![0.0; matrix.rows];
        for (row, entry) in product.iter_mut().enumerate() {
            let row = matrix.row(row);
            let mut sums = [simd.splat_f32s(0.0); 4];
            for (a, x) in S::as_simd_f32s(row).0.as_chunks::<4>().0.iter().zip(quads) {
                for k in 0..4 {
                    sums[k] = simd.mul_add_e_f32s(a[k], x[k], sums[k]);
                }
            }
            let halves = [simd.add_f32s(sums[0], sums[1]), simd.add_f32s(sums[2], sums[3])];
            let rest = row[covered..].iter().zip(&vector[covered..]).map(|(a, x)| a * x);
            *entry = simd.reduce_sum_f32s(simd.add_f32s(halves[0], halves[1])) + rest.sum::<f32>();
        }
        product
    }
}

impl std::ops::Index<[usize; 2]> for Matrix {
    type Output = f32;

    fn index(&self, [row, column]: [usize; 2]) -> &f32 {
        &self.data[row * self.columns + column]
    }
}

impl std::ops::IndexMut<[usize; 2]> for Matrix {
    fn index_mut(&mut self, [row, column]: [usize; 2]) -> &mut f32 {
        &mut self.data[row * self.columns + column]
    }
}

/// A row per feature and a column per sample, in parts: the value, ∂x, ∂y and the Laplacian, or
/// the value alone where no derivative is wanted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Jets {
    /// One matrix or four, all of one shape.
    pub parts: Vec<Matrix>,
}

impl Jets {
    /// Zeros in all four parts.
    pub fn zeros(features: usize, samples: usize) -> Self {
        Self { parts: vec![Matrix::zeros(features, samples); 4] }
    }

    pub fn features(&self) -> usize {
        self.parts[0].rows
    }

    pub fn samples(&self) -> usize {
        self.parts[0].columns
    }
}
