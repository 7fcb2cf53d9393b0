//! What to say when the grammar cannot go on.

use super::lexer::{Bracket, Kind};
use super::parser::Parser;
use super::span::{Result, refuse};
use crate::node::{Id, Unary};

impl Parser<'_> {
    /// Refuses what stands where the `partner` of the bracket at `open` should.
    pub fn unclosed(&self, open: usize, partner: Kind) -> Result<()> {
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

    /// Refuses the token `at`, where an operand should be.
    pub fn missing_operand(&mut self, at: usize) -> Result<Id> {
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
            Kind::Comma => "a comma only separates the arguments of a known function, like `max`",
            Kind::Equals => "type only the right-hand side, or `==` to compare",
            Kind::Not => "there is no factorial, so write the number out",
            Kind::Underscore => "a subscript follows a letter at once, as in `q_0`",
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
            if part.find('.') == Some(3) {
                let message =
                    format!("this comma seems to separate thousands; write `{whole}{part}`");
                return refuse(message, self.span(at));
            }
            let mut message = format!("this looks like a decimal comma; write `{whole}.{part}`");
            if part.len() == 3 && whole != "0" {
                message += &format!(", or `{whole}{part}` if it separates thousands");
            }
            return refuse(message, self.span(at));
        }
        Ok(())
    }
}
