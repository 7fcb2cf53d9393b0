//! What is pasted along with a formula: quotes, `$`, a heading, a full stop, `in Ω`.

use super::heading;
use super::lists::{after_one, around, before_all, before_one};

const PAIRS: [(&str, &str); 16] = [
    ("$", "$"),
    ("\\(", "\\)"),
    ("\\[", "\\]"),
    ("{\\displaystyle", "}"),
    ("\\displaystyle", ""),
    ("\"", "\""),
    ("'", "'"),
    ("```python", "```"),
    ("`", "`"),
    ("r\"", "\""),
    ("r'", "'"),
    ("inline(", ")"),
    ("Function[{x, y},", "]"),
    (">>> ", ""),
    (">> ", ""),
    ("return ", ""),
];
/// What ends a line of LaTeX.
const TAILS: &str = r"\\|\quad|\qquad|\nonumber|\notag";

/// Replaces all but the formula itself by blanks, which keeps every position. Returns what came
/// before it.
pub(super) fn blank_out(chars: &mut [char]) -> String {
    let text: String = chars.iter().collect();
    let (mut start, mut body) = (0, text.as_str());
    while let Some((before, after)) = outer_layer(body) {
        start += before;
        body = &body[before..body.len() - after];
    }
    let first = text[..start].chars().count();
    chars[..first].fill(' ');
    chars[first + body.chars().count()..].fill(' ');
    text[..start].to_owned()
}

/// The bytes of wrapping at the start and the end of `text`, if there are any.
fn outer_layer(text: &str) -> Option<(usize, usize)> {
    let punctuation = |rest: &str| {
        if rest.ends_with("\\right") || rest.ends_with('.') {
            None
        } else {
            Some((0, 1 + usize::from(rest.ends_with('\\'))))
        }
    };
    let pair = |&(open, close): &(&str, &str)| {
        let inside = text.strip_prefix(open)?.strip_suffix(close)?;
        // The ends of `{\displaystyle x} + {y}` are no pair.
        (close != "}" || never_closes(inside)).then_some((open.len(), close.len()))
    };
    let tail = |rest: &str| (0, text.len() - rest.len());
    (text.starts_with(' ').then_some((1, 0)))
        .or_else(|| before_one(text.trim_ascii_end(), TAILS).map(tail))
        .or_else(|| text.strip_suffix([' ', ';', ',', '.']).and_then(punctuation))
        .or_else(|| text.ends_with(' ').then_some((0, 1)))
        .or_else(|| PAIRS.iter().find_map(pair))
        .or_else(|| fenics_expression(text))
        .or_else(|| before_equation_number(text).or_else(|| before_domain(text)).map(tail))
        .or_else(|| heading::after(text).map(|rest| (text.len() - rest.len(), 0)))
}

/// Whether `text` closes no brace that was opened before it.
fn never_closes(text: &str) -> bool {
    let step = |depth: usize, c| (depth + usize::from(c == '{')).checked_sub(usize::from(c == '}'));
    text.chars().try_fold(0, step).is_some()
}

/// `Expression("x[0]", degree=2)`.
fn fenics_expression(text: &str) -> Option<(usize, usize)> {
    let quoted = after_one(text, "Expression(\"|Expression('")?;
    let (_, rest) = around(quoted, "\"").or(around(quoted, "'"))?;
    let only_keywords = rest.starts_with([',', ')']) && around(rest, ")")?.1.is_empty();
    only_keywords.then_some((text.len() - quoted.len(), rest.len() + 1))
}

/// What precedes `, (3.1)`. Without the punctuation the number may be a factor.
fn before_equation_number(text: &str) -> Option<&str> {
    const DIGITS: &str = "0|1|2|3|4|5|6|7|8|9|.";
    let rest = before_one(before_all(before_one(text, ")")?, DIGITS), " (")?.trim_ascii_end();
    // The marks of `2.` and `\,` end no sentence.
    let stopped = before_one(rest, ".").filter(|before| before_one(before, DIGITS).is_none());
    stopped.or(before_one(rest, ",").filter(|before| !before.ends_with('\\')))
}

/// What precedes `in Ω`, `on ∂Ω` or `for (x, y) ∈ Ω`.
fn before_domain(text: &str) -> Option<&str> {
    let rest = before_all(before_one(text, r"Ω|\Omega")?, r" |~|\,|\;|\|}|∂|\partial");
    let rest = match before_one(rest, r"∈|\in") {
        Some(rest) => before_one(
            rest.trim_ascii_end(),
            r"(x, y)|(x,y)|(x_1, x_2)|(x_1,x_2)|(x1, x2)|\mathbf{x}",
        )?,
        None => before_one(rest, " in| on|{in|{on")?,
    };
    Some(before_all(rest, r" |{|∀|\forall| for| all|{for}|{for }|\text|\mbox|\mathrm"))
}
