//! What every part of GF-Net reports with: errors, warnings, and numbers as messages write them.
//! It also has the one sort and the one bisection.
//! The feature `file` adds reading and safe writing, for the crates that have a disk.

mod bisection;
mod bounded;
mod error;
#[cfg(feature = "file")]
pub mod file;
mod sorting;
mod warning;
mod words;

pub use bisection::bisect;
pub use bounded::at_most;
pub use error::{Error, ErrorKind};
pub use sorting::sort_by;
pub use warning::{Warning, WarningKind};
pub use words::{brief, place, place_within, places, rounded};
