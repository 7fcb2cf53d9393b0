//! Problem files and tables of points, however they were saved.

mod cells;
mod columns;
mod document;
mod encoding;
mod node;
mod number;
mod problem;
mod settings;
mod table;
mod text;

pub use number::number;
pub use problem::ProblemFile;
pub use settings::Settings;
pub use table::points;
pub use text::{nearest, printable};

/// The largest problem file, in bytes.
pub const MAX_PROBLEM_BYTES: usize = 1 << 20;
/// The largest table of points, in bytes.
pub const MAX_TABLE_BYTES: usize = 64 << 20;
/// The most points in one table.
const MAX_POINTS: usize = 1_000_000;

/// What is wrong with a file, on which line, and how to mend it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InputError(String);

impl InputError {
    fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    fn at(line: usize, message: impl std::fmt::Display) -> Self {
        Self(format!("line {line}: {message}"))
    }
}

fn check_size(bytes: &[u8], limit: usize) -> Result<(), InputError> {
    if bytes.len() > limit {
        return Err(InputError(format!("it is larger than the limit of {} MB", limit >> 20)));
    }
    Ok(())
}
