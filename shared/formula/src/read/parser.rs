//! The parser's state, and the grammar of the operators from `if` down to sums.
//!
//! Chains of operators are read in loops. Only brackets and functions recurse, through `nested`.

use super::lexer::{Bracket, Kind, Token};
use super::names::Function;
use super::span::{Result, Span, refuse};
use crate::error::visible;
use crate::graph::Graph;
use crate::limits::MAX_DEPTH;
use crate::name::Name;
use crate::node::{Binary, Id, Node, Symbol};

pub(crate) struct Reading {
    pub nodes: Vec<Node>,
    /// Each use of a free letter.
    pub letters: Vec<(Name, Span)>,
}

pub(super) struct Parser<'a> {
    text: &'a str,
    pub tokens: &'a [Token],
    pub at: usize,
    pub graph: Graph,
    depth: usize,
    pub inside: Inside,
    /// The text is LaTeX or Mathematica, so it has lost no superscripts.
    pub is_source: bool,
}

/// The innermost construct, which decides what `|`, `&` and `=` mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Inside {
    Nothing,
    Brackets,
    Bars,
    /// The value of one of LaTeX's cases, which ends at `&`.
    Case,
}

pub(super) fn parse(text: &str, tokens: &[Token]) -> Result<Reading> {
    let is_call = |pair: &[Token]| {
        matches!([pair[0].kind, pair[1].kind], [Kind::Function(_), Kind::Open(Bracket::Square)])
            && text[pair[0].span.clone()].starts_with(|c: char| c.is_ascii_uppercase())
    };
    let is_source = text.contains('\\') || tokens.windows(2).any(is_call);
    let (graph, inside) = (Graph::default(), Inside::Nothing);
    let mut parser = Parser { text, tokens, at: 0, graph, depth: 0, inside, is_source };
    let root = parser.expression()?;
    if parser.peek() != Kind::End {
        return parser.unexpected();
    }
    parser.doubt_tokens()?;
    let letter = |token: &Token| match token.kind {
        Kind::Symbol(Symbol::Letter(letter)) => Some((letter, token.span.clone())),
        _ => None,
    };
    let letters = tokens.iter().filter_map(letter).collect();
    Ok(Reading { nodes: parser.graph.extract(root), letters })
}

// As in the lexer, what is called from many places is not inlined.
impl Parser<'_> {
    pub fn kind(&self, at: usize) -> Kind {
        self.tokens.get(at).map_or(Kind::End, |token| token.kind)
    }

    pub fn peek(&self) -> Kind {
        self.kind(self.at)
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let seen = self.peek() == kind;
        self.at += usize::from(seen);
        seen
    }

    #[inline(never)]
    pub fn span(&self, at: usize) -> Span {
        self.tokens[at.min(self.tokens.len() - 1)].span.clone()
    }

    /// A token as it was typed.
    #[inline(never)]
    pub fn spelling(&self, at: usize) -> &str {
        &self.text[self.span(at)]
    }

    /// The same, made fit for a message.
    pub fn typed(&self, at: usize) -> String {
        self.spelling(at).chars().take(40).map(visible).collect()
    }

    /// The text before a token.
    #[inline(never)]
    pub fn before(&self, at: usize) -> &str {
        &self.text[..self.span(at).start]
    }

    /// Whether the token `at` follows the one before with no space between.
    #[inline(never)]
    pub fn touches(&self, at: usize) -> bool {
        at > 0 && self.span(at - 1).end >= self.span(at).start
    }

    /// Reads one level deeper.
    pub fn nested<T>(
        &mut self,
        inside: Inside,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.depth == MAX_DEPTH {
            let message = "the formula passes the limit of 200 levels of nesting; remove brackets";
            return refuse(message, self.span(self.at - 1));
        }
        let outer = std::mem::replace(&mut self.inside, inside);
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        self.inside = outer;
        result
    }

    /// A whole expression, with Python's `a if c else b` and C's `c ? a : b`.
    pub fn expression(&mut self) -> Result<Id> {
        let mut cases = Vec::new();
        loop {
            let first = self.disjunction()?;
            let start = self.at;
            if self.eat(Kind::Function(Function::If)) {
                cases.push((self.disjunction()?, first));
                if !self.eat(Kind::Else) {
                    return refuse(
                        "this `if` has no `else`; write `if(c, a, b)`",
                        self.span(start),
                    );
                }
            } else if self.eat(Kind::Question) {
                cases.push((first, self.nested(self.inside, Self::expression)?));
                if !self.eat(Kind::Colon) {
                    return refuse("this `?` has no `:`; write `if(c, a, b)`", self.span(start));
                }
            } else {
                return Ok(self.first_that_holds(&cases, first));
            }
        }
    }

    pub fn disjunction(&mut self) -> Result<Id> {
        let mut left = self.conjunction()?;
        while let Some(length) = self.or_sign() {
            self.at += length;
            let right = self.conjunction()?;
            left = self.graph.binary(Binary::Or, left, right);
        }
        Ok(left)
    }

    /// The number of tokens in the `or` that comes next, if one does. `|` and `||` mean `or` only
    /// after a comparison.
    pub fn or_sign(&self) -> Option<usize> {
        if self.peek() != Kind::Bar || self.inside == Inside::Bars {
            return (self.peek() == Kind::Operator(Binary::Or)).then_some(1);
        }
        let compares =
            |token: &Token| matches!(token.kind, Kind::Operator(op) if op.is_condition());
        let (before, after) = (&self.tokens[..self.at], &self.tokens[self.at + 1..]);
        if !before.iter().any(compares) {
            return None;
        }
        if after[0].kind == Kind::Bar {
            return Some(1 + usize::from(self.touches(self.at + 1)));
        }
        // The bars of an absolute value hold no comparison.
        let next = after.iter().find(|token| token.kind == Kind::Bar || compares(token))?;
        compares(next).then_some(1)
    }

    fn conjunction(&mut self) -> Result<Id> {
        let mut left = self.negation()?;
        while self.inside != Inside::Case && self.eat(Kind::Operator(Binary::And)) {
            let right = self.negation()?;
            left = self.graph.binary(Binary::And, left, right);
        }
        Ok(left)
    }

    fn negation(&mut self) -> Result<Id> {
        let start = self.at;
        while self.eat(Kind::Not) {}
        let nots = start..self.at;
        // `not` negates a whole comparison. `~(x > 0) * y` negates its bracket, as an operand.
        if self.peek() == Kind::Open(Bracket::Round) && self.typed(start).len() == 1 {
            self.at = start;
            return self.comparison();
        }
        let operand = self.comparison()?;
        Ok(nots.fold(operand, |a, _| self.graph.with_number(Binary::Equal, a, 0.0)))
    }

    /// `a < b < c` is `a < b and b < c`.
    fn comparison(&mut self) -> Result<Id> {
        let mut left = self.sum()?;
        let mut chain = None;
        loop {
            let op = match self.peek() {
                Kind::Operator(Binary::And | Binary::Or) => break,
                Kind::Operator(op) if op.is_condition() => op,
                Kind::Equals if self.inside == Inside::Brackets => Binary::Equal,
                _ => break,
            };
            self.at += 1;
            let right = self.sum()?;
            let link = self.graph.binary(op, left, right);
            chain = Some(chain.map_or(link, |chain| self.graph.binary(Binary::And, chain, link)));
            left = right;
        }
        Ok(chain.unwrap_or(left))
    }

    fn sum(&mut self) -> Result<Id> {
        let mut left = self.product()?;
        while let Kind::Operator(op @ (Binary::Add | Binary::Sub)) = self.peek() {
            self.at += 1;
            let right = self.product()?;
            left = self.graph.binary(op, left, right);
        }
        Ok(left)
    }
}
