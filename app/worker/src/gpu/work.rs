//! What a GPU does for the page: the network's part of a kernel, and that kernel's products.

use gfnet_green::learned::Green;
use gfnet_green::model::Model;
use gfnet_solve::executor::Executor;
use gfnet_solve::field::{Batch, Kernel, Projection};

use crate::channel::Stop;
use crate::device::{Accelerator, Device, DeviceKernel};
use crate::host::{Gpu, Pending};

/// A batch grows until it sends or reads so many numbers. One that its last group takes past the
/// 128 MiB that every adapter allows a buffer is left to the CPU.
const BATCH: usize = 8_000_000;
const BUFFER: usize = 1 << 25;
/// The GPU holds a kernel with its zeros. One with more numbers than this stays on the CPU.
const MOST_ENTRIES: usize = 20_000_000;

pub(super) struct Work {
    pub gpu: Box<dyn Gpu>,
    /// Whether it builds kernels, and whether it takes their products for an edit.
    pub builds: bool,
    pub edits: bool,
}

fn size(batch: &Batch) -> usize {
    batch.pairings().outputs().max(batch.pairings().numbers.len())
}

impl Work {
    pub async fn outputs(&self, batch: &Batch<'_>) -> Result<Vec<f32>, String> {
        if size(batch) > BUFFER {
            return Err("this domain is too intricate for a GPU's buffers".into());
        }
        self.gpu.paired(batch.pairings()).await
    }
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
                while size(&batch) < BATCH && batch.grow() {
                    device.pause(kernel.progress()).await?;
                }
                let Ok(outputs) = self.outputs(&batch).await else { break };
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
