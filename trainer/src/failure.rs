//! Why a command did not succeed.

use std::fmt::Display;
use std::path::Path;

use gfnet_base::{Error, ErrorKind};

/// A message for the user, and whose turn it is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    /// The user must change an argument or a file.
    #[error("{0}")]
    Input(String),
    /// The input was sound, but the work fell short or could not be saved.
    #[error("{0}")]
    Computation(String),
}

impl Failure {
    /// Bad input, for the reason that `cause` gives.
    pub fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
    }

    /// A fault in the file at `path`.
    pub fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::Input(format!("{}: {cause}", path.display()))
    }

    /// The same, with some words before its text.
    pub fn after(self, words: &str) -> Self {
        match self {
            Self::Input(text) => Self::Input(words.to_owned() + &text),
            Self::Computation(text) => Self::Computation(words.to_owned() + &text),
        }
    }

    /// The status with which the process ends.
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Input(_) => 2,
            Self::Computation(_) => 1,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Training | ErrorKind::NoSolution => Self::Computation(error.to_string()),
            _ => Self::input(error),
        }
    }
}
