//! Finds devices, and opens them.

use burn_wgpu::graphics::AutoGraphicsApi;
use burn_wgpu::{RuntimeOptions, WgpuDevice, WgpuInitError, try_init_setup_async, wgpu};
#[cfg(not(target_family = "wasm"))]
use cubecl::device::WgpuDeviceKind;
use gfnet_network::DeviceError;

#[cfg(not(target_family = "wasm"))]
use crate::device::catch;
use crate::device::{Gpu, MEND, one_line};

impl Gpu {
    /// The best adapter: the browser's, or one on Vulkan, Metal or DirectX 12. A process can open it
    /// once.
    pub async fn best() -> Result<Self, DeviceError> {
        Self::on_wgpu(WgpuDevice::default()).await
    }

    #[cfg(not(target_family = "wasm"))]
    pub fn wgpu() -> Result<Self, DeviceError> {
        catch(|| pollster::block_on(Self::best()))
    }

    /// How many adapters [`Self::wgpu_at`] counts.
    #[cfg(not(target_family = "wasm"))]
    pub fn wgpu_count() -> usize {
        adapters().len()
    }

    /// One of several adapters, counted from 0: discrete cards, then integrated ones, then the rest.
    #[cfg(not(target_family = "wasm"))]
    pub fn wgpu_at(index: usize) -> Result<Self, DeviceError> {
        let adapters = adapters();
        let count = adapters.len();
        let device = adapters
            .into_iter()
            .nth(index)
            .ok_or_else(|| missing(&format!("it found {count}, counted from 0")))?;
        catch(|| pollster::block_on(Self::on_wgpu(device)))
    }

    async fn on_wgpu(device: WgpuDevice) -> Result<Self, DeviceError> {
        let refusal = |error| match error {
            WgpuInitError::AdapterUnavailable { message, .. } => missing(&message),
            other => missing(&other.to_string()),
        };
        let options = RuntimeOptions::try_default().map_err(refusal)?;
        let setup =
            try_init_setup_async::<AutoGraphicsApi>(&device, options).await.map_err(refusal)?;
        let info = setup.adapter.get_info();
        let software = info.device_type == wgpu::DeviceType::Cpu;
        Ok(Self::new(
            cubecl::Device::Wgpu(device).client(),
            info.name,
            software,
            Some(setup.device),
        ))
    }

    /// How many NVIDIA cards there are.
    #[cfg(feature = "cuda")]
    pub fn cuda_count() -> usize {
        (0..)
            .take_while(|&index| catch(|| Ok(cubecl::Device::cuda(index).is_ok())).unwrap_or(false))
            .count()
    }

    /// One of several NVIDIA cards, counted from 0.
    #[cfg(feature = "cuda")]
    pub fn cuda_at(index: usize) -> Result<Self, DeviceError> {
        catch(|| {
            let device = cubecl::Device::cuda(index).map_err(|cause| {
                DeviceError(format!(
                    "CUDA has no card {index} ({cause}). Check the driver with nvidia-smi{MEND}"
                ))
            })?;
            let client = device.client();
            let name = client.properties().identity.name.clone();
            Ok(Self::new(client, name, false, None))
        })
    }
}

fn missing(cause: &str) -> DeviceError {
    DeviceError(format!(
        "wgpu has no such device ({}). Check the card's driver{MEND}",
        one_line(cause)
    ))
}

#[cfg(not(target_family = "wasm"))]
fn adapters() -> Vec<WgpuDevice> {
    let adapter = |device| if let cubecl::Device::Wgpu(own) = device { Some(own) } else { None };
    let found = catch(|| Ok(cubecl::Device::enumerate_all())).unwrap_or_default();
    ranked(found.into_iter().filter_map(adapter).collect())
}

/// Discrete cards come first, so that their numbers do not depend on what else there is.
#[cfg(not(target_family = "wasm"))]
fn ranked(mut devices: Vec<WgpuDevice>) -> Vec<WgpuDevice> {
    devices.sort_by_key(|device| match device.kind {
        WgpuDeviceKind::DiscreteGpu(_) => 0,
        WgpuDeviceKind::IntegratedGpu(_) => 1,
        WgpuDeviceKind::Cpu => 3,
        _ => 2,
    });
    devices.dedup();
    devices
}

#[cfg(all(test, not(target_family = "wasm")))]
#[test]
fn an_integrated_gpu_is_counted_after_the_discrete_ones() {
    use WgpuDeviceKind::{Cpu, DiscreteGpu, IntegratedGpu};
    let kinds = |found: &[WgpuDeviceKind]| -> Vec<_> {
        ranked(found.iter().cloned().map(WgpuDevice::new).collect())
            .into_iter()
            .map(|own| own.kind)
            .collect()
    };
    assert_eq!(kinds(&[Cpu, IntegratedGpu(0)]), [IntegratedGpu(0), Cpu]);
    assert_eq!(
        kinds(&[IntegratedGpu(0), DiscreteGpu(0), DiscreteGpu(1)]),
        [DiscreteGpu(0), DiscreteGpu(1), IntegratedGpu(0)]
    );
}
