//! The devices that `--device` names.

use std::str::FromStr;

use gfnet_network::{Backend, Cpu};

use crate::failure::Failure;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Auto,
    Cpu,
    /// With the card's index, if one is given.
    Wgpu(Option<usize>),
    Cuda(Option<usize>),
}

impl FromStr for Choice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase();
        let (kind, index) = text
            .split_once(':')
            .map_or((&text[..], None), |(kind, index)| (kind, Some(index.parse())));
        match (kind, index.transpose()) {
            ("auto", Ok(None)) => Ok(Self::Auto),
            ("cpu", Ok(None)) => Ok(Self::Cpu),
            ("wgpu", Ok(index)) => Ok(Self::Wgpu(index)),
            ("cuda", Ok(index)) => Ok(Self::Cuda(index)),
            _ => {
                Err("choose auto, cpu, wgpu or cuda; a card's number may follow, as in cuda:1"
                    .into())
            }
        }
    }
}

pub struct Device {
    pub name: String,
    pub backend: Box<dyn Backend>,
    /// How many tasks it works on at once.
    pub workers: usize,
}

/// A device that is named twice is opened once.
pub fn open(choices: &[Choice], threads: usize) -> Result<Vec<Device>, Failure> {
    let firsts = choices.iter().enumerate().filter(|&(k, choice)| !choices[..k].contains(choice));
    firsts.map(|(_, choice)| choice.open(threads)).collect()
}

impl Choice {
    fn open(self, threads: usize) -> Result<Device, Failure> {
        let cpu = || Device {
            name: format!("the CPU ({threads} thread{})", if threads == 1 { "" } else { "s" }),
            backend: Box::new(Cpu),
            workers: threads,
        };
        match self {
            Self::Cpu => Ok(cpu()),
            // A software adapter is far slower than the CPU's own code.
            Self::Auto => Ok([Self::Cuda(None), Self::Wgpu(None)]
                .into_iter()
                .find_map(|choice| choice.gpu().ok().filter(|(_, software)| !software))
                .map_or_else(cpu, |(device, _)| device)),
            _ => self.gpu().map(|(device, _)| device),
        }
    }

    /// The device, and whether it is a software one.
    fn gpu(self) -> Result<(Device, bool), Failure> {
        #[cfg(feature = "wgpu")]
        {
            use gfnet_gpu::Gpu;
            let opened = match self {
                Self::Wgpu(index) => Some(index.map_or_else(Gpu::wgpu, Gpu::wgpu_at)),
                #[cfg(feature = "cuda")]
                Self::Cuda(index) => Some(index.map_or_else(Gpu::cuda, Gpu::cuda_at)),
                _ => None,
            };
            if let Some(gpu) = opened.transpose().map_err(Failure::input)? {
                let software = gpu.is_software();
                let name = format!(
                    "{}{}",
                    gpu.name(),
                    if software { " (a software adapter)" } else { "" }
                );
                return Ok((Device { name, backend: Box::new(gpu), workers: 1 }, software));
            }
        }
        let feature = if matches!(self, Self::Cuda(_)) { "cuda" } else { "wgpu" };
        Err(Failure::Input(format!(
            "this gfnet was built without {feature}; use `--device cpu`, or build it with \
             `--features {feature}`"
        )))
    }
}
