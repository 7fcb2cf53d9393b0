//! A function and its arguments as nodes.

use super::lexer::{Bracket, Kind};
use super::names::{Function, name_of};
use super::parser::Parser;
use super::span::{Result, refuse};
use crate::bessel::whole_order;
use crate::graph::Graph;
use crate::name::Name;
use crate::node::{Binary, Id, Node, Unary};

impl Parser<'_> {
    /// `name` is the token of the function's name, and `open` the first of its arguments.
    pub fn apply(
        &mut self,
        function: Function,
        all: &[Id],
        name: usize,
        open: usize,
    ) -> Result<Id> {
        use Binary::{And, Max, Min, Or};
        let mathematica = self.kind(open) == Kind::Open(Bracket::Square);
        let python = self.before(name).ends_with('.');
        let lower_case = self.typed(name).starts_with(|c: char| !c.is_ascii_uppercase());
        let graph = &mut self.graph;
        Ok(match (function, all) {
            (Function::Unary(op), &[a]) => graph.unary(op, a),
            (Function::Unary(Unary::Atan), &[x, y]) if mathematica && !lower_case => {
                graph.binary(Binary::Atan2, y, x)
            }
            (Function::Unary(Unary::Atan), &[y, x]) if !mathematica && lower_case => {
                graph.binary(Binary::Atan2, y, x)
            }
            (Function::Unary(Unary::Log), &[base, a]) if mathematica => self.logarithm(a, base)?,
            (Function::Unary(Unary::Log), &[a, base]) if python => self.logarithm(a, base)?,
            (Function::Unary(Unary::Heaviside), [_, _]) if !mathematica => {
                self.define("if(a == 0, b, heaviside(a))", all)?
            }
            (Function::Bessel(kind, order), &[x]) => {
                let order = graph.number(order.into());
                graph.binary(Binary::Bessel(kind), order, x)
            }
            (Function::Binary(Binary::Bessel(_) | Binary::BesselZero), &[order, _])
                if graph.facts(order).varies
                    || graph.facts(order).constant.is_some_and(|n| whole_order(n).is_none()) =>
            {
                let message = "the order of a Bessel function comes first, and must be a whole \
                               number up to 1000; write it as in `besselj(2, 5r)`";
                return refuse(message, self.span(name).start..self.span(self.at - 1).end);
            }
            (Function::Lookup(lookup), &[t]) if lookup.is_series => {
                graph.insert(Node::Lookup(lookup, t, t))
            }
            (Function::Lookup(lookup), &[x, y]) if !lookup.is_series => {
                graph.insert(Node::Lookup(lookup, x, y))
            }
            (Function::Binary(op), &[a, b]) => graph.binary(op, a, b),
            (Function::Binary(op @ (Min | Max | And | Or)), &[first, _, ..]) => {
                all[1..].iter().fold(first, |a, &b| graph.binary(op, a, b))
            }
            (Function::If, &[c, a, b]) => graph.insert(Node::If(c, a, b)),
            (Function::Root, &[a, order]) => self.root_of(a, order)?,
            (Function::Defined(&(_, count, formula)), _) if all.len() == count => {
                self.define(formula, all)?
            }
            _ => return self.wrong_count(function, all.len(), name),
        })
    }

    /// `formula`, with the arguments in the place of `a`, `b` and `c`.
    pub fn define(&mut self, formula: &str, arguments: &[Id]) -> Result<Id> {
        let argument =
            |_: &mut Graph, name: Name| Some(arguments[name.letter() as usize - 'a' as usize]);
        Ok(self.graph.substitute(&super::read(formula)?.nodes, argument))
    }

    pub fn logarithm(&mut self, a: Id, base: Id) -> Result<Id> {
        let formula = match self.graph.facts(base).constant {
            Some(std::f64::consts::E) => "log(a)",
            Some(2.0) => "log2(a)",
            Some(10.0) => "log10(a)",
            _ => "log(a)/log(b)",
        };
        self.define(formula, &[a, base])
    }

    pub fn root_of(&mut self, a: Id, order: Id) -> Result<Id> {
        let formula = match self.graph.facts(order).constant {
            Some(2.0) => "sqrt(a)",
            Some(3.0) => "cbrt(a)",
            Some(n) if n % 2.0 == 1.0 => "if(a < 0, -(-a)^(1/b), a^(1/b))",
            _ => "a^(1/b)",
        };
        self.define(formula, &[a, order])
    }

    fn wrong_count(&self, function: Function, count: usize, name: usize) -> Result<Id> {
        let (wanted, example) = match function {
            Function::If => (3, "(x > 0, a, b)"),
            Function::Defined((_, 3, _)) => (3, "(x, low, high)"),
            Function::Binary(Binary::Atan2) => (2, "(y, x)"),
            Function::Binary(Binary::Bessel(_)) => (2, "(n, x)"),
            Function::Binary(Binary::BesselZero) => (2, "(n, k)"),
            Function::Lookup(lookup) if lookup.is_series => (1, "(t)"),
            Function::Lookup(_) => (2, "(x, y)"),
            Function::Binary(_) | Function::Root | Function::Defined((_, 2, _)) => (2, "(a, b)"),
            _ => (1, "(x)"),
        };
        if count > wanted {
            (name..self.at).try_for_each(|at| self.refuse_decimal_comma(at))?;
        }
        let known = match function {
            Function::Bessel(..) | Function::Lookup(_) => self.typed(name),
            _ => name_of(function).into(),
        };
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
