//! Where the arithmetic runs: on the CPU, but for what a GPU is given for as long as it works.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use gfnet_green::learned::Green;
use gfnet_green::model::Model;
use gfnet_solve::executor::Executor;
use gfnet_solve::field::{Kernel, Projection};

use crate::channel::{Channel, Stop};
use crate::host::{Gpu, Pending, Resident};

/// A GPU and what it is used for. It is a trait so that its code is no part of the first download.
pub trait Accelerator {
    fn gpu(&self) -> &dyn Gpu;

    fn builds(&self) -> bool;

    /// Builds the rows that a kernel lacks, unless the GPU fails on the way.
    fn build<'a>(
        &'a self,
        device: &'a Device,
        kernel: &'a Kernel,
        learned: (&'a Green, &'a Model),
    ) -> Pending<'a, Result<(), Stop>>;

    /// `None` leaves them to the CPU.
    fn products<'a>(
        &'a self,
        kernel: &'a DeviceKernel,
        data: &'a Projection,
    ) -> Pending<'a, Option<[Vec<f32>; 2]>>;
}

#[derive(Clone)]
pub struct Device {
    pub channel: Rc<Channel>,
    accelerator: Option<Rc<dyn Accelerator>>,
    /// Whether the page hears of its progress.
    reports: bool,
}

/// A kernel, and its copy on the GPU from the first product there.
pub struct DeviceKernel {
    kernel: Arc<Kernel>,
    pub resident: OnceCell<Option<Box<dyn Resident>>>,
}

impl DeviceKernel {
    /// What is held outlives a change of device.
    pub fn new(kernel: Arc<Kernel>) -> Self {
        Self { kernel, resident: OnceCell::new() }
    }

    pub fn kernel(&self) -> &Arc<Kernel> {
        &self.kernel
    }
}

impl Device {
    pub fn new(channel: &Rc<Channel>, accelerator: Option<Rc<dyn Accelerator>>) -> Self {
        Self { channel: channel.clone(), accelerator, reports: true }
    }

    pub fn cpu(channel: &Rc<Channel>) -> Self {
        Self::new(channel, None)
    }

    /// The same device, for one step of a longer task.
    pub fn quiet(&self) -> Self {
        Self { reports: false, ..self.clone() }
    }

    /// Milliseconds.
    pub fn now(&self) -> f64 {
        self.channel.host.now()
    }

    pub fn on_gpu(&self) -> bool {
        self.accelerator().is_some()
    }

    pub fn has_lost_gpu(&self) -> bool {
        self.accelerator.is_some() && !self.on_gpu()
    }

    pub fn builds_on_gpu(&self) -> bool {
        self.accelerator().is_some_and(Accelerator::builds)
    }

    /// Whether the work is on an emulated GPU, which is far slower than the CPU.
    pub fn is_software(&self) -> bool {
        self.accelerator().is_some_and(|own| own.gpu().is_software())
    }

    /// `source·f` and `boundary·g`, for a kernel that is built.
    pub async fn products(&self, on_device: &DeviceKernel, data: &Projection) -> [Vec<f32>; 2] {
        if let Some(accelerator) = self.accelerator()
            && let Some(products) = accelerator.products(on_device, data).await
        {
            return products;
        }
        on_device.kernel.products(data)
    }

    fn accelerator(&self) -> Option<&dyn Accelerator> {
        self.accelerator.as_deref().filter(|own| own.gpu().works())
    }
}

impl Executor for Device {
    type Stop = Stop;

    async fn pause(&self, done: f32) -> Result<(), Stop> {
        if self.reports && done < 1.0 {
            self.channel.progress(done).await
        } else {
            self.channel.pause().await
        }
    }

    async fn offload(&self, kernel: &Kernel, learned: (&Green, &Model)) -> Result<(), Stop> {
        match self.accelerator().filter(|own| own.builds()) {
            Some(accelerator) => accelerator.build(self, kernel, learned).await,
            None => Ok(()),
        }
    }
}
