//! Problem files, however they were saved.

mod document;
mod domain;
mod entry;
mod problem;
mod settings;

pub use domain::{Files, imported};
pub use problem::{Additions, ProblemFile, problem_name};
pub use settings::Settings;
