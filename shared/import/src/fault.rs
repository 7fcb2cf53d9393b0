//! What is wrong with a file, on which line, and how to mend it.

use std::fmt::Display;

use gfnet_base::{Error, ErrorKind};

pub fn fault(message: impl Display) -> Error {
    Error::new(ErrorKind::Input, message)
}

/// Line zero stands for none.
pub fn fault_at(line: usize, message: impl Display) -> Error {
    if line == 0 { fault(message) } else { fault(format!("line {line}: {message}")) }
}
