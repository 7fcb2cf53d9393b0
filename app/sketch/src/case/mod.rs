//! A whole job as a problem file, into the page and out of it.

mod reading;
mod writing;

pub use reading::{File, design_of, read};
pub(crate) use reading::{beside, stem};
pub use writing::file;
