//! Products, written or implied, and powers.

use super::lexer::Kind;
use super::names::Function;
use super::parser::{Inside, Parser};
use super::{Result, refuse};
use crate::formula::node::{Binary, Id, Node, Symbol, Unary};

impl Parser<'_> {
    pub fn product(&mut self) -> Result<Id> {
        let mut left = self.power()?;
        loop {
            let kind = self.peek();
            let op = match kind {
                Kind::Operator(op @ (Binary::Mul | Binary::Div | Binary::Mod)) => op,
                Kind::FloorDivide => Binary::Div,
                Kind::Function(Function::Binary(Binary::Mod)) if !self.opens_list(self.at + 1) => {
                    Binary::Mod
                }
                _ if self.sees_factor() => {
                    let right = self.implicit_factor()?;
                    left = self.graph.binary(Binary::Mul, left, right);
                    continue;
                }
                _ => return Ok(left),
            };
            self.at += 1;
            let right = self.power()?;
            left = self.graph.binary(op, left, right);
            if kind == Kind::FloorDivide {
                left = self.graph.unary(Unary::Floor, left);
            }
        }
    }

    /// Whether another factor follows with no sign before it.
    pub fn sees_factor(&self) -> bool {
        match self.peek() {
            // `2 if(c, a, b)` is a product, and `2 if (c) else b` is not.
            Kind::Function(Function::If) => self.opens_list(self.at + 1),
            Kind::Number(_) | Kind::Symbol(_) | Kind::Function(_) | Kind::Open(_) => true,
            Kind::Radical(_) | Kind::Root | Kind::Fraction | Kind::BeginCases => true,
            Kind::Bar => self.inside != Inside::Bars && self.or_sign().is_none(),
            _ => false,
        }
    }

    /// Whether the token `at` is a bracket with a comma of its own.
    pub fn opens_list(&self, at: usize) -> bool {
        let mut depth = 0;
        for token in &self.tokens[at..] {
            match token.kind {
                Kind::Open(_) => depth += 1,
                Kind::Close(_) => depth -= 1,
                Kind::Comma if depth == 1 => return true,
                _ => {}
            }
            if depth <= 0 {
                break;
            }
        }
        false
    }

    pub fn implicit_factor(&mut self) -> Result<Id> {
        let next = self.kind(self.at + 1);
        match self.peek() {
            // Text copied from a PDF loses its superscripts: `(x + 1) 2` may have been a square.
            Kind::Number(_) if next != Kind::Operator(Binary::Pow) || self.follows_number() => {
                refuse(
                    "an operator is missing before this number; write `*` or `^`, or close the gap",
                    self.span(self.at),
                )
            }
            Kind::Number(10.0) if self.kind(self.at - 1) == Kind::Symbol(Symbol::X) => refuse(
                "this `x` may be a times sign; write `*` in its place, or after it",
                self.span(self.at - 1),
            ),
            Kind::Fraction if self.is_mixed_number() => refuse(
                "this may be a mixed number; write `+` or `*` before the fraction",
                self.span(self.at),
            ),
            // `|2|x| - 1|` would be read as |2| x |-1|.
            Kind::Bar
                if matches!(next, Kind::Operator(Binary::Add | Binary::Sub))
                    && self.tokens[..self.at].iter().any(|token| token.kind == Kind::Bar) =>
            {
                refuse("these bars pair up in two ways; write `abs(…)`", self.span(self.at))
            }
            _ => self.power(),
        }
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

    /// Signs and powers, which group to the right: `-a^-b^c` is `-(a^(-(b^c)))`.
    pub fn power(&mut self) -> Result<Id> {
        let mut tower = Vec::new();
        loop {
            let start = self.at;
            while let Kind::Operator(Binary::Add | Binary::Sub) | Kind::Not = self.peek() {
                self.at += 1;
            }
            tower.push((start..self.at, self.operand()?));
            if !self.eat(Kind::Operator(Binary::Pow)) {
                break;
            }
        }
        if let [(_, base), (signs, exponent)] = &tower[..]
            && self.graph[*base] == Node::Symbol(Symbol::E)
            && matches!(self.kind(signs.end), Kind::Number(_) | Kind::Symbol(_))
            && self.could_extend(*exponent)
        {
            let message = "the end of this exponent is ambiguous; write `e^(2x)` or `e^2 * x`";
            return refuse(message, self.span(signs.start).start..self.span(self.at).end);
        }
        let mut value = None;
        for (signs, base) in tower.into_iter().rev() {
            let power = value.map_or(base, |above| self.graph.binary(Binary::Pow, base, above));
            value = Some(signs.rev().fold(power, |a, at| match self.kind(at) {
                Kind::Operator(Binary::Sub) => self.graph.unary(Unary::Neg, a),
                Kind::Not => self.graph.with_number(Binary::Equal, a, 0.0),
                _ => a,
            }));
        }
        Ok(value.unwrap_or_default())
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
