//! Numerals: `2.5e-3`, Python's `1_000`, Mathematica's `2*^-3`, and LaTeX's single digits.

use super::lexer::{Bracket, Kind, Lexer};
use super::span::{Result, refuse};
use crate::node::Binary;

impl Lexer<'_> {
    pub fn number(&mut self) -> Result<()> {
        let start = self.at;
        if self.wants_one_digit() {
            let value = self.peek(0).to_digit(10).unwrap_or(0);
            self.at += 1;
            self.push(Kind::Number(value.into()), start);
            return Ok(());
        }
        let mut text = self.take_while(|c| c.is_ascii_digit());
        // Python's `1_000`, but not the subscript of `x^2_1`.
        while (1..=3).all(|ahead| self.peek(ahead).is_ascii_digit()) && self.eat("_") {
            text += &self.take_while(|c| c.is_ascii_digit());
        }
        if self.eat(".") {
            text = text + "." + &self.take_while(|c| c.is_ascii_digit());
        }
        // Mathematica's mark of precision.
        if self.eat("`") {
            self.take_while(|c| c.is_ascii_digit() || c == '.');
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
