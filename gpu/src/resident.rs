//! Matrices that stay on the device, so that an edit moves only vectors.

use gfnet_network::{DeviceError, Matrix};

use crate::buffers::{Buffer, cubes, lanes};
use crate::device::Gpu;
use crate::kernels::sums;

pub struct Resident {
    rows: usize,
    columns: usize,
    /// Consecutive rows, as many in each band as a buffer holds; and how many.
    bands: Vec<(Buffer, usize)>,
}

/// A row is padded with zeros to whole quads.
fn padded(columns: usize) -> usize {
    columns.max(1).next_multiple_of(4)
}

impl Gpu {
    pub fn hold(&self, matrix: &Matrix) -> Result<Resident, DeviceError> {
        let Matrix { rows, columns, .. } = *matrix;
        let width = padded(columns);
        self.check_fits(1, width)?;
        let most = self.capacity / width;
        let band = |first: usize| {
            let height = most.min(rows - first);
            let mut numbers = vec![0.0f32; height * width];
            for (target, row) in numbers.chunks_mut(width).zip(first..) {
                target[..columns].copy_from_slice(matrix.row(row));
            }
            (self.upload(&numbers), height)
        };
        Ok(Resident { rows, columns, bands: (0..rows).step_by(most).map(band).collect() })
    }

    /// Each matrix times its vector, one product after another, with one read-back for all.
    pub async fn products(&self, pairs: &[(&Resident, &[f32])]) -> Result<Vec<f32>, DeviceError> {
        let (mut numbers, mut starts) = (Vec::new(), Vec::new());
        for &(matrix, vector) in pairs {
            if vector.len() != matrix.columns {
                let (columns, length) = (matrix.columns, vector.len());
                return Err(DeviceError(format!("{columns} columns cannot take {length} numbers")));
            }
            let start = numbers.len();
            numbers.extend_from_slice(vector);
            numbers.resize(start + padded(vector.len()), 0.0);
            starts.push(start / 4);
        }
        let length = pairs.iter().map(|pair| pair.0.rows).sum();
        if length == 0 {
            return Ok(Vec::new());
        }
        let (vectors, products, mut done) = (self.upload(&numbers), self.reserve(length), 0);
        for ((matrix, _), start) in pairs.iter().zip(starts) {
            for &(ref band, rows) in &matrix.bands {
                let shape = self.sizes([rows, padded(matrix.columns) / 4, start, done]);
                sums::product::launch(
                    self.launcher(),
                    cubes(rows),
                    lanes(),
                    band.arg(),
                    vectors.arg(),
                    products.arg(),
                    shape.arg(),
                );
                done += rows;
            }
        }
        self.read(products, length).await
    }
}
