//! Operands: numbers, symbols and what stands in brackets.

use super::lexer::{Bracket, Kind};
use super::names::Function;
use super::parser::{Inside, Parser};
use super::span::{Result, refuse};
use crate::node::{Binary, Id, Symbol, Unary};

impl Parser<'_> {
    pub fn operand(&mut self) -> Result<Id> {
        let (start, kind) = (self.at, self.peek());
        self.at += 1;
        let value = match kind {
            Kind::Number(value) => self.graph.number(value),
            Kind::Symbol(symbol) => self.graph.symbol(symbol),
            Kind::Open(_) | Kind::Bar => self.group(start)?,
            Kind::Function(function) => self.call(function, start)?,
            Kind::Operator(op @ (Binary::And | Binary::Or)) if self.opens_list(self.at) => {
                self.call(Function::Binary(op), start)?
            }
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
        if self.eat(partner) { Ok(()) } else { self.unclosed(open, partner) }
    }

    /// Without its bar, `√` covers one number or letter, with its power.
    fn radical(&mut self, op: Unary) -> Result<Id> {
        let start = self.at - 1;
        let radicand = if let Kind::Open(_) = self.peek() {
            self.operand()?
        } else {
            let radicand = self.nested(self.inside, Self::power)?;
            if self.could_extend(radicand) || self.has_lost_its_bar(radicand) {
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
        self.root_of(radicand, index)
    }

    /// One operand, which counts as one level whether or not it has brackets.
    pub fn latex_argument(&mut self) -> Result<Id> {
        match self.peek() {
            Kind::Open(_) => self.operand(),
            _ => self.nested(self.inside, Self::operand),
        }
    }
}
