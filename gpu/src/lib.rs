//! GF-Net's network arithmetic on a GPU, for `gfnet` and its page. The kernels are in CubeCL, burn's
//! layer for them, so one source serves wgpu and CUDA. It has no stable interface.
#![doc(hidden)]

#[cfg(not(target_family = "wasm"))]
mod backend;
mod buffers;
mod device;
mod kernels;
mod open;
mod pairs;
mod plan;
mod resident;
mod training;

pub use device::{Gpu, Traffic};
pub use resident::Resident;
