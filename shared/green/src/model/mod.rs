//! A trained model, and its `.gfnet` file.

mod block;
mod envelope;
mod file;
mod method;
mod trained;
mod versions;

pub use block::{Block, LARGEST_WEIGHT, MAX_DEPTH, MAX_WIDTH};

pub use envelope::{Envelope, MAX_BYTES};

pub use file::SHARD_MAGIC;
pub use method::Method;
pub use trained::{IMPORTED, MAX_BLOCKS, Model, Training};
