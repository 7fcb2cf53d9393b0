//! Operands: numbers, symbols and what stands in brackets. And what to say when one is amiss.

use super::lexer::{Bracket, Kind};
use super::parser::{Inside, Parser};
use super::{Result, refuse};
use crate::formula::node::{Binary, Id, Symbol, Unary};

impl Parser<'_> {
    pub fn operand(&mut self) -> Result<Id> {
        let (start, kind) = (self.at, self.peek());
        self.at += 1;
        let value = match kind {
            Kind::Number(value) => self.graph.number(value),
            Kind::Symbol(symbol) => self.graph.symbol(symbol),
            Kind::Open(_) | Kind::Bar => self.group(start)?,
            Kind::Function(function) => self.call(function, start)?,
            Kind::Radical(op) => self.radical(op)?,
            Kind::Root => self.root()?,
            Kind::Fraction => {
                let (above, below) = (self.latex_argument()?, self.latex_argument()?);
                self.graph.binary(Binary::Div, above, below)
            }
            Kind::BeginCases => self.latex_cases(start)?,
            _ => return self.missing_operand(start),
        };
        if !self.eat(Kind::Degree) {
            return Ok(value);
        }
        let pi = self.graph.symbol(Symbol::Pi);
        let product = self.graph.binary(Binary::Mul, value, pi);
        Ok(self.graph.with_number(Binary::Div, product, 180.0))
    }

    /// What follows the bracket or bar at `open`.
    fn group(&mut self, open: usize) -> Result<Id> {
        let (inside, function) = match self.kind(open) {
            Kind::Bar => (Inside::Bars, Some(Unary::Abs)),
            Kind::Open(Bracket::Of(op)) => (Inside::Brackets, Some(op)),
            _ => (Inside::Brackets, None),
        };
        let value = self.nested(inside, Self::expression)?;
        self.close(open)?;
        Ok(function.map_or(value, |op| self.graph.unary(op, value)))
    }

    /// Reads the partner of the bracket or bar at `open`.
    pub fn close(&mut self, open: usize) -> Result<()> {
        let partner = match self.kind(open) {
            Kind::Open(bracket) => Kind::Close(bracket),
            other => other,
        };
        if self.eat(partner) {
            return Ok(());
        }
        let wanted = match partner {
            Kind::Close(Bracket::Round) => ")",
            Kind::Close(Bracket::Square) => "]",
            Kind::Close(Bracket::Curly) => "}",
            Kind::Close(Bracket::Of(Unary::Floor)) => "⌋",
            Kind::Close(Bracket::Of(Unary::Ceil)) => "⌉",
            Kind::Close(_) => "\\right|",
            _ => "|",
        };
        let (opening, found) = (self.typed(open), self.typed(self.at));
        match self.peek() {
            Kind::Close(_) if partner != Kind::Bar => refuse(
                format!("`{found}` does not close the bracket `{opening}`; write `{wanted}`"),
                self.span(self.at),
            ),
            Kind::End | Kind::Close(_) => refuse(
                format!("this bracket `{opening}` is never closed; add `{wanted}`"),
                self.span(open),
            ),
            _ => self.unexpected(),
        }
    }

    /// Without its bar, `√` covers one number or letter, with its power.
    fn radical(&mut self, op: Unary) -> Result<Id> {
        let start = self.at - 1;
        let radicand = if let Kind::Open(_) = self.peek() {
            self.operand()?
        } else {
            let radicand = self.nested(self.inside, Self::power)?;
            if self.could_extend(radicand) {
                let message = "the end of this root is ambiguous; write `√(2x)` or `√(2) x`";
                return refuse(message, self.span(start).start..self.span(self.at).end);
            }
            radicand
        };
        Ok(self.graph.unary(op, radicand))
    }

    /// `\sqrt{a}` or `\sqrt[n]{a}`.
    fn root(&mut self) -> Result<Id> {
        let indexed = self.peek() == Kind::Open(Bracket::Square);
        let index = if indexed { self.operand()? } else { self.graph.number(2.0) };
        let radicand = self.latex_argument()?;
        Ok(match self.graph[index].as_number() {
            Some(2.0) => self.graph.unary(Unary::Sqrt, radicand),
            Some(3.0) => self.graph.unary(Unary::Cbrt, radicand),
            _ => {
                let one = self.graph.number(1.0);
                let exponent = self.graph.binary(Binary::Div, one, index);
                self.graph.binary(Binary::Pow, radicand, exponent)
            }
        })
    }

    /// One operand, which counts as one level whether or not it has brackets.
    pub fn latex_argument(&mut self) -> Result<Id> {
        match self.peek() {
            Kind::Open(_) => self.operand(),
            _ => self.nested(self.inside, Self::operand),
        }
    }

    fn missing_operand(&mut self, at: usize) -> Result<Id> {
        self.at = at;
        let found = self.typed(at);
        let previous = at.checked_sub(1).map(|before| (self.kind(before), self.typed(before)));
        let (message, at) = match (previous, self.peek()) {
            (None, Kind::End) => {
                ("the formula is empty; type one, such as `0` or `x y`".into(), at)
            }
            (Some((Kind::Open(_), open)), Kind::End) => {
                (format!("this bracket `{open}` is never closed; add a value and close it"), at - 1)
            }
            (Some((_, last)), Kind::End | Kind::Close(_)) => {
                (format!("a value is missing after `{last}`; add one"), at - 1)
            }
            (_, Kind::Operator(_) | Kind::FloorDivide) => {
                (format!("the operator `{found}` has no value before it; add one or remove it"), at)
            }
            (None, Kind::Close(_)) => return self.unexpected(),
            _ => (format!("a value is missing before `{found}`; add one or remove it"), at),
        };
        refuse(message, self.span(at))
    }

    /// Refuses a token that follows a complete expression.
    pub fn unexpected<T>(&self) -> Result<T> {
        self.refuse_decimal_comma(self.at)?;
        let found = self.typed(self.at);
        let mend = match self.peek() {
            Kind::Close(_) => "it closes no bracket, so remove it or open one",
            Kind::Comma => "a comma only separates the arguments of a function, as in `max(x, y)`",
            Kind::Equals => "type only the right-hand side, or `==` to compare",
            Kind::Not => "there is no factorial, so write the number out",
            Kind::Underscore => "only `x_1`, `x_2` and `log_b` take a subscript",
            Kind::Colon => "write `/` to divide",
            Kind::End => "something is missing at the end",
            _ => "remove it",
        };
        refuse(format!("`{found}` is out of place; {mend}"), self.span(self.at))
    }

    /// Refuses the token `at` if it is a comma between digits.
    pub fn refuse_decimal_comma(&self, at: usize) -> Result<()> {
        let is_number = |at| matches!(self.kind(at), Kind::Number(_));
        let between_digits = self.touches(at) && is_number(at - 1) && is_number(at + 1);
        if self.kind(at) == Kind::Comma && between_digits && self.touches(at + 1) {
            let (whole, part) = (self.typed(at - 1), self.typed(at + 1));
            let mut message = format!("this looks like a decimal comma; write `{whole}.{part}`");
            if part.len() == 3 && whole != "0" {
                message += &format!(", or `{whole}{part}` if it separates thousands");
            }
            return refuse(message, self.span(at));
        }
        Ok(())
    }
}
