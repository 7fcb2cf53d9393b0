//! A matrix's rows for one group of nodes: sparse row blocks, plus a part of low rank.

use serde::{Deserialize, Serialize};

use super::sparse::{HEIGHT, RowBlock};

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Strip {
    pub row_blocks: Vec<RowBlock>,
    /// A few rows, and for each of the strip's its share of those.
    pub basis: Vec<RowBlock>,
    pub shares: Vec<Vec<f32>>,
}

impl Strip {
    /// How many numbers are stored.
    pub fn entries(&self) -> usize {
        let sparse = self.row_blocks.iter().chain(&self.basis).map(RowBlock::entries);
        sparse.chain(self.shares.iter().map(Vec::len)).sum()
    }

    /// Appends the product with a vector, up to a whole row block.
    pub fn multiply(&self, vector: &[f32], product: &mut Vec<f32>) {
        let start = product.len();
        self.row_blocks.iter().for_each(|rows| product.extend(rows.product(vector)));
        let few: Vec<_> = self.basis.iter().flat_map(|rows| rows.product(vector)).collect();
        for (entry, shares) in product[start..].iter_mut().zip(&self.shares) {
            *entry += shares.iter().zip(&few).map(|(share, value)| share * value).sum::<f32>();
        }
    }

    /// Adds one row to a whole row of the matrix.
    pub fn unpack(&self, index: usize, row: &mut [f32]) {
        self.row_blocks[index / HEIGHT].add(&[1.0], index % HEIGHT, row);
        let shares = self.shares.get(index).map_or(&[][..], Vec::as_slice);
        for (rows, shares) in self.basis.iter().zip(shares.chunks(HEIGHT)) {
            rows.add(shares, 0, row);
        }
    }
}
