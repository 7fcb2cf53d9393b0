//! Plain characters to tokens.

use super::characters::stray;
use super::names::Function;
use super::span::{Result, Span, refuse};
use crate::node::{Binary, Lookup, Symbol, Unary};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Number(f64),
    Symbol(Symbol),
    Function(Function),
    Operator(Binary),
    Open(Bracket),
    Close(Bracket),
    /// `|`, which opens or closes by its place.
    Bar,
    /// `√` or `∛`.
    Radical(Unary),
    /// LaTeX's `\sqrt`, `\frac`, `\begin{cases}`, `\\` and `\end{cases}`.
    Root,
    Fraction,
    BeginCases,
    NextCase,
    EndCases,
    FloorDivide,
    Not,
    Degree,
    Comma,
    Underscore,
    /// A single `=`.
    Equals,
    Question,
    Colon,
    Else,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
    /// One that applies a function: `⌊ ⌋`, `⌈ ⌉`, or LaTeX's sided bars.
    Of(Unary),
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// Longer spellings come before their beginnings.
const SIGNS: &[(&str, Kind)] = {
    use Binary::*;
    use Kind::{Close, Open, Operator};
    &[
        ("^\\circ", Kind::Degree),
        ("^{\\circ}", Kind::Degree),
        ("**", Operator(Pow)),
        (".^", Operator(Pow)),
        ("^", Operator(Pow)),
        (".*", Operator(Mul)),
        ("*", Operator(Mul)),
        ("//", Kind::FloorDivide),
        ("./", Operator(Div)),
        ("/", Operator(Div)),
        ("%", Operator(Mod)),
        ("+", Operator(Add)),
        ("-", Operator(Sub)),
        ("<=", Operator(LessEqual)),
        ("≤", Operator(LessEqual)),
        (">=", Operator(GreaterEqual)),
        ("≥", Operator(GreaterEqual)),
        ("==", Operator(Equal)),
        ("!=", Operator(NotEqual)),
        ("~=", Operator(NotEqual)),
        ("<>", Operator(NotEqual)),
        ("≠", Operator(NotEqual)),
        ("<", Operator(Less)),
        (">", Operator(Greater)),
        ("&&", Operator(And)),
        ("&", Operator(And)),
        ("∨", Operator(Or)),
        ("(", Open(Bracket::Round)),
        (")", Close(Bracket::Round)),
        ("[", Open(Bracket::Square)),
        ("]", Close(Bracket::Square)),
        ("{", Open(Bracket::Curly)),
        ("}", Close(Bracket::Curly)),
        ("⌊", Open(Bracket::Of(Unary::Floor))),
        ("⌋", Close(Bracket::Of(Unary::Floor))),
        ("⌈", Open(Bracket::Of(Unary::Ceil))),
        ("⌉", Close(Bracket::Of(Unary::Ceil))),
        ("|", Kind::Bar),
        ("√", Kind::Radical(Unary::Sqrt)),
        ("∛", Kind::Radical(Unary::Cbrt)),
        ("!", Kind::Not),
        ("~", Kind::Not),
        ("°", Kind::Degree),
        (",", Kind::Comma),
        ("_", Kind::Underscore),
        ("=", Kind::Equals),
        ("?", Kind::Question),
        (":", Kind::Colon),
    ]
};

pub(super) struct Lexer<'a> {
    chars: Vec<char>,
    /// One for each character, and one for the end.
    spans: &'a [Span],
    /// The names of the measured data.
    pub data: &'a [(&'a str, Lookup)],
    pub at: usize,
    pub tokens: Vec<Token>,
    /// The text has a backslash, so `~` is a space.
    pub latex: bool,
    /// How many of LaTeX's `cases` have begun and not ended.
    pub open_cases: usize,
}

/// The tokens, of which the last is `End`.
pub(super) fn tokens(
    chars: &[char],
    spans: &[Span],
    data: &[(&str, Lookup)],
) -> Result<Vec<Token>> {
    let latex = chars.contains(&'\\');
    let mut lexer = Lexer {
        chars: chars.to_vec(),
        spans,
        data,
        at: 0,
        tokens: Vec::new(),
        latex,
        open_cases: 0,
    };
    while lexer.at < chars.len() {
        lexer.token()?;
    }
    lexer.tokens.push(Token { kind: Kind::End, span: spans[chars.len()].clone() });
    Ok(lexer.tokens)
}

// These are called from many places, and not inlining them keeps the page's download small.
impl Lexer<'_> {
    /// The character `ahead` of the next one, or NUL past the end.
    pub fn peek(&self, ahead: usize) -> char {
        self.chars.get(self.at + ahead).copied().unwrap_or('\0')
    }

    /// The character that was last read.
    pub fn previous(&self) -> char {
        self.chars[self.at - 1]
    }

    #[inline(never)]
    pub fn sees(&self, text: &str) -> bool {
        text.chars().enumerate().all(|(ahead, c)| self.peek(ahead) == c)
    }

    #[inline(never)]
    pub fn eat(&mut self, text: &str) -> bool {
        let seen = self.sees(text);
        self.at += if seen { text.chars().count() } else { 0 };
        seen
    }

    /// As `eat`, but blanks may come before any character.
    #[inline(never)]
    pub fn eat_spaced(&mut self, text: &str) -> bool {
        let start = self.at;
        let seen = text.chars().all(|c| {
            while self.peek(0) == ' ' {
                self.at += 1;
            }
            self.at += 1;
            self.chars.get(self.at - 1) == Some(&c)
        });
        self.at = if seen { self.at } else { start };
        seen
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let taken: String = self.chars[self.at..].iter().take_while(|&&c| wanted(c)).collect();
        self.at += taken.chars().count();
        taken
    }

    /// Blanks the bracket that closes the group just entered, and gives its position.
    pub fn erase_closing(&mut self, open: char, close: char) -> Option<usize> {
        let mut depth = 1;
        let at = (self.at..self.chars.len()).find(|&at| {
            depth += i32::from(self.chars[at] == open) - i32::from(self.chars[at] == close);
            depth == 0
        })?;
        self.chars[at] = ' ';
        Some(at)
    }

    /// The typed bytes of the characters from `start` up to the next one.
    #[inline(never)]
    pub fn since(&self, start: usize) -> Span {
        self.spans[start].start..self.spans[self.at.max(start + 1) - 1].end
    }

    #[inline(never)]
    pub fn push(&mut self, kind: Kind, start: usize) {
        self.tokens.push(Token { kind, span: self.since(start) });
    }

    fn token(&mut self) -> Result<()> {
        let (start, c) = (self.at, self.peek(0));
        if c == ' ' || (c == '~' && self.latex) || (c == '$' && self.open_cases > 0) {
            self.at += 1;
        } else if c.is_ascii_digit() || (c == '.' && self.peek(1).is_ascii_digit()) {
            self.number()?;
        } else if is_letter(c) {
            self.word()?;
        } else if self.eat("\\") {
            self.command(start)?;
        } else if self.sees("... ") {
            // MATLAB's mark of a continued line.
            self.at += 3;
        } else if self.eat("{,}") || self.ends_a_case() {
            self.push(Kind::Comma, start);
        } else if let Some(&(_, kind)) = SIGNS.iter().find(|(sign, _)| self.eat(sign)) {
            self.push(kind, start);
        } else {
            return refuse(stray(c), self.since(start));
        }
        Ok(())
    }

    /// Eats a full stop or a semicolon that stands for the comma after a case.
    fn ends_a_case(&mut self) -> bool {
        let mut rest = (1..).map(|ahead| self.peek(ahead)).filter(|&c| c != ' ' && c != '$');
        self.open_cases > 0 && rest.next() == Some('\\') && (self.eat(".") || self.eat(";"))
    }
}

/// Latin and Greek letters, but for Δ and Σ, which are operators.
pub(super) fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || (matches!(c, 'α'..='ω' | 'Α'..='Ω') && !"ΔΣ\u{3a2}".contains(c))
}
