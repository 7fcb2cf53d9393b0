//! Opens a device, and turns its failures into errors.

use std::fmt::Display;
use std::sync::{Arc, OnceLock};

use burn::tensor::Device;
use burn::tensor::wgpu::{WgpuInitError, WgpuSetup, wgpu};
use gfnet_network::DeviceError;

/// A graphics card, or software that stands in for one.
pub struct Gpu {
    pub(crate) device: Device,
    /// The most numbers that one array may hold.
    pub(crate) capacity: usize,
    /// Whether burn rounds the factors of a matrix product to TF32 here.
    pub(crate) rounds_factors: bool,
    /// The first error that wgpu reported out of band. No result is trusted after it.
    pub(crate) fault: Arc<OnceLock<String>>,
    name: String,
    software: bool,
    wgpu: Option<wgpu::Device>,
}

/// 1 GiB an array at most, whatever the device claims.
const MAX_CAPACITY: usize = 1 << 28;

impl Gpu {
    /// The browser's adapter.
    #[cfg(target_family = "wasm")]
    pub async fn webgpu() -> Result<Self, DeviceError> {
        Self::on_wgpu(Device::wgpu_options().init_with_setup_async().await)
    }

    /// The best adapter on Vulkan, Metal or DirectX 12. A process can open it once.
    #[cfg(not(target_family = "wasm"))]
    pub fn wgpu() -> Result<Self, DeviceError> {
        catch(|| Self::on_wgpu(Device::wgpu_options().init_with_setup()))
    }

    /// One of several discrete cards, counted from 0.
    #[cfg(not(target_family = "wasm"))]
    pub fn wgpu_at(index: usize) -> Result<Self, DeviceError> {
        let kind = burn::tensor::DeviceKind::DiscreteGpu(index);
        catch(|| Self::on_wgpu(Device::wgpu_options().device_kind(kind).init_with_setup()))
    }

    fn on_wgpu(opened: Result<(Device, WgpuSetup), WgpuInitError>) -> Result<Self, DeviceError> {
        let (device, setup) = opened.map_err(|error| {
            let cause = match error {
                WgpuInitError::AdapterUnavailable { message, .. } => message,
                other => other.to_string(),
            };
            let cause = one_line(&cause);
            DeviceError(format!("wgpu has no such device ({cause}). Check the card's driver{MEND}"))
        })?;
        let fault = Arc::new(OnceLock::new());
        let record = fault.clone();
        // In place of burn's handler, which panics.
        setup.device.on_uncaptured_error(Arc::new(move |error| {
            record.get_or_init(|| error.to_string());
        }));
        let (info, limits) = (setup.adapter.get_info(), setup.device.limits());
        let bytes = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        Ok(Self {
            device,
            capacity: (bytes / 4).min(MAX_CAPACITY as u64) as usize,
            rounds_factors: false,
            fault,
            name: info.name,
            software: info.device_type == wgpu::DeviceType::Cpu,
            wgpu: Some(setup.device),
        })
    }

    /// The first NVIDIA card.
    #[cfg(feature = "cuda")]
    pub fn cuda() -> Result<Self, DeviceError> {
        Self::cuda_at(0)
    }

    /// One of several NVIDIA cards, counted from 0.
    #[cfg(feature = "cuda")]
    pub fn cuda_at(index: usize) -> Result<Self, DeviceError> {
        catch(|| {
            let cards = Device::enumerate(burn::tensor::DeviceType::Cuda).into_vec();
            let count = cards.len();
            let device = cards.into_iter().nth(index).ok_or_else(|| {
                let cause = format!("CUDA has no card {index}: it found {count}");
                DeviceError(format!("{cause}. Check the driver with nvidia-smi{MEND}"))
            })?;
            Ok(Self {
                name: device.identity().map_or_else(|| format!("CUDA {index}"), |card| card.name),
                device,
                capacity: MAX_CAPACITY,
                rounds_factors: true,
                fault: Arc::default(),
                software: false,
                wgpu: None,
            })
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the device is emulated, and so far slower than the CPU code.
    pub fn is_software(&self) -> bool {
        self.software
    }

    /// For tests: this device, treated as one with smaller buffers, or as one that rounds factors.
    pub fn posing(&self, capacity: usize, rounds_factors: bool) -> Self {
        Self {
            device: self.device.clone(),
            capacity: capacity.min(self.capacity),
            rounds_factors,
            fault: self.fault.clone(),
            name: self.name.clone(),
            software: self.software,
            wgpu: self.wgpu.clone(),
        }
    }

    /// For tests: loses a wgpu device, as a reset of its driver would.
    pub fn destroy(&self) {
        self.wgpu.iter().for_each(wgpu::Device::destroy);
    }
}

/// The page needs no advice, since it turns to the CPU by itself.
pub(crate) const MEND: &str =
    if cfg!(target_family = "wasm") { "" } else { ", or use --device cpu" };

pub(crate) fn failure(cause: impl Display) -> DeviceError {
    DeviceError(format!("the GPU failed ({}). Try again{MEND}", one_line(&cause.to_string())))
}

/// The root cause, out of a chain of them that runs over many lines and ends in a backtrace.
fn one_line(message: &str) -> String {
    let message = message.split("Backtrace:").next().unwrap_or_default();
    let cause = message.rsplit("Caused by:").next().unwrap_or_default();
    cause.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// burn panics on some failures, such as running out of memory.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn catch<T>(work: impl FnOnce() -> Result<T, DeviceError>) -> Result<T, DeviceError> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        Err(failure(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given")))
    })
}
