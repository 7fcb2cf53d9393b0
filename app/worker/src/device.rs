//! Where the arithmetic runs: on WebGPU for as long as that works, and otherwise on the CPU.

mod link;

use std::{cell::OnceCell, rc::Rc, sync::Arc};

use gfnet_shared::{
    executor::Executor,
    field::{Kernel, Sampled},
    network::{Activation, Cpu, Evaluator, Matrix, Network},
};

use self::link::{Link, Resident};
use crate::mail::{self, Stop};

/// Samples a call. A read-back costs about as much as this many do.
const GPU_BATCH: usize = 1 << 16;
/// The GPU holds a kernel with its zeros. One with more numbers than this stays on the CPU.
const GPU_ENTRIES: usize = 20_000_000;

#[derive(Clone)]
pub(crate) struct Device {
    link: Option<Rc<Link>>,
    /// Whether the page hears of its progress.
    reports: bool,
}

/// A kernel, and its copy on the GPU from the first product there.
pub(crate) struct Held {
    kernel: Arc<Kernel>,
    resident: OnceCell<Option<Resident>>,
}

impl Held {
    /// What is held outlives a change of device.
    pub(crate) fn new(kernel: Arc<Kernel>) -> Self {
        Self { kernel, resident: OnceCell::new() }
    }

    pub(crate) fn kernel(&self) -> &Arc<Kernel> {
        &self.kernel
    }
}

impl Device {
    pub(crate) fn cpu() -> Self {
        Self { link: None, reports: true }
    }

    /// The same device, for one step of a longer task.
    pub(crate) fn quiet(&self) -> Self {
        Self { reports: false, ..self.clone() }
    }

    /// WebGPU, or why it cannot be had. A software adapter counts only when `forced`.
    pub(crate) async fn connect(forced: bool) -> Result<Self, String> {
        let link = Link::open(forced).await?;
        // Drivers vary, and a wrong picture is worse than a slower one.
        let mut network = Network::zeros(vec![4, 16, 16, 1], Activation::Sin);
        let mut inputs = Matrix::zeros(4, 256);
        for (i, number) in network.weights.iter_mut().chain(&mut inputs.data).enumerate() {
            *number = (i as f32).sin();
        }
        let found = link.forward(&network, &inputs).await?;
        let expected = Cpu.forward(&network, &inputs).await;
        if !found.data.iter().zip(&expected.data).all(|(a, b)| (a - b).abs() < 1e-4) {
            return Err("the GPU's arithmetic is not accurate enough".into());
        }
        Ok(Self { link: Some(Rc::new(link)), reports: true })
    }

    pub(crate) fn on_gpu(&self) -> bool {
        self.gpu().is_some()
    }

    /// Whether the work is on an emulated GPU, which is far slower than the CPU.
    pub(crate) fn is_software(&self) -> bool {
        self.gpu().is_some_and(Link::is_software)
    }

    /// `source·f` and `boundary·g`, for a kernel that is built.
    pub(crate) async fn products(&self, held: &Held, data: &Sampled) -> [Vec<f32>; 2] {
        let ((rows, [source, wall]), [f, g]) = (held.kernel.shape(), data.vectors());
        let hold = |gpu: &Link| {
            let [source, boundary] = held.kernel.dense();
            gpu.hold(&source, &boundary).ok()
        };
        if let Some(gpu) = self.gpu().filter(|_| rows.saturating_mul(source + wall) <= GPU_ENTRIES)
            && let Some(resident) = held.resident.get_or_init(|| hold(gpu))
            && let Ok(products) = gpu.products(resident, f, g).await
        {
            return products.into();
        }
        held.kernel.products(data)
    }

    fn gpu(&self) -> Option<&Link> {
        self.link.as_deref().filter(|link| link.works())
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
        if self.reports && done < 1.0 { mail::progress(done).await } else { mail::pause().await }
    }
}
