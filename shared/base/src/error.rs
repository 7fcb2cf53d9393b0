//! Why there is no result.

use std::convert::Infallible;
use std::fmt::Display;

/// Why there is no result. Its text names the cause and the mend, and [`Error::kind`] tells a
/// program what went wrong.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What an [`Error`] is about. Later releases may add kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A formula cannot be read, or has a letter with no value.
    Formula,
    /// The outlines do not bound one region, or it is too thin or intricate to map, mesh or draw.
    Domain,
    /// `a` or `c` is not positive, or a coefficient is not finite; or training was asked for an equation that is
    /// not the paper's.
    Coefficient,
    /// `f` or `g` is not finite where it is needed, or so large that `u` is not.
    Data,
    /// A point that must lie inside the domain does not.
    Point,
    /// A problem file, a table or a setting cannot be read, or is out of range.
    Input,
    /// The bytes are no model, or a truncated or damaged one.
    ModelFile,
    /// The model was written by a later release.
    NewerFormat,
    /// A file cannot be read or written.
    Io,
    /// Training gave no usable model, or its device failed.
    Training,
    /// The caller stopped the work.
    Cancelled,
    /// A boundary condition names no boundary of the domain, or leaves the problem with no solution.
    Condition,
    /// No solution was found for a nonlinear problem, or it blows up before the time asked for.
    NoSolution,
}

impl Error {
    /// An error of this kind, with this text.
    pub fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl From<Infallible> for Error {
    fn from(never: Infallible) -> Self {
        match never {}
    }
}

/// Returns an [`Error`] of an [`ErrorKind`], with a text made like `format!`.
#[macro_export]
macro_rules! refuse {
    ($kind:ident, $($text:tt)*) => {
        return Err($crate::Error::new($crate::ErrorKind::$kind, format!($($text)*)))
    };
}
