//! A block's network, and what lets its arithmetic run on the CPU or on a GPU.

pub mod bench;
mod cpu;
mod device;
mod matrix;
mod network;
mod pairings;
pub mod suite;

pub use cpu::Cpu;
pub use device::{Backend, DeviceError};
pub use matrix::{Jets, Matrix};
pub use network::{Activation, Layer, Network};
pub use pairings::{Pairing, Pairings};
