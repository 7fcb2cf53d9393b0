//! A function and its arguments as nodes.

use super::lexer::{Bracket, Kind};
use super::names::{Function, name_of};
use super::parser::Parser;
use super::{Result, refuse};
use crate::formula::node::{Binary, Id, Node, Symbol, Unary};

impl Parser<'_> {
    /// `name` is the token of the function's name, and `open` the first of its arguments.
    pub fn apply(
        &mut self,
        function: Function,
        all: &[Id],
        name: usize,
        open: usize,
    ) -> Result<Id> {
        let mathematica = self.kind(open) == Kind::Open(Bracket::Square);
        let python = self.before(name).ends_with('.');
        let lower_case = self.typed(name).starts_with(|c: char| !c.is_uppercase());
        let graph = &mut self.graph;
        Ok(match (function, all) {
            (Function::Unary(op), &[a]) => graph.unary(op, a),
            (Function::Unary(Unary::Atan), &[x, y]) if mathematica && !lower_case => {
                graph.binary(Binary::Atan2, y, x)
            }
            (Function::Unary(Unary::Atan), &[y, x]) if !mathematica && lower_case => {
                graph.binary(Binary::Atan2, y, x)
            }
            (Function::Unary(Unary::Log), &[base, a]) if mathematica => self.logarithm(a, base),
            (Function::Unary(Unary::Log), &[a, base]) if python => self.logarithm(a, base),
            (Function::Unary(Unary::Heaviside), &[a, at_zero]) => {
                let is_zero = graph.with_number(Binary::Equal, a, 0.0);
                let step = graph.unary(Unary::Heaviside, a);
                graph.insert(Node::If(is_zero, at_zero, step))
            }
            (Function::Binary(op), &[a, b]) => graph.binary(op, a, b),
            (Function::Binary(op @ (Binary::Min | Binary::Max)), &[first, _, ..]) => {
                all[1..].iter().fold(first, |a, &b| graph.binary(op, a, b))
            }
            (Function::If, &[c, a, b]) => graph.insert(Node::If(c, a, b)),
            (Function::Hypot, &[a, b]) => {
                let [aa, bb] = [a, b].map(|side| graph.power(side, 2.0));
                let sum = graph.binary(Binary::Add, aa, bb);
                graph.unary(Unary::Sqrt, sum)
            }
            (Function::Clip, &[a, low, high]) => {
                let raised = graph.binary(Binary::Max, a, low);
                graph.binary(Binary::Min, raised, high)
            }
            (Function::Square, &[a]) => graph.power(a, 2.0),
            (Function::OfPi(op), &[a]) => {
                let pi = graph.symbol(Symbol::Pi);
                let angle = graph.binary(Binary::Mul, pi, a);
                graph.unary(op, angle)
            }
            (Function::Filled(value), &[_]) => graph.number(value.into()),
            (Function::Expm1, &[a]) => {
                let exp = graph.unary(Unary::Exp, a);
                graph.with_number(Binary::Sub, exp, 1.0)
            }
            (Function::Log1p, &[a]) => {
                let sum = graph.with_number(Binary::Add, a, 1.0);
                graph.unary(Unary::Log, sum)
            }
            (Function::UnitStep, &[a]) => graph.with_number(Binary::GreaterEqual, a, 0.0),
            (Function::Identity, &[a]) => a,
            _ => return self.wrong_count(function, all.len(), name),
        })
    }

    pub fn logarithm(&mut self, a: Id, base: Id) -> Id {
        match self.graph[base] {
            Node::Symbol(Symbol::E) => self.graph.unary(Unary::Log, a),
            _ if self.graph.is(base, 2.0) => self.graph.unary(Unary::Log2, a),
            _ if self.graph.is(base, 10.0) => self.graph.unary(Unary::Log10, a),
            _ => {
                let [above, below] = [a, base].map(|v| self.graph.unary(Unary::Log, v));
                self.graph.binary(Binary::Div, above, below)
            }
        }
    }

    fn wrong_count(&self, function: Function, count: usize, name: usize) -> Result<Id> {
        let (wanted, example) = match function {
            Function::If => (3, "(x > 0, a, b)"),
            Function::Clip => (3, "(x, low, high)"),
            Function::Binary(Binary::Atan2) => (2, "(y, x)"),
            Function::Binary(_) | Function::Hypot => (2, "(a, b)"),
            _ => (1, "(x)"),
        };
        if count > wanted {
            (name..self.at).try_for_each(|at| self.refuse_decimal_comma(at))?;
        }
        let known = name_of(function);
        let message = match (function, count) {
            (Function::Unary(Unary::Log), 2) => {
                "programs differ on which argument is the base; write `log(x)/log(b)`".into()
            }
            (Function::Unary(Unary::Atan), 2) => {
                "programs differ on the order of these arguments; write `atan2(y, x)`".into()
            }
            _ => {
                let wanted = ["one argument", "two arguments", "three arguments"][wanted - 1];
                format!("`{known}` takes {wanted}, not {count}; write `{known}{example}`")
            }
        };
        refuse(message, self.span(name).start..self.span(self.at - 1).end)
    }
}
