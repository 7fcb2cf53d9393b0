//! Where the arithmetic runs: on WebGPU for as long as that works, and otherwise on the CPU.

mod link;

use std::{cell::OnceCell, rc::Rc};

use gfnet_shared::{
    field::{Kernel, Sampled},
    network::{Activation, Cpu, Evaluator, Matrix, Network},
};

use self::link::{Link, Resident};

/// Samples a call. A read-back costs about as much as this many do.
const GPU_BATCH: usize = 1 << 16;

#[derive(Clone)]
pub(crate) struct Device {
    link: Option<Rc<Link>>,
}

/// A kernel, and its copy on the GPU from the first product there.
pub(crate) struct Held {
    kernel: Kernel,
    resident: OnceCell<Option<Resident>>,
}

impl Held {
    pub(crate) fn kernel(&self) -> &Kernel {
        &self.kernel
    }
}

impl Device {
    pub(crate) fn cpu() -> Self {
        Self { link: None }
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
        Ok(Self { link: Some(Rc::new(link)) })
    }

    pub(crate) fn on_gpu(&self) -> bool {
        self.gpu().is_some()
    }

    /// Whether the work is on an emulated GPU, which is far slower than the CPU.
    pub(crate) fn is_software(&self) -> bool {
        self.gpu().is_some_and(Link::is_software)
    }

    /// What is held outlives a change of device.
    pub(crate) fn hold(&self, kernel: Kernel) -> Held {
        Held { kernel, resident: OnceCell::new() }
    }

    /// `source·f` and `boundary·g`.
    pub(crate) async fn products(&self, held: &Held, data: &Sampled) -> (Vec<f32>, Vec<f32>) {
        let Kernel { source, boundary, .. } = &held.kernel;
        if let Some(gpu) = self.gpu()
            && let Some(resident) =
                held.resident.get_or_init(|| gpu.hold(&source.dense(), &boundary.dense()).ok())
            && let Ok(products) = gpu.products(resident, &data.f, &data.g).await
        {
            return products;
        }
        (source.product(&data.f), boundary.product(&data.g))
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
