//! Functions given by cases: LaTeX's `cases`, and `Piecewise` of Mathematica and SymPy.

use super::lexer::{Bracket, Kind};
use super::names::Function;
use super::parser::{Inside, Parser};
use super::span::{Result, refuse};
use crate::node::{Binary, Id, Node};

const UNREADABLE: &str = "these cases cannot be read; write `if(x > 0, a, b)`";

impl Parser<'_> {
    /// Nested `if`s, from pairs of a condition and a value.
    pub fn first_that_holds(&mut self, cases: &[(Id, Id)], otherwise: Id) -> Id {
        cases.iter().rfold(otherwise, |rest, &(condition, value)| {
            self.graph.insert(Node::If(condition, value, rest))
        })
    }

    /// The cases alone. Where none holds the value is not defined.
    fn only(&mut self, mut cases: Vec<(Id, Id)>) -> Id {
        let otherwise = match cases.pop_if(|case| self.graph.is(case.0, 1.0)) {
            Some((_, value)) => value,
            None => self.graph.number(f64::NAN),
        };
        self.first_that_holds(&cases, otherwise)
    }

    /// Rows of `value & condition` after the token `begin`.
    pub fn latex_cases(&mut self, begin: usize) -> Result<Id> {
        let mut cases = Vec::new();
        loop {
            let value = self.nested(Inside::Case, Self::disjunction)?;
            self.eat(Kind::Comma);
            let separated = self.eat(Kind::Operator(Binary::And));
            self.eat(Kind::Function(Function::If));
            let condition = if self.eat(Kind::Else) {
                self.graph.number(1.0)
            } else if separated {
                self.conditions()?
            } else {
                break;
            };
            cases.push((condition, value));
            self.eat(Kind::Comma);
            let more = self.eat(Kind::NextCase);
            if self.eat(Kind::EndCases) {
                return Ok(self.only(cases));
            } else if !more {
                break;
            }
        }
        let mend = "write rows of `value & condition \\\\` and then `\\end{cases}`";
        let span = self.span(begin).start..self.span(self.at).end;
        refuse(format!("these cases cannot be read; {mend}"), span)
    }

    /// `x > 0, y > 0`, of which all must hold.
    fn conditions(&mut self) -> Result<Id> {
        let mut all = self.nested(Inside::Brackets, Self::disjunction)?;
        while self.peek() == Kind::Comma
            && !matches!(self.kind(self.at + 1), Kind::NextCase | Kind::EndCases)
        {
            let comma = self.at;
            self.at += 1;
            let next = self.nested(Inside::Brackets, Self::disjunction)?;
            if !self.is_condition(all) || !self.is_condition(next) {
                self.at = comma;
                return self.unexpected();
            }
            self.refuse_decimal_comma(comma)?;
            all = self.graph.binary(Binary::And, all, next);
        }
        Ok(all)
    }

    fn is_condition(&self, id: Id) -> bool {
        matches!(self.graph[id], Node::Binary(op, ..) if op.is_condition())
    }

    /// Mathematica's `Which[c, a, …]` and MATLAB's `piecewise(c, a, …, otherwise)`.
    fn alternating(&mut self, name: usize) -> Result<Id> {
        let all = self.arguments()?;
        let always = self.graph.number(1.0);
        let case =
            |pair: &[Id]| (if pair.len() == 2 { pair[0] } else { always }, pair[pair.len() - 1]);
        let cases: Vec<_> = all.chunks(2).map(case).collect();
        if !self.is_condition(cases[0].0) {
            return refuse(UNREADABLE, self.span(name));
        }
        Ok(self.only(cases))
    }

    /// `Piecewise[{{a, c}, …}, otherwise]` or `Piecewise((a, c), …)`.
    pub fn piecewise(&mut self, name: usize) -> Result<Id> {
        let open = self.at;
        let has_pairs = self.kind(open + 1) == Kind::Open(Bracket::Curly);
        if matches!(self.peek(), Kind::Open(_)) && !has_pairs && !self.opens_list(open + 1) {
            return self.alternating(name);
        }
        let mathematica = self.eat(Kind::Open(Bracket::Square));
        let (list, bracket) = (self.at, if mathematica { Bracket::Curly } else { Bracket::Round });
        let expect = |parser: &mut Self, kind| {
            if parser.eat(kind) { Ok(()) } else { refuse(UNREADABLE, parser.span(name)) }
        };
        expect(self, Kind::Open(bracket))?;
        let mut cases = Vec::new();
        while cases.is_empty() || self.eat(Kind::Comma) {
            let pair = self.at;
            expect(self, Kind::Open(bracket))?;
            let value = self.nested(Inside::Brackets, Self::expression)?;
            expect(self, Kind::Comma)?;
            cases.push((self.nested(Inside::Brackets, Self::expression)?, value));
            self.close(pair)?;
        }
        self.close(list)?;
        if !mathematica {
            return Ok(self.only(cases));
        }
        let otherwise = match self.eat(Kind::Comma) {
            true => self.nested(Inside::Brackets, Self::expression)?,
            false => self.graph.number(0.0),
        };
        self.close(open)?;
        Ok(self.first_that_holds(&cases, otherwise))
    }
}
