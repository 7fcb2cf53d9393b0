//! The arrays that cross between the mathematics and a device.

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

    /// Row by row, with the diagonal.
    pub fn lower_triangle(&self) -> Vec<f32> {
        (0..self.rows).flat_map(|row| &self.row(row)[..=row]).copied().collect()
    }

    /// A copy of some of its columns.
    pub fn columns_in(&self, range: &std::ops::Range<usize>) -> Self {
        let rows: Vec<_> = (0..self.rows).map(|row| &self.row(row)[range.clone()]).collect();
        Self { rows: self.rows, columns: range.len(), data: rows.concat() }
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f32] {
        &self.data[row * self.columns..][..self.columns]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.data[row * self.columns..][..self.columns]
    }
}

impl std::ops::Index<[usize; 2]> for Matrix {
    type Output = f32;

    #[inline]
    fn index(&self, [row, column]: [usize; 2]) -> &f32 {
        &self.data[row * self.columns + column]
    }
}

impl std::ops::IndexMut<[usize; 2]> for Matrix {
    #[inline]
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
