//! The page's solver. It answers each job with a rough picture at once, and with better ones for
//! as long as no newer job comes.
//!
//! A [`Server`] reaches the page, the clock and the GPU only through a [`host::Host`], so all of it
//! runs natively under test. So does a [`Trainer`], which other workers run.

#[cfg(target_family = "wasm")]
mod browser;
mod by_elements;
mod channel;
mod check;
mod compare;
mod data;
mod device;
mod edges;
mod gpu;
mod green;
mod grid;
pub mod host;
pub mod importer;
mod info;
mod kernels;
mod lazy;
mod learning;
mod nodal;
mod parsed;
mod part;
mod picture;
mod posing;
mod posting;
mod probe;
mod quantity;
mod server;
mod session;
mod solution;
mod studies;
mod task;
mod totals;
mod trainer;

#[cfg(target_family = "wasm")]
pub use browser::start;
pub use server::Server;
pub use trainer::Trainer;
