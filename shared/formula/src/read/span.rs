//! A place in the text, and a refusal that points at it.

use std::ops::Range;

use crate::error::FormulaError;

/// Bytes of the text as typed.
pub(crate) type Span = Range<usize>;
pub(crate) type Result<T> = std::result::Result<T, FormulaError>;

#[cold]
pub(super) fn refuse<T>(message: impl Into<String>, span: Span) -> Result<T> {
    Err(FormulaError::new(message, span))
}
