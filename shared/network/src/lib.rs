//! A block's network, and the two traits behind which its arithmetic runs on the CPU or on burn.

mod cpu;
mod device;
mod matrix;
mod network;
pub mod suite;

pub use cpu::Cpu;

pub use matrix::{Jets, Matrix};

pub use device::{Backend, DeviceError, Evaluator};
pub use network::{Activation, Layer, Network};
