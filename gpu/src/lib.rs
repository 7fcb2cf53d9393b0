//! GF-Net's network arithmetic on burn, for `gfnet` and its page. It has no stable interface.
#![doc(hidden)]

mod activation;
mod arrays;
#[cfg(not(target_family = "wasm"))]
mod backend;
mod device;
mod forward;
#[cfg(not(target_family = "wasm"))]
mod jets;
mod resident;

pub use device::Gpu;
pub use resident::Resident;
