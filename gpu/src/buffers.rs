//! Moves numbers to and from the device, and counts what is asked of it.

use std::sync::atomic::Ordering;

use cubecl::prelude::*;
use cubecl::server::Handle;
use gfnet_network::DeviceError;

use crate::device::{Gpu, MEND, failure};
use crate::kernels::LANES;

/// The most cubes along an axis, on any device.
pub(crate) const MOST_CUBES: usize = 65_535;

/// Numbers of four bytes each.
pub(crate) struct Buffer {
    handle: Handle,
    length: usize,
}

impl Buffer {
    /// For a kernel, which may take them as quads.
    pub fn arg(&self) -> BufferArg {
        // SAFETY: the handle was made with room for this many numbers.
        unsafe { BufferArg::from_raw_parts(self.handle.clone(), self.length) }
    }
}

/// A cube for each of `count` things, and perhaps a few more.
pub(crate) fn cubes(count: usize) -> CubeCount {
    let rows = count.div_ceil(MOST_CUBES).max(1);
    CubeCount::Static(count.div_ceil(rows) as u32, rows as u32, 1)
}

pub(crate) fn lanes() -> CubeDim {
    CubeDim::new_1d(LANES as u32)
}

impl Gpu {
    /// The client, for one launch.
    pub(crate) fn launcher(&self) -> &Client {
        self.launches.fetch_add(1, Ordering::Relaxed);
        &self.client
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

    /// There must be at least one number.
    pub(crate) fn upload<T: CubeElement>(&self, numbers: &[T]) -> Buffer {
        Buffer {
            handle: self.client.create_from_slice(T::as_bytes(numbers)),
            length: numbers.len(),
        }
    }

    /// A kernel's few sizes.
    pub(crate) fn sizes<const N: usize>(&self, sizes: [usize; N]) -> Buffer {
        self.upload(&sizes.map(|size| size as u32))
    }

    /// What it holds at first is unknown.
    pub(crate) fn reserve(&self, length: usize) -> Buffer {
        let length = length.max(1).next_multiple_of(4);
        Buffer { handle: self.client.empty(4 * length), length }
    }

    /// Waits for the device: the only place that does.
    pub(crate) async fn read(
        &self,
        buffer: Buffer,
        length: usize,
    ) -> Result<Vec<f32>, DeviceError> {
        self.reads.fetch_add(1, Ordering::Relaxed);
        let bytes = self.client.read_async(vec![buffer.handle]).await.map_err(failure)?;
        match self.fault.get() {
            Some(fault) => Err(failure(fault)),
            None => Ok(f32::from_bytes(&bytes[0])[..length].to_vec()),
        }
    }
}
