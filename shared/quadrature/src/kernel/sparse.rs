//! A block of a few rows of a matrix, which keeps only the columns that matter to any of them. The
//! rows belong to points that lie close together, so they need much the same columns.

use pulp::{Arch, Simd, WithSimd};
use serde::{Deserialize, Serialize};

use crate::single::narrowed;

/// The rows of a row block: one cache line of `f32`, and a whole number of vectors on any
/// processor.
pub(super) const HEIGHT: usize = 16;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[repr(align(64))]
pub(super) struct Column(pub [f32; HEIGHT]);

#[derive(Default, Serialize, Deserialize)]
pub(super) struct RowBlock {
    /// Which column of the matrix each one is.
    indices: Vec<u32>,
    columns: Vec<Column>,
}

impl RowBlock {
    /// Keeps each column whose largest magnitude passes the threshold for its index.
    pub fn new(rows: &[Vec<f32>], threshold: impl Fn(usize) -> f32) -> Self {
        let mut peaks = vec![0.0f32; rows.iter().map(Vec::len).max().unwrap_or(0)];
        for row in rows {
            peaks.iter_mut().zip(row).for_each(|(peak, entry)| *peak = entry.abs().max(*peak));
        }
        let kept = (0..peaks.len()).filter(|&index| peaks[index] > threshold(index));
        let indices: Vec<_> = kept.map(|index| index as u32).collect();
        let mut columns = vec![Column::default(); indices.len()];
        for (place, row) in rows.iter().enumerate().filter(|(_, row)| !row.is_empty()) {
            for (column, &index) in columns.iter_mut().zip(&indices) {
                column.0[place] = narrowed(row[index as usize].into());
            }
        }
        Self { indices, columns }
    }

    /// For rows that were given in these columns of the matrix only.
    pub fn with_columns(mut self, columns: &[usize]) -> Self {
        self.indices.iter_mut().for_each(|index| *index = columns[*index as usize] as u32);
        self
    }

    /// How many numbers are stored.
    pub fn entries(&self) -> usize {
        HEIGHT * self.columns.len()
    }

    /// Adds these shares of its rows, from the `first` on, to a whole row of the matrix.
    pub fn add(&self, shares: &[f32], first: usize, row: &mut [f32]) {
        for (column, &index) in self.columns.iter().zip(&self.indices) {
            let terms = column.0[first..].iter().zip(shares).map(|(entry, share)| entry * share);
            row[index as usize] += terms.sum::<f32>();
        }
    }

    pub fn product(&self, vector: &[f32]) -> [f32; HEIGHT] {
        Arch::new().dispatch(Product(self, vector))
    }
}

struct Product<'a>(&'a RowBlock, &'a [f32]);

impl WithSimd for Product<'_> {
    type Output = [f32; HEIGHT];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> [f32; HEIGHT] {
        let Self(row_block, vector) = self;
        // Two sums in turn, so that one addition need not wait for the last.
        let (mut sum, mut other) = (Column::default(), Column::default());
        for (column, &index) in row_block.columns.iter().zip(&row_block.indices) {
            let factor = simd.splat_f32s(vector[index as usize]);
            let (sums, entries) = (S::as_mut_simd_f32s(&mut sum.0).0, S::as_simd_f32s(&column.0).0);
            for k in 0..sums.len() {
                sums[k] = simd.mul_add_e_f32s(entries[k], factor, sums[k]);
            }
            (sum, other) = (other, sum);
        }
        std::array::from_fn(|row| sum.0[row] + other.0[row])
    }
}

#[cfg(test)]
#[test]
fn a_product_is_that_of_the_columns_kept() {
    let rows = [vec![1.0, 0.01, 3.0, 0.0], Vec::new(), vec![-4.0, 0.02, 0.05, 0.0]];
    let row_block = RowBlock::new(&rows, |index| if index == 1 { 0.1 } else { 0.0 });
    assert_eq!(row_block.entries(), 2 * HEIGHT);
    assert_eq!(row_block.product(&[1.0, 10.0, 100.0, 1e3])[..4], [301.0, 0.0, 1.0, 0.0]);
    let mut row = [0.0; 4];
    row_block.add(&[1.0], 2, &mut row);
    assert_eq!(row, [-4.0, 0.0, 0.05, 0.0]);
}
