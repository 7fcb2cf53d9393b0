//! Text that the grammar could read, but that may well have meant something else.
//!
//! Much of it comes from PDFs, whose superscripts and root bars do not survive copying.

use std::ops::Range;

use super::lexer::{Bracket, Kind};
use super::parser::Parser;
use super::span::{Result, refuse};
use crate::node::{Binary, Id, Node, Symbol};

const MINUS: Kind = Kind::Operator(Binary::Sub);
const POWER: Kind = Kind::Operator(Binary::Pow);

impl Parser<'_> {
    /// Refuses what a few tokens in a row show to be damaged.
    pub fn doubt_tokens(&self) -> Result<()> {
        let spelt = |name: &str| (0..self.tokens.len()).find(|&at| self.spelling(at) == name);
        // x² + y becomes `x2 + y`, which names y twice.
        if let (Some(x2), Some(_), None) = (spelt("x2"), spelt("y"), spelt("x1")) {
            return refuse(
                "`x2` is another name of y; write `y`, or `x^2` for a square",
                self.span(x2),
            );
        }
        for at in (1..self.tokens.len()).filter(|&at| self.touches(at) && self.touches(at + 1)) {
            let before = self.spelling(at.saturating_sub(2));
            // A typesetter leaves room around a minus that subtracts.
            let message = match [self.spelling(at - 1), self.spelling(at)] {
                ["e", "−"] => "this exponent may have lost its `^`; write `e^(-x)` or `e - x`",
                ["10", "−"] if matches!(before, "×" | "·" | "⋅") => {
                    "this exponent may have lost its `^`; write `10^-3` or `10 - 3`"
                }
                ["0", "·"] if matches!(self.kind(at + 1), Kind::Number(_)) => {
                    "this looks like a raised decimal point; write `.` or `*`"
                }
                _ => continue,
            };
            return refuse(message, self.span(at));
        }
        Ok(())
    }

    /// Refuses a factor, with no sign before it, that may be none.
    pub fn doubt_factor(&self) -> Result<()> {
        use Kind::{Close, End, Number, Open};
        let previous = self.kind(self.at - 1);
        let message = match [0, 1, 2, 3].map(|ahead| self.kind(self.at + ahead)) {
            [Number(10.0), POWER, ..] if previous == Kind::Symbol(Symbol::X) => {
                let message = "this `x` may be a times sign; write `*` in its place, or after it";
                return refuse(message, self.span(self.at - 1));
            }
            // `(x + 1) 2` may have been a square.
            [Number(_), next, ..]
                if self.follows_number() || (next != POWER && !self.is_source) =>
            {
                "an operator is missing before this number; write `*` or `^`, or close the gap"
            }
            [Open(Bracket::Round), Number(_), Close(_), End] if self.stands_apart() => {
                "this may be the number of the equation; remove it, or write `*` before it"
            }
            [Open(Bracket::Curly), MINUS | Number(_), ..]
                if previous == Kind::Symbol(Symbol::E) =>
            {
                "this may be an exponent; write `1e-3` or `e^{-3}`, or `*` for a product"
            }
            [Kind::Fraction, ..] if self.is_mixed_number() => {
                "this may be a mixed number; write `+` or `*` before the fraction"
            }
            // `|2|x| - 1|` would be read as |2| x |-1|.
            [Kind::Bar, Kind::Operator(Binary::Add | Binary::Sub), ..]
                if self.tokens[..self.at].iter().any(|token| token.kind == Kind::Bar) =>
            {
                "these bars pair up in two ways; write `abs(…)`"
            }
            _ => return Ok(()),
        };
        refuse(message, self.span(self.at))
    }

    /// Whether more than numbers is followed by a wide gap, or by any gap in a whole equation.
    fn stands_apart(&self) -> bool {
        let before = self.before(self.at);
        let gap = &before[before.trim_end().len()..];
        let is_wide = gap.chars().count() > 1 || gap == "\t" || before.trim_end().ends_with("quad");
        let in_equation = !gap.is_empty() && self.before(0).contains('=');
        (is_wide || in_equation) && self.tokens.iter().any(|t| matches!(t.kind, Kind::Symbol(_)))
    }

    /// `2\frac{1}{2}`, but not `x^2\frac12` or `\frac12\frac12`.
    fn is_mixed_number(&self) -> bool {
        use Kind::{Close, Number, Open};
        let parts = [1, 2, 3, 4, 5, 6].map(|ahead| self.kind(self.at + ahead));
        let back = |steps| self.kind(self.at.wrapping_sub(steps));
        let is_taken = back(2) == Kind::Operator(Binary::Pow) || back(3) == Kind::Fraction;
        let is_numeric = matches!(parts, [Number(_), Number(_), ..])
            || matches!(parts, [Open(_), Number(_), Close(_), Open(_), Number(_), Close(_)]);
        self.follows_number() && !is_taken && is_numeric
    }

    fn follows_number(&self) -> bool {
        self.at > 0 && matches!(self.kind(self.at - 1), Kind::Number(_))
    }

    /// Refuses powers whose end or grouping is unclear. Each level has its signs and its operand.
    pub fn doubt_tower(&self, tower: &[(Range<usize>, Id)]) -> Result<()> {
        match tower {
            [(_, base), (signs, exponent)]
                if self.graph[*base] == Node::Symbol(Symbol::E)
                    && matches!(self.kind(signs.end), Kind::Number(_) | Kind::Symbol(_))
                    && self.could_extend(*exponent) =>
            {
                let message = "the end of this exponent is ambiguous; write `e^(2x)` or `e^2 * x`";
                refuse(message, self.span(signs.start).start..self.span(self.at).end)
            }
            [_, (first, _), (second, _), ..]
                if [first, second]
                    .iter()
                    .all(|s| self.before(s.start).trim_end().ends_with(".^")) =>
            {
                let message =
                    "MATLAB groups powers to the left, and others to the right; add brackets";
                refuse(message, self.span(second.start - 1))
            }
            _ => Ok(()),
        }
    }

    /// Refuses `tan-1(x)`, where the function's name is the token `name`.
    pub fn doubt_inverse(&self, name: usize) -> Result<()> {
        let [minus, one, next] = [1, 2, 3].map(|ahead| self.kind(name + ahead));
        if minus == MINUS
            && one == Kind::Number(1.0)
            && matches!(next, Kind::Open(_) | Kind::Symbol(_) | Kind::Fraction)
        {
            let message =
                "this may be an inverse that has lost its `^`; write `^-1`, or add brackets";
            return refuse(message, self.span(name + 1).start..self.span(name + 2).end);
        }
        Ok(())
    }

    /// Whether `√x² + y²` is being read, and `radicand` is its `x²`.
    pub fn has_lost_its_bar(&self, radicand: Id) -> bool {
        matches!(self.graph[radicand], Node::Binary(Binary::Pow, _, n) if self.graph.is(n, 2.0))
            && matches!(self.peek(), Kind::Operator(Binary::Add | Binary::Sub))
    }

    /// Whether what comes next may have been meant as more of `factor`: `e^2x`, `e^-k(x+y)`, `√2π`.
    pub fn could_extend(&self, factor: Id) -> bool {
        self.touches(self.at)
            && match self.peek() {
                Kind::Symbol(symbol) => symbol != Symbol::E,
                Kind::Open(_) => !self.graph.facts(factor).varies,
                _ => false,
            }
    }
}
