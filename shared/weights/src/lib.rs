//! Networks that PyTorch trained, as models; and a model's networks, for PyTorch.
//!
//! A [`Checkpoint`] is read from one file or from the authors' folder, with no knowledge of the problem.
//! [`import`] lays it over a problem and validates it. [`export`] writes a file that `import` reads back.

mod checkpoint;
mod cover;
mod description;
#[cfg(feature = "file")]
mod disk;
mod export;
mod folder;
mod import;
mod layers;
mod perceptron;
mod tensors;

pub use checkpoint::Checkpoint;
pub use export::export;
pub use import::{Choices, Imported, import, with_networks};
pub use tensors::MAX_FILE_BYTES;
