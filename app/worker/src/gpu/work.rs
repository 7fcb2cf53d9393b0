//! What a GPU does for the page: the network's part of a kernel, and that kernel's products.

use gfnet_green::learned::Green;
use gfnet_green::model::Model;
use gfnet_solve::executor::Executor;
use gfnet_solve::field::{Batch, Kernel, Projection};

use crate::channel::Stop;
use crate::device::{Accelerator, Device, DeviceKernel};
use crate::host::{Gpu, Pending};

/// A batch grows until it sends or reads so many numbers. With the group that takes it past them,
/// they fit the 128 MiB that every adapter allows a buffer.
const BATCH: usize = 8_000_000;
/// The GPU holds a kernel with its zeros. One with more numbers than this stays on the CPU.
const MOST_ENTRIES: usize = 20_000_000;

pub(super) struct Work {
    pub gpu: Box<dyn Gpu>,
    /// Whether it builds kernels, and whether it takes their products for an edit.
    pub builds: bool,
    pub edits: bool,
}

impl Accelerator for Work {
    fn gpu(&self) -> &dyn Gpu {
        &*self.gpu
    }

    fn builds(&self) -> bool {
        self.builds
    }

    fn build<'a>(
        &'a self,
        device: &'a Device,
        kernel: &'a Kernel,
        learned: (&'a Green, &'a Model),
    ) -> Pending<'a, Result<(), Stop>> {
        Box::pin(async move {
            while kernel.progress() < 1.0 {
                let mut batch = Batch::new(kernel, learned);
                while batch.pairings().outputs().max(batch.pairings().numbers.len()) < BATCH
                    && batch.grow()
                {
                    device.pause(kernel.progress()).await?;
                }
                let Ok(outputs) = self.gpu.paired(batch.pairings()).await else { break };
                // What has been paid for is kept, whatever request waits.
                while batch.settle(&outputs) {}
                device.pause(kernel.progress()).await?;
            }
            Ok(())
        })
    }

    fn products<'a>(
        &'a self,
        on_device: &'a DeviceKernel,
        data: &'a Projection,
    ) -> Pending<'a, Option<[Vec<f32>; 2]>> {
        Box::pin(async move {
            let ((rows, widths), [f, g]) = (on_device.kernel().shape(), data.vectors());
            if !self.edits || rows.saturating_mul(widths[0] + widths[1]) > MOST_ENTRIES {
                return None;
            }
            let hold = || {
                let [source, boundary] = on_device.kernel().dense();
                self.gpu.hold(&source, &boundary).ok()
            };
            on_device.resident.get_or_init(hold).as_ref()?.products(f, g).await.ok()
        })
    }
}
