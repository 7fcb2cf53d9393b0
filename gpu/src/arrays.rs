//! Moves arrays to and from the device, in pieces that fit it, and multiplies them.

use std::ops::Range;

use burn::tensor::{Tensor, TensorData};
use gfnet_network::{DeviceError, Matrix};

use crate::device::{Gpu, MEND, failure};

pub(crate) type Array = Tensor<2>;

/// Rows are padded with zeros to a multiple of this. burn then always picks its vector shaders,
/// where otherwise each odd size would compile new ones.
const ALIGNMENT: usize = 64;

/// How many numbers a piece of work should span: enough to fill a card, and few enough that its
/// temporaries fit a small one.
const PIECE: usize = 1 << 23;

pub(crate) fn padded(length: usize) -> usize {
    length.next_multiple_of(ALIGNMENT)
}

impl Gpu {
    /// Cuts `0..count` into pieces that fit the device, when each item takes `size` numbers.
    pub(crate) fn pieces(
        &self,
        count: usize,
        size: usize,
    ) -> Result<Vec<Range<usize>>, DeviceError> {
        self.check_fits(size, ALIGNMENT)?;
        let step = (self.capacity.min(PIECE) / size.max(1) / ALIGNMENT).max(1) * ALIGNMENT;
        Ok((0..count).step_by(step).map(|start| start..count.min(start + step)).collect())
    }

    pub(crate) fn check_fits(&self, rows: usize, columns: usize) -> Result<(), DeviceError> {
        if rows.saturating_mul(columns) <= self.capacity {
            return Ok(());
        }
        Err(DeviceError(format!(
            "a {rows}×{columns} array is too large for this GPU, whose buffers hold {} numbers. \
             Use a smaller network{MEND}",
            self.capacity
        )))
    }

    /// An array of the given shape that starts with `rows`, and is zero elsewhere.
    pub(crate) fn upload<'a>(
        &self,
        shape: [usize; 2],
        rows: impl IntoIterator<Item = &'a [f32]>,
    ) -> Array {
        let mut data = vec![0.0; shape[0] * shape[1]];
        for (target, row) in data.chunks_mut(shape[1]).zip(rows) {
            target[..row.len()].copy_from_slice(row);
        }
        Tensor::from_data(TensorData::new(data, shape), &self.device)
    }

    /// Some of the columns of `matrix`, padded.
    pub(crate) fn upload_samples(&self, matrix: &Matrix, samples: &Range<usize>) -> Array {
        let rows = (0..matrix.rows).map(|row| &matrix.row(row)[samples.clone()]);
        self.upload([matrix.rows, padded(samples.len())], rows)
    }

    /// Waits for the device: the only place that does.
    pub(crate) async fn read(&self, array: Array) -> Result<Matrix, DeviceError> {
        let [rows, columns] = array.dims();
        let data = array.into_data_async().await.map_err(failure)?;
        match self.fault.get() {
            Some(fault) => Err(failure(fault)),
            None => Ok(Matrix { rows, columns, data: data.try_to_vec().map_err(failure)? }),
        }
    }

    /// Reads `array` into some columns of `matrices`, whose rows it holds one matrix after another.
    pub(crate) async fn read_samples(
        &self,
        array: Array,
        matrices: &mut [Matrix],
        samples: &Range<usize>,
    ) -> Result<(), DeviceError> {
        let found = self.read(array).await?;
        let targets = matrices.iter_mut().flat_map(|m| m.data.chunks_mut(m.columns));
        for (row, target) in targets.enumerate() {
            target[samples.clone()].copy_from_slice(&found.row(row)[..samples.len()]);
        }
        Ok(())
    }

    /// `a·b`, to the accuracy of `f32`.
    pub(crate) fn product(&self, a: &Array, b: &Array) -> Array {
        if !self.rounds_factors {
            return a.clone().matmul(b.clone());
        }
        // Tensor cores keep 11 bits of each factor. Veltkamp's split gives a head that has no more,
        // and a tail whose rounding no longer matters.
        let split = |x: &Array| {
            let scaled = x.clone() * 8193.0;
            let head = scaled.clone() - (scaled - x.clone());
            (head.clone(), x.clone() - head)
        };
        let ((a_head, a_tail), (b_head, b_tail)) = (split(a), split(b));
        a_tail.matmul(b_head.clone()) + a_head.clone().matmul(b_tail) + a_head.matmul(b_head)
    }
}
