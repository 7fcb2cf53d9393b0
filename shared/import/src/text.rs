//! Users' text made plain, safe to show, or matched to a known word.

use std::collections::BTreeSet;

use gfnet_base::{Error, refuse};

/// No more of a user's text is quoted or matched: it fits a line, and bounds the work.
const QUOTED: usize = 60;

/// The ASCII character for which a word processor or an East Asian keyboard put `c`.
pub fn plain(c: char) -> char {
    match c {
        '−' | '–' | '‐' | '‑' | '‒' => '-',
        '“' | '”' | '„' | '‟' | '«' | '»' => '"',
        '‘' | '’' | '‚' => '\'',
        '！'..='～' => char::from((c as u32 - 0xFEE0) as u8),
        _ if c.is_whitespace() && !c.is_ascii() => ' ',
        _ => c,
    }
}

/// `text` on one line, without the characters that steer a terminal or reverse the writing.
pub fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => Some(' '),
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => None,
        _ => (!c.is_control()).then_some(c),
    };
    text.chars().filter_map(shown).collect()
}

/// The start of `text`, for a message.
pub fn quoted(text: &str) -> String {
    let end = text.char_indices().nth(QUOTED).map_or(text.len(), |(i, _)| i);
    format!("`{}{}`", printable(text[..end].trim()), if end < text.len() { "…" } else { "" })
}

/// The one of `known` that is spelled most like `word`.
pub fn nearest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(QUOTED).collect();
    // The first measure forgives slips of the finger, and the second abbreviations.
    let likeness = |other: &str| {
        strsim::normalized_damerau_levenshtein(&word, other) + strsim::jaro_winkler(&word, other)
    };
    known.iter().copied().min_by(|a, b| likeness(b).total_cmp(&likeness(a)))
}

/// A file's name for a part of it, on one line and of a length that can be shown.
pub fn name(text: &str) -> String {
    printable(text.trim()).chars().take(QUOTED).collect()
}

/// Refuses the first of the `wanted` that is not `known`, in any letter case.
pub fn unknown_name(kind: &str, wanted: &[String], known: &BTreeSet<String>) -> Result<(), Error> {
    /// More would not be read.
    const LISTED: usize = 30;
    let is_known =
        |word: &&String| known.iter().any(|name| name.to_lowercase() == word.to_lowercase());
    let Some(word) = wanted.iter().find(|word| !is_known(word)) else { return Ok(()) };
    let known: Vec<_> = known.iter().take(LISTED).map(|name| quoted(name)).collect();
    let known = if known.is_empty() { "none".into() } else { known.join(", ") };
    refuse!(Input, "it has no {kind} {}; it has {known}", quoted(word))
}
