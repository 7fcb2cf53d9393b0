//! From text to nodes: characters are made plain, remarks and wrapping are cut off, and
//! tokens are parsed.
//!
//! The lexer and the parser are each one type, whose methods are filed by topic. The parser is by
//! recursive descent, so its methods call each other as the rules of the grammar do.

pub(super) use heading::other_key;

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
mod span;
mod special;
mod subscripts;
mod words;
mod wrapping;

use span::{Result, refuse};

use crate::limits::MAX_LENGTH;
use crate::node::Lookup;

pub use names::begins_a_name;
pub(super) use names::{Function, name_of};
pub(super) use parser::Reading;
pub(super) use special::can_name_data;

pub(super) fn read(text: &str) -> Result<Reading> {
    read_with(text, &[])
}

/// The text may call some measured data, each by its name.
pub(super) fn read_with(text: &str, data: &[(&str, Lookup)]) -> Result<Reading> {
    if let Some((at, _)) = text.char_indices().nth(MAX_LENGTH) {
        let message = "the formula is longer than the limit of 10,000 characters; shorten it";
        return refuse(message, at..text.len());
    }
    let (mut chars, mut spans) = characters::plain(text);
    remarks::blank_out(&mut chars);
    let before = wrapping::blank_out(&mut chars);
    spans.push(text.len()..text.len());
    if let Some(message) = heading::fault(&before) {
        return refuse(message, 0..spans[before.trim_end().chars().count()].start);
    }
    let reading = lexer::tokens(&chars, &spans, data).and_then(|tokens| {
        subscripts::check_counting(text, &tokens)?;
        parser::parse(text, &tokens)
    });
    // `du/dn = 1` is no heading, and deserves the same advice.
    let left = text.split_once('=').map_or("", |sides| sides.0);
    match heading::fault(left).filter(|_| reading.is_err()) {
        Some(message) => refuse(message, 0..left.trim_end().len()),
        None => reading.or_else(|error| match heading::other_key(text) {
            Some(message) => refuse(message, error.span),
            None => Err(error),
        }),
    }
}
