//! An open device, and its failures as errors.

use std::fmt::Display;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use burn_wgpu::wgpu;
use cubecl::client::Client;
use cubecl_environment::stream::StreamId;
use gfnet_network::DeviceError;

/// 1 GiB a buffer at most, whatever the device claims.
const MAX_CAPACITY: usize = 1 << 28;
/// How many numbers a tape or a Jacobian may span: enough to fill a card, and few enough for a small
/// one.
const PIECE: usize = 1 << 26;

/// A graphics card, or software that stands in for one.
pub struct Gpu {
    pub(crate) client: Client,
    /// The most numbers that one buffer may hold.
    pub(crate) capacity: usize,
    /// The first error that wgpu reported out of band. No result is trusted after it.
    pub(crate) fault: Arc<OnceLock<String>>,
    pub(crate) launches: AtomicUsize,
    pub(crate) reads: AtomicUsize,
    #[cfg(not(target_family = "wasm"))]
    pub(crate) turn: std::sync::Mutex<()>,
    name: String,
    software: bool,
    wgpu: Option<wgpu::Device>,
}

/// What has been asked of a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Traffic {
    pub launches: usize,
    pub read_backs: usize,
}

impl Gpu {
    pub(crate) fn new(
        mut client: Client,
        name: String,
        software: bool,
        wgpu: Option<wgpu::Device>,
    ) -> Self {
        // SAFETY: all work goes to this one stream, so none can overtake another. A stream for each
        // thread would keep a pool of memory for each.
        unsafe { client.set_stream(StreamId { value: 0 }) };
        let fault = Arc::new(OnceLock::new());
        if let Some(device) = &wgpu {
            let record = fault.clone();
            // In place of burn's handler, which panics.
            device.on_uncaptured_error(Arc::new(move |error| {
                record.get_or_init(|| error.to_string());
            }));
        }
        let bytes = client.properties().memory.max_page_size;
        Self {
            capacity: (bytes / 4).min(MAX_CAPACITY as u64) as usize,
            client,
            fault,
            launches: AtomicUsize::new(0),
            reads: AtomicUsize::new(0),
            #[cfg(not(target_family = "wasm"))]
            turn: Default::default(),
            name,
            software,
            wgpu,
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the device is emulated, and so far slower than the CPU code.
    pub fn is_software(&self) -> bool {
        self.software
    }

    pub(crate) fn piece(&self) -> usize {
        self.capacity.min(PIECE)
    }

    /// Since the last time that this was asked.
    pub fn traffic(&self) -> Traffic {
        let [launches, read_backs] =
            [&self.launches, &self.reads].map(|count| count.swap(0, Ordering::Relaxed));
        Traffic { launches, read_backs }
    }

    /// For tests: this device, treated as one with smaller buffers, and with counts of its own.
    pub fn posing(&self, capacity: usize) -> Self {
        Self {
            capacity: capacity.min(self.capacity),
            fault: self.fault.clone(),
            wgpu: self.wgpu.clone(),
            ..Self::new(self.client.clone(), self.name.clone(), self.software, None)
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
    let cause = cause.to_string();
    if cause.contains("libdevice") {
        return DeviceError(format!(
            "CUDA needs the toolkit's nvvm/libdevice/libdevice.10.bc as it runs, and did not find it. \
             Set CUDA_PATH to the toolkit's folder, or use --device wgpu{MEND}"
        ));
    }
    DeviceError(format!("the GPU failed ({}). Try again{MEND}", one_line(&cause)))
}

/// The root cause, out of a chain of them that runs over many lines and ends in a backtrace.
pub(crate) fn one_line(message: &str) -> String {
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

#[cfg(test)]
#[test]
fn a_missing_libdevice_names_its_mend() {
    let error =
        failure("a launch failed\nCaused by: libdevice.10.bc was not found\nCaused by: LLVM");
    assert!(error.0.contains("Set CUDA_PATH") && error.0.contains("--device wgpu"), "{}", error.0);
}
