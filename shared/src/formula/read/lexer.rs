//! Plain characters to tokens.

use super::names::Function;
use super::{Result, Span, refuse};
use crate::formula::error::visible;
use crate::formula::node::{Binary, Symbol, Unary};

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
    pub at: usize,
    pub tokens: Vec<Token>,
    /// The text has a backslash, so `~` is a space.
    latex: bool,
}

/// The tokens, of which the last is `End`.
pub(super) fn tokens(chars: &[char], spans: &[Span]) -> Result<Vec<Token>> {
    let latex = chars.contains(&'\\');
    let mut lexer = Lexer { chars: chars.to_vec(), spans, at: 0, tokens: Vec::new(), latex };
    while lexer.at < chars.len() {
        lexer.token()?;
    }
    lexer.tokens.push(Token { kind: Kind::End, span: spans[chars.len()].clone() });
    Ok(lexer.tokens)
}

impl Lexer<'_> {
    /// The character `ahead` of the next one, or NUL past the end.
    pub fn peek(&self, ahead: usize) -> char {
        self.chars.get(self.at + ahead).copied().unwrap_or('\0')
    }

    pub fn sees(&self, text: &str) -> bool {
        text.chars().enumerate().all(|(ahead, c)| self.peek(ahead) == c)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let seen = self.sees(text);
        self.at += if seen { text.chars().count() } else { 0 };
        seen
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let taken: String = self.chars[self.at..].iter().take_while(|&&c| wanted(c)).collect();
        self.at += taken.chars().count();
        taken
    }

    /// Blanks the `}` that closes the group just entered.
    pub fn erase_closing_brace(&mut self) -> bool {
        let mut depth = 1;
        let closing = self.chars[self.at..].iter_mut().find(|c| {
            depth += i32::from(**c == '{') - i32::from(**c == '}');
            depth == 0
        });
        closing.map(|c| *c = ' ').is_some()
    }

    /// The typed bytes of the characters from `start` up to the next one.
    pub fn since(&self, start: usize) -> Span {
        self.spans[start].start..self.spans[self.at.max(start + 1) - 1].end
    }

    pub fn push(&mut self, kind: Kind, start: usize) {
        self.tokens.push(Token { kind, span: self.since(start) });
    }

    fn token(&mut self) -> Result<()> {
        let (start, c) = (self.at, self.peek(0));
        if c == ' ' || (c == '~' && self.latex) {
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
        } else if self.eat("{,}") {
            self.push(Kind::Comma, start);
        } else if let Some(&(_, kind)) = SIGNS.iter().find(|(sign, _)| self.eat(sign)) {
            self.push(kind, start);
        } else {
            return refuse(stray(c), self.since(start));
        }
        Ok(())
    }

    fn number(&mut self) -> Result<()> {
        let start = self.at;
        if self.wants_one_digit() {
            self.at += 1;
            let value = self.chars[start].to_digit(10).unwrap_or(0);
            self.push(Kind::Number(value.into()), start);
            return Ok(());
        }
        let mut text = self.take_while(|c| c.is_ascii_digit());
        if self.eat(".") {
            text = text + "." + &self.take_while(|c| c.is_ascii_digit());
        }
        // `2e` and `2e-x` are products with e; `*^` is Mathematica's mark.
        let mantissa_end = self.at;
        if self.eat("e") || self.eat("E") || self.eat("*^") {
            let sign = ["-", "+"].into_iter().find(|sign| self.eat(sign)).unwrap_or("");
            match self.take_while(|c| c.is_ascii_digit()) {
                digits if digits.is_empty() => self.at = mantissa_end,
                digits => text = format!("{text}e{sign}{digits}"),
            }
        }
        match text.parse() {
            Ok(value) if f64::is_finite(value) => self.push(Kind::Number(value), start),
            _ => return refuse("this number is too large; keep below 1e308", self.since(start)),
        }
        Ok(())
    }

    /// In `\frac12`, `\frac{x}23` and `\sin^22x` a digit is a whole argument.
    fn wants_one_digit(&self) -> bool {
        if !self.latex || !self.peek(0).is_ascii_digit() {
            return false;
        }
        if let [.., name, caret] = &self.tokens[..]
            && let (Kind::Function(_), Kind::Operator(Binary::Pow)) = (name.kind, caret.kind)
        {
            return true;
        }
        let mut depth = 0;
        let previous_argument = self.tokens.iter().rposition(|token| {
            depth += i32::from(token.kind == Kind::Close(Bracket::Curly));
            depth -= i32::from(token.kind == Kind::Open(Bracket::Curly));
            depth <= 0
        });
        let is_fraction = |at: usize| self.tokens[at].kind == Kind::Fraction;
        let opens = |at: usize| self.tokens[at].kind == Kind::Open(Bracket::Curly);
        previous_argument.is_some_and(|at| {
            let inside = opens(at) && at + 1 == self.tokens.len();
            is_fraction(at) || (at > 0 && is_fraction(at - 1) && !inside)
        })
    }
}

/// Latin and Greek letters, but for Δ, Π and Σ, which are operators.
pub(super) fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || (matches!(c, 'α'..='ω' | 'Α'..='Ω') && !"ΔΠΣ\u{3a2}".contains(c))
}

pub(super) fn stray(c: char) -> String {
    let mend = match c {
        '.' => "write `*` for a product, and a digit after a decimal point",
        ';' => "separate arguments with `,`",
        '\'' | '′' | '∂' | '∇' | 'Δ' | '∆' => "write the derivative out",
        '±' | '∓' => "choose `+` or `-`",
        '‖' | '∥' => {
            "write `r` for the distance from the origin, or `|x|` for an absolute value"
        }
        '∞' => "values must be finite",
        _ => "remove it",
    };
    if visible(c) == ' ' {
        format!("the character U+{:04X} has no meaning here; {mend}", u32::from(c))
    } else {
        format!("`{c}` has no meaning here; {mend}")
    }
}
