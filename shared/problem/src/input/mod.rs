//! Problem files, however they were saved.

mod case;
mod document;
mod domain;
mod entry;
mod materials;
mod problem;
mod settings;
mod texts;

pub use case::Case;
pub use domain::{Files, imported};
pub use problem::{Additions, ProblemFile, problem_name, read_conductivity};
pub use settings::Settings;
pub use texts::Texts;
