//! Numbers as people and programs write them.

use crate::text::plain;

/// The finite number in `text`, which may have a decimal comma, a typographic minus, full-width
/// digits or Fortran's `D` exponent.
pub fn number(text: &str) -> Option<f64> {
    let text: String = text.trim().chars().map(plain).collect();
    // A comma with no digit after it separates; it is not a decimal mark.
    let (_, fraction) = text.split_once(',').unwrap_or(("", "0"));
    if !fraction.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let value: f64 = text.replace(',', ".").replace(['d', 'D'], "e").parse().ok()?;
    value.is_finite().then_some(value)
}

/// Whether `text` is how some program writes that a number is missing.
pub fn marks_a_gap(text: &str) -> bool {
    let word = text.trim().trim_start_matches(['-', '+']).to_lowercase();
    ["nan", "inf", "infinity", "na", "n/a", "null", "none", "#n/a"].contains(&word.as_str())
        || (word.starts_with('#') && word.ends_with(['!', '?']) && !word.contains(' '))
}

/// Whether the comma in the number `text` might group thousands, as in `1,250`.
pub fn may_group_thousands(text: &str) -> bool {
    text.trim_start_matches(|c: char| !c.is_numeric()).split_once(',').is_some_and(|(a, b)| {
        a.len() <= 3 && !a.starts_with('0') && b.len() == 3 && b.bytes().all(|c| c.is_ascii_digit())
    })
}
