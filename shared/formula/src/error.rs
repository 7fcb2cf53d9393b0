//! Why a formula was refused, and where.

use std::ops::Range;

use crate::name::Name;

/// Characters of the text shown on either side of the start of a fault.
const CONTEXT: usize = 36;

/// A fault in the text of a formula.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct FormulaError {
    /// The cause and the mend.
    pub message: String,
    /// The bytes at fault in the text as typed, on character boundaries.
    pub span: Range<usize>,
    /// The letter, if the fault is only that it has no value.
    pub unbound: Option<Name>,
}

impl FormulaError {
    pub(super) fn new(message: impl Into<String>, span: Range<usize>) -> Self {
        Self { message: message.into(), span, unbound: None }
    }

    /// That of a letter with no value.
    pub fn unbound(letter: Name, span: Range<usize>) -> Self {
        let message = format!("the letter `{letter}` has no value; write a number in its place");
        Self { message, span, unbound: Some(letter) }
    }

    /// The message, the text around the fault and a line of carets, safe to print in a terminal.
    pub fn render(&self, text: &str) -> String {
        let column = |byte| text.char_indices().take_while(|&(at, _)| at < byte).count();
        let (start, end) = (column(self.span.start), column(self.span.end));
        let (first, last) = (start.saturating_sub(CONTEXT), start + CONTEXT);
        let shown: String = text.chars().take(last).skip(first).map(visible).collect();
        let before = if first > 0 { "…" } else { "" };
        let after = if text.chars().nth(last).is_some() { "…" } else { "" };
        let indent = " ".repeat(start - first + usize::from(first > 0));
        let carets = "^".repeat(end.saturating_sub(start).clamp(1, CONTEXT));
        format!("{}\n  {before}{shown}{after}\n  {indent}{carets}", self.message)
    }
}

/// A blank for whatever would steer a terminal or take up no column.
pub(super) fn visible(c: char) -> char {
    if c.is_control() || c.is_whitespace() || is_invisible(c) { ' ' } else { c }
}

/// Soft hyphens, zero-width and direction marks, invisible operators and variation selectors.
pub(super) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}
