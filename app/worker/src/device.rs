//! Where the arithmetic runs: on WebGPU for as long as that works, and otherwise on the CPU.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use gfnet_network::{Activation, Cpu, Evaluator, Matrix, Network};
use gfnet_solve::executor::Executor;
use gfnet_solve::field::{Kernel, Projection};

use crate::channel::{Channel, Stop};
use crate::host::{Gpu, Resident};

/// Samples a call. A read-back costs about as much as this many do.
const GPU_BATCH: usize = 1 << 16;
/// The GPU holds a kernel with its zeros. One with more numbers than this stays on the CPU.
const GPU_ENTRIES: usize = 20_000_000;
/// A sound GPU agrees with the CPU a hundred times better than this.
const AGREEMENT: f32 = 1e-4;

#[derive(Clone)]
pub struct Device {
    pub channel: Rc<Channel>,
    gpu: Option<Rc<dyn Gpu>>,
    /// Whether the page hears of its progress.
    reports: bool,
}

/// A kernel, and its copy on the GPU from the first product there.
pub struct DeviceKernel {
    kernel: Arc<Kernel>,
    resident: OnceCell<Option<Box<dyn Resident>>>,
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
    pub fn cpu(channel: &Rc<Channel>) -> Self {
        Self { channel: channel.clone(), gpu: None, reports: true }
    }

    /// The same device, for one step of a longer task.
    pub fn quiet(&self) -> Self {
        Self { reports: false, ..self.clone() }
    }

    /// WebGPU, or why it cannot be had. A software adapter counts only when `forced`.
    pub async fn connect(channel: &Rc<Channel>, forced: bool) -> Result<Self, String> {
        let gpu = channel.host.open_gpu(forced).await?;
        // Drivers vary, and a wrong picture is worse than a slower one.
        let mut network = Network::zeros(vec![4, 16, 16, 1], Activation::Sin);
        let mut inputs = Matrix::zeros(4, 256);
        for (i, number) in network.weights.iter_mut().chain(&mut inputs.data).enumerate() {
            *number = (i as f32).sin();
        }
        let found = gpu.forward(&network, &inputs).await?;
        let expected = Cpu.forward(&network, &inputs).await;
        if !found.data.iter().zip(&expected.data).all(|(a, b)| (a - b).abs() < AGREEMENT) {
            return Err("the GPU's arithmetic is not accurate enough".into());
        }
        Ok(Self { gpu: Some(gpu.into()), ..Self::cpu(channel) })
    }

    /// Milliseconds.
    pub fn now(&self) -> f64 {
        self.channel.host.now()
    }

    pub fn on_gpu(&self) -> bool {
        self.gpu().is_some()
    }

    /// Whether the work is on an emulated GPU, which is far slower than the CPU.
    pub fn is_software(&self) -> bool {
        self.gpu().is_some_and(Gpu::is_software)
    }

    /// `source·f` and `boundary·g`, for a kernel that is built.
    pub async fn products(&self, on_device: &DeviceKernel, data: &Projection) -> [Vec<f32>; 2] {
        let ((rows, widths), [f, g]) = (on_device.kernel.shape(), data.vectors());
        let hold = |gpu: &dyn Gpu| {
            let [source, boundary] = on_device.kernel.dense();
            gpu.hold(&source, &boundary).ok()
        };
        if let Some(gpu) =
            self.gpu().filter(|_| rows.saturating_mul(widths[0] + widths[1]) <= GPU_ENTRIES)
            && let Some(resident) = on_device.resident.get_or_init(|| hold(gpu))
            && let Ok(products) = resident.products(f, g).await
        {
            return products;
        }
        on_device.kernel.products(data)
    }

    fn gpu(&self) -> Option<&dyn Gpu> {
        self.gpu.as_deref().filter(|gpu| gpu.works())
    }
}

impl Evaluator for Device {
    fn batch(&self) -> usize {
        if self.on_gpu() { GPU_BATCH } else { Cpu.batch() }
    }

    async fn forward(&self, network: &Network, inputs: &Matrix) -> Matrix {
        if let Some(gpu) = self.gpu()
            && let Ok(outputs) = gpu.forward(network, inputs).await
        {
            return outputs;
        }
        Cpu.forward(network, inputs).await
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
}
