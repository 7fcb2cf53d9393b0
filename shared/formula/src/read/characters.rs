//! Typographic characters as the plain ones that they stand for, and advice on the rest.

use super::span::Span;
use crate::error::{is_invisible, visible};

const SUPERSCRIPTS: [&str; 2] =
    ["⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᐟᵃᵇᶜᵈᵉⁱᵏᵐⁿᵖʳᵗˣʸᶿ", "0123456789+-()/abcdeikmnprtxyθ"];
const SUBSCRIPTS: [&str; 2] = ["₀₁₂₃₄₅₆₇₈₉ₑₓ", "0123456789ex"];
/// The order of each Greek alphabet among Unicode's mathematical letters.
const GREEK: &str = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂εθκφρπ";
const FRACTIONS: [(char, &str); 9] = [
    ('½', "(1/2)"),
    ('⅓', "(1/3)"),
    ('⅔', "(2/3)"),
    ('¼', "(1/4)"),
    ('¾', "(3/4)"),
    ('⅕', "(1/5)"),
    ('⅙', "(1/6)"),
    ('⅛', "(1/8)"),
    ('⅒', "(1/10)"),
];

/// The plain characters of `text`, and where each came from.
pub(super) fn plain(text: &str) -> (Vec<char>, Vec<Span>) {
    let mut out: (Vec<char>, Vec<Span>) = Default::default();
    // U+2061 to U+2063 stand between two names, so they are kept as blanks.
    let kept = |&(_, c): &(usize, char)| !is_invisible(c) || ('\u{2061}'..='\u{2063}').contains(&c);
    let mut rest = text.char_indices().filter(kept).peekable();
    let mut previous = ' ';
    while let Some((at, c)) = rest.next() {
        let mut put = |plain: &str| out.extend(plain.chars().map(|p| (p, at..at + c.len_utf8())));
        let next = rest.peek().map_or(' ', |&(_, next)| next);
        let script = [(SUPERSCRIPTS, "^(", ")"), (SUBSCRIPTS, "_{", "}")]
            .into_iter()
            .find_map(|(table, open, close)| Some((look_up(table, c)?, table, open, close)));
        if let Some((plain, table, open, close)) = script {
            put(if look_up(table, previous).is_none() { open } else { "" });
            // The 2 of `eˣ²` is an exponent's exponent, and must not make `x2`.
            let after_letter = look_up(table, previous).is_some_and(char::is_alphabetic);
            put(if after_letter && plain.is_ascii_digit() { "^" } else { "" });
            put(plain.encode_utf8(&mut [0; 4]));
            put(if look_up(table, next).is_none() { close } else { "" });
        } else if let Some((_, fraction)) = FRACTIONS.iter().find(|fraction| fraction.0 == c) {
            // Without its bracket, `2½` is refused as two numbers and not read as a product.
            put(if previous.is_ascii_digit() { " 1" } else { fraction });
        } else {
            put(simple(c).encode_utf8(&mut [0; 4]));
        }
        previous = c;
    }
    out
}

fn look_up([fancy, plain]: [&str; 2], c: char) -> Option<char> {
    if c.is_ascii() { None } else { plain.chars().nth(fancy.chars().position(|f| f == c)?) }
}

fn simple(c: char) -> char {
    let code = u32::from(c);
    let nth = |first: char, n: u32| char::from_u32(u32::from(first) + n).unwrap_or(c);
    match c {
        '\n' => c,
        _ if c.is_whitespace() || is_invisible(c) => ' ',
        '\u{2010}'..='\u{2015}' | '−' | '﹣' | '˗' | '➖' => '-',
        '×' | '·' | '⋅' | '∙' | '•' | '∗' | '✕' | '✖' | '⨯' | '⁎' => '*',
        '÷' | '∕' | '⁄' => '/',
        'ˆ' => '^',
        '∣' | '│' => '|',
        '⩽' | '≦' => '≤',
        '⩾' | '≧' => '≥',
        '≔' | '≡' => '=',
        '∧' => '&',
        '¬' => '!',
        '‘' | '’' => '\'',
        '“' | '”' | '„' => '"',
        'Π' => 'π',
        'ϑ' => 'θ',
        'ϕ' => 'φ',
        'ϵ' => 'ε',
        'µ' => 'μ',
        'ℯ' | 'ⅇ' => 'e',
        'ℎ' => 'h',
        'ℓ' => 'l',
        // Cyrillic letters that look like ours.
        'х' => 'x',
        'у' => 'y',
        'е' => 'e',
        // Full-width forms, then the bold, italic and other alphabets of mathematics.
        '！'..='～' => nth('!', code - 0xff01),
        '\u{1d400}'..='\u{1d6a3}' => match (code - 0x1d400) % 52 {
            n @ ..26 => nth('A', n),
            n => nth('a', n - 26),
        },
        '\u{1d6a8}'..='\u{1d7c9}' => GREEK.chars().nth((code as usize - 0x1d6a8) % 58).unwrap_or(c),
        '\u{1d7ce}'..='\u{1d7ff}' => nth('0', (code - 0x1d7ce) % 10),
        _ => c,
    }
}

/// What to do about a character that has no meaning.
pub(super) fn mend_for(c: char) -> &'static str {
    match c {
        '.' => "write `*` for a product, and a digit after a decimal point",
        ';' => "type one formula, with `,` between a function's arguments",
        '\'' | '′' | '∂' | '∇' | 'Δ' | '∆' => "write the derivative out",
        '±' | '∓' => "choose `+` or `-`",
        '‖' | '∥' => {
            "write `r` for the distance from the origin, or `|x|` for an absolute value"
        }
        '∞' => "values must be finite",
        '∈' => "write a condition with `<`, as in `0 < x < 1`",
        '@' => "remove it, or write a call with brackets, as in `sin(x)`",
        _ => "remove it, or type the plain character that it stands for",
    }
}

pub(super) fn stray(c: char) -> String {
    let mend = mend_for(c);
    if visible(c) == ' ' {
        format!("the character U+{:04X} has no meaning here; {mend}", u32::from(c))
    } else {
        format!("`{c}` has no meaning here; {mend}")
    }
}
