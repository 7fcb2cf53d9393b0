//! The solver's host in a browser. No other module names a browser's API.

mod helper;
mod scope;
mod webgpu;

pub use scope::start;
