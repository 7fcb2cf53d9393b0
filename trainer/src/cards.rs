//! The GPUs that this build can open.

use gfnet_network::Backend;
use gfnet_network::bench::Speeds;

use crate::failure::Failure;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Card {
    /// With the adapter's index, if one is given.
    Wgpu(Option<usize>),
    Cuda(usize),
}

pub struct Opened {
    pub name: String,
    pub is_software: bool,
    pub backend: Box<dyn Timed>,
}

pub trait Timed: Backend + Send {
    /// `now` gives milliseconds.
    fn speeds(&self, now: &dyn Fn() -> f64) -> Result<Speeds, String>;
}

#[cfg(feature = "wgpu")]
impl Timed for gfnet_gpu::Gpu {
    fn speeds(&self, now: &dyn Fn() -> f64) -> Result<Speeds, String> {
        self.wait(gfnet_network::bench::measure(self, now)).map_err(|error| error.0)
    }
}

impl std::fmt::Display for Card {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Wgpu(None) => write!(f, "wgpu"),
            Self::Wgpu(Some(index)) => write!(f, "wgpu:{index}"),
            Self::Cuda(index) => write!(f, "cuda:{index}"),
        }
    }
}

impl Card {
    /// Those of this machine, the likeliest to be quick first.
    pub fn all() -> Vec<Self> {
        #[cfg(feature = "cuda")]
        let cuda = gfnet_gpu::Gpu::cuda_count();
        #[cfg(not(feature = "cuda"))]
        let cuda = 0;
        #[cfg(feature = "wgpu")]
        let wgpu = gfnet_gpu::Gpu::wgpu_count();
        #[cfg(not(feature = "wgpu"))]
        let wgpu = 0;
        (0..cuda).map(Self::Cuda).chain((0..wgpu).map(|index| Self::Wgpu(Some(index)))).collect()
    }

    pub fn open(self) -> Result<Opened, Failure> {
        #[cfg(feature = "wgpu")]
        {
            use gfnet_gpu::Gpu;
            let opened = match self {
                Self::Wgpu(index) => Some(index.map_or_else(Gpu::wgpu, Gpu::wgpu_at)),
                #[cfg(feature = "cuda")]
                Self::Cuda(index) => Some(Gpu::cuda_at(index)),
                #[cfg(not(feature = "cuda"))]
                Self::Cuda(_) => None,
            };
            if let Some(gpu) = opened.transpose().map_err(Failure::input)? {
                let is_software = gpu.is_software();
                let name = format!(
                    "{}{}",
                    gpu.name(),
                    if is_software { " (a software adapter)" } else { "" }
                );
                return Ok(Opened { name, is_software, backend: Box::new(gpu) });
            }
        }
        let feature = if matches!(self, Self::Cuda(_)) { "cuda" } else { "wgpu" };
        Err(Failure::Input(format!(
            "this gfnet was built without {feature}; use `--device cpu`, or build it with \
             `--features {feature}`"
        )))
    }
}
