//! The device whose speed is measured.

use anyhow::{Result, bail};
use gfnet_network::{Backend, Cpu};

pub fn open(name: &str) -> Result<Box<dyn Backend>> {
    match name {
        "cpu" => Ok(Box::new(Cpu)),
        #[cfg(feature = "wgpu")]
        "wgpu" => card(gfnet_gpu::Gpu::wgpu()?),
        #[cfg(feature = "cuda")]
        "cuda" => card(gfnet_gpu::Gpu::cuda_at(0)?),
        _ => bail!("this benchmark was built without the device {name}"),
    }
}

#[cfg(feature = "wgpu")]
fn card(gpu: gfnet_gpu::Gpu) -> Result<Box<dyn Backend>> {
    if gpu.is_software() {
        bail!("{} is a software adapter, whose time is not a GPU's; use --device cpu", gpu.name());
    }
    println!("\nOn {}:", gpu.name());
    Ok(Box::new(gpu))
}
