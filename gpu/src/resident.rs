//! Matrices that stay on the device, so that an edit moves only vectors.

use burn::tensor::Tensor;
use gfnet_network::{DeviceError, Matrix};

use crate::arrays::{Array, padded};
use crate::device::Gpu;

pub struct Resident {
    rows: usize,
    columns: usize,
    /// Consecutive rows, as many in each band as a buffer holds.
    bands: Vec<Array>,
}

impl Gpu {
    pub fn hold(&self, matrix: &Matrix) -> Result<Resident, DeviceError> {
        let Matrix { rows, columns, .. } = *matrix;
        let width = padded(columns.max(1));
        let band = |rows: std::ops::Range<usize>| {
            self.upload([padded(rows.len()), width], rows.map(|row| matrix.row(row)))
        };
        Ok(Resident {
            rows,
            columns,
            bands: self.pieces(rows, width)?.into_iter().map(band).collect(),
        })
    }

    /// Each matrix times its vector, with one read-back for all.
    pub async fn products(
        &self,
        pairs: &[(&Resident, &[f32])],
    ) -> Result<Vec<Vec<f32>>, DeviceError> {
        let mut bands = Vec::new();
        for &(matrix, vector) in pairs {
            if vector.len() != matrix.columns {
                let (columns, length) = (matrix.columns, vector.len());
                return Err(DeviceError(format!("{columns} columns cannot take {length} numbers")));
            }
            let vector = self.upload([1, padded(vector.len().max(1))], [vector]);
            bands
                .extend(matrix.bands.iter().map(|band| (band.clone() * vector.clone()).sum_dim(1)));
        }
        let found = if bands.is_empty() {
            Vec::new()
        } else {
            self.read(Tensor::cat(bands, 0)).await?.data
        };
        let mut start = 0;
        let cut = |(matrix, _): &(&Resident, _)| {
            let product = found[start..][..matrix.rows].to_vec();
            // Only a matrix's last band has padding.
            start += padded(matrix.rows);
            product
        };
        Ok(pairs.iter().map(cut).collect())
    }
}
