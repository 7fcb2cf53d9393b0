//! What is pasted along with a formula: quotes, `$`, `f(x, y) =`, `lambda x, y:`, a full stop.

const PAIRS: [(&str, &str); 11] = [
    ("$", "$"),
    ("\\(", "\\)"),
    ("\\[", "\\]"),
    ("\\begin{equation}", "\\end{equation}"),
    ("\\begin{equation*}", "\\end{equation*}"),
    ("\\begin{align}", "\\end{align}"),
    ("\\begin{align*}", "\\end{align*}"),
    ("\"", "\""),
    ("'", "'"),
    ("`", "`"),
    ("return ", ""),
];

/// Replaces all but the formula itself by blanks, which keeps every position.
pub(super) fn blank_out(chars: &mut [char]) {
    let mut in_comment = false;
    for at in 0..chars.len() {
        in_comment = chars[at..].starts_with(&['#', ' ']) || (in_comment && chars[at] != '\n');
        if in_comment || chars[at] == '\n' {
            chars[at] = ' ';
        }
    }
    let text: String = chars.iter().collect();
    let (mut start, mut body) = (0, text.as_str());
    while let Some((before, after)) = outer_layer(body) {
        start += before;
        body = &body[before..body.len() - after];
    }
    let first = text[..start].chars().count();
    chars[..first].fill(' ');
    chars[first + body.chars().count()..].fill(' ');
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
        text.strip_prefix(open)?.strip_suffix(close).map(|_| (open.len(), close.len()))
    };
    (text.starts_with(' ').then_some((1, 0)))
        .or_else(|| text.strip_suffix([' ', ';', ',', '.']).and_then(punctuation))
        .or_else(|| text.ends_with(' ').then_some((0, 1)))
        .or_else(|| PAIRS.iter().find_map(pair))
        .or_else(|| heading(text).map(|rest| (text.len() - rest.len(), 0)))
}

/// What follows a heading that names the function or its arguments.
fn heading(text: &str) -> Option<&str> {
    let after = |start: &str, end: &str| {
        let (list, rest) = text.strip_prefix(start)?.split_once(end)?;
        is_list_of_names(list).then_some(rest)
    };
    (after("lambda ", ":").or_else(|| after("@(", ")")).or_else(|| after("@ (", ")")))
        .or_else(|| ["->", "↦", "\\mapsto"].iter().find_map(|arrow| after("", arrow)))
        .or_else(|| after("(", ") =>").or_else(|| after("(", ")=>")))
        .or_else(|| text.strip_prefix("def ").and(text.split_once(':')).map(|(_, rest)| rest))
        .or_else(|| text.strip_prefix("\\displaystyle"))
        .or_else(|| definition(text, "="))
        .or_else(|| definition(text, "\\equiv"))
}

/// What follows `name =` or `name(x, y) =`.
fn definition<'a>(text: &'a str, sign: &str) -> Option<&'a str> {
    let (left, rest) = text.split_once(sign)?;
    let left = left.trim_end_matches([':', '&', ' ']).replace("\\left", "").replace("^*", "");
    let (name, arguments) = left.split_at(left.find(['(', '[']).unwrap_or(left.len()));
    let name = name.trim();
    let is_name = name.chars().all(|c| c.is_alphanumeric() || "_{}\\".contains(c))
        && !name.starts_with(|c: char| c.is_ascii_digit());
    // `x = 1` and `sin(x) = 0` are equations, not definitions.
    let is_taken = ["x", "y", "x1", "x2", "x_1", "x_2"].contains(&name)
        || super::names::function(name.trim_start_matches('\\')).is_some();
    (is_name && !is_taken && is_list_of_names(arguments) && !rest.starts_with('=')).then_some(rest)
}

fn is_list_of_names(text: &str) -> bool {
    // `u(x, 1) = …` is about one side only.
    let is_number = |part: &str| part.trim_start().starts_with(|c: char| c.is_ascii_digit());
    !text.split([',', '(', '[']).any(is_number)
        && text.chars().all(|c| c.is_alphanumeric() || " ,_\\()[]{}".contains(c))
        && text.matches(['(', '[']).count() == text.matches([')', ']']).count()
}
