//! What stands among a formula's characters and is no part of it: comments and LaTeX's layout.

use super::lists::{after_one, around, before_one, items};
use super::words::is_prose;

/// How each begins and ends.
const REMARKS: [(&str, &str); 5] =
    [("(*", "*)"), ("/*", "*/"), ("\\label{", "}"), ("\\tag{", "}"), ("\\hspace{", "}")];
/// The beginnings of the names of LaTeX's environments that only display a formula.
const DISPLAYS: &str = "equation|align|eqnarray|displaymath|gather|multline|split";

/// Replaces remarks and line ends by blanks, which keeps every position.
pub(super) fn blank_out(chars: &mut [char]) {
    let text: String = chars.iter().collect();
    let mut end = 0;
    for (c, (at, _)) in chars.iter_mut().zip(text.char_indices()) {
        if at >= end
            && let Some(rest) = after_remark(&text[..at], &text[at..])
        {
            end = text.len() - rest.len();
        }
        if at < end || *c == '\n' {
            *c = ' ';
        }
    }
}

/// What follows the remark with which `text` begins.
fn after_remark<'a>(before: &str, text: &'a str) -> Option<&'a str> {
    if let Some(name) = after_one(text, r"\begin{|\end{") {
        return Some(around(after_one(name, DISPLAYS)?, "}")?.1);
    }
    // `%` and `//` are operators too, but not after a statement, nor in MATLAB or LaTeX.
    let ended = || before_one(before.trim_ascii_end(), ";").is_some_and(|b| !b.ends_with('\\'));
    let has_no_modulo = || items(r".* .^ ./ \", b' ').any(|sign| around(before, sign).is_some());
    let is_comment = match text.as_bytes() {
        [b'#', next, ..] => next.is_ascii_alphabetic() || b" #".contains(next),
        [b'%', ..] => ended() || (is_prose(&text[1..]) && has_no_modulo()),
        [b'/', b'/', ..] => ended(),
        _ => false,
    };
    if is_comment {
        return Some(around(text, "\n").map_or("", |(_, rest)| rest));
    }
    REMARKS.iter().find_map(|(open, close)| Some(around(text.strip_prefix(open)?, close)?.1))
}
