//! From text to nodes: characters are made plain, remarks and wrapping are cut off, and
//! tokens are parsed.

mod calls;
mod cases;
mod characters;
mod doubts;
mod faults;
mod functions;
mod heading;
mod latex;
mod lexer;
mod lists;
mod names;
mod numbers;
mod operand;
mod parser;
mod products;
mod remarks;
mod words;
mod wrapping;

use std::ops::Range;

pub(super) use names::{Function, name_of};

use super::node::Node;
use super::{FormulaError, MAX_LENGTH};

/// Bytes of the text as typed.
type Span = Range<usize>;
type Result<T> = std::result::Result<T, FormulaError>;

pub(super) struct Reading {
    pub nodes: Vec<Node>,
    /// Each use of a free letter.
    pub letters: Vec<(char, Span)>,
}

pub(super) fn read(text: &str) -> Result<Reading> {
    if let Some((at, _)) = text.char_indices().nth(MAX_LENGTH) {
        let message = "the formula is longer than the limit of 10,000 characters; shorten it";
        return refuse(message, at..text.len());
    }
    let (mut chars, mut spans) = characters::plain(text);
    remarks::blank_out(&mut chars);
    wrapping::blank_out(&mut chars);
    spans.push(text.len()..text.len());
    parser::parse(text, &lexer::tokens(&chars, &spans)?)
}

#[cold]
fn refuse<T>(message: impl Into<String>, span: Span) -> Result<T> {
    Err(FormulaError::new(message, span))
}
