//! Products, written or implied, and powers.

use super::lexer::Kind;
use super::names::Function;
use super::parser::{Inside, Parser};
use super::span::Result;
use crate::node::{Binary, Id, Node, Symbol, Unary};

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
        self.doubt_factor()?;
        self.power()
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
            if self.eat(Kind::Underscore) {
                let level = tower.len().saturating_sub(2);
                tower[level].1 = self.subscripted(tower[level].1)?;
            }
            if !self.eat(Kind::Operator(Binary::Pow)) {
                break;
            }
        }
        self.doubt_tower(&tower)?;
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

    /// Reads what follows `_` in `x^2_1`, `{x}_1` or the indicator `1_{x > 0}`, and gives the
    /// meaning of `base` with it.
    fn subscripted(&mut self, base: Id) -> Result<Id> {
        let mark = self.at - 1;
        let index = self.latex_argument()?;
        match (self.graph[base], self.graph[index]) {
            (Node::Symbol(Symbol::X), _) if self.graph.is(index, 1.0) => Ok(base),
            (Node::Symbol(Symbol::X), _) if self.graph.is(index, 2.0) => {
                Ok(self.graph.symbol(Symbol::Y))
            }
            (_, Node::Binary(op, ..)) if self.graph.is(base, 1.0) && op.is_condition() => Ok(index),
            _ => {
                self.at = mark;
                self.unexpected()
            }
        }
    }
}
