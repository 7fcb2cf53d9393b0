//! Problem files and tables of points, however they were saved.

mod cells;
mod columns;
mod document;
mod encoding;
mod fault;
mod limits;
mod node;
mod number;
mod problem;
mod settings;
mod table;
mod text;

pub use limits::{MAX_PROBLEM_BYTES, MAX_TABLE_BYTES};
pub use number::number;
pub use problem::{ProblemFile, problem_name};
pub use settings::Settings;
pub use table::points;
pub use text::{nearest, printable};
