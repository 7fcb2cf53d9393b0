//! Names that are no fixed words: those of measured data, and Bessel functions with their order.

use super::lexer::{Bracket, Kind, Lexer, is_letter};
use super::lists::items;
use super::names::{self, Function};
use super::words::keyword;
use crate::bessel::Bessel;
use crate::node::Symbol;

/// Words that a boundary condition reads before its formulas.
const OF_CONDITIONS: &str = "du dn dudn u_n insulated adiabatic symmetry absorbing";
const LONGEST_DATA_NAME: usize = 30;

fn continues_a_name(c: char) -> bool {
    is_letter(c) || c.is_ascii_digit() || c == '_'
}

/// Whether this is one word, which has no meaning yet in a formula or a condition.
pub(crate) fn can_name_data(name: &str) -> bool {
    let is_free = |symbol| matches!(symbol, Symbol::Letter(own) if own != 't' && own != 'u');
    name.starts_with(is_letter)
        && name.chars().all(continues_a_name)
        && name.chars().count() <= LONGEST_DATA_NAME
        && names::symbol(name).is_none_or(is_free)
        && names::function(name).is_none()
        && keyword(name).is_none()
        && !items(OF_CONDITIONS, b' ').any(|word| word.eq_ignore_ascii_case(name))
        && !name.split(|c| !is_letter(c)).any(|part| part.eq_ignore_ascii_case("flux"))
}

impl Lexer<'_> {
    /// Reads the name of some measured data, if one comes next. Without brackets, `q` stands for
    /// `q(x, y)`, or for `q(t)` if it is a series.
    pub fn measured_data(&mut self) -> bool {
        let start = self.at;
        let word = self.take_while(continues_a_name);
        let Some(&(_, lookup)) = self.data.iter().find(|known| known.0 == word) else {
            self.at = start;
            return false;
        };
        self.push(Kind::Function(Function::Lookup(lookup)), start);
        if !self.is_called(0) {
            let [x, y, t] = [Symbol::X, Symbol::Y, Symbol::Letter('t'.into())].map(Kind::Symbol);
            let arguments: &[Kind] = if lookup.is_series { &[t] } else { &[x, Kind::Comma, y] };
            self.push(Kind::Open(Bracket::Round), start);
            arguments.iter().for_each(|&kind| self.push(kind, start));
            self.push(Kind::Close(Bracket::Round), start);
        }
        true
    }

    /// Reads `J0`, `K_1` or `Y_{2}` before a bracket, if that comes next. SciPy writes them in lower
    /// case, where `k0(x + 1)` could be a product; so those count only `in_a_module`, but for `j`.
    pub fn bessel(&mut self, in_a_module: bool) -> bool {
        let (start, typed) = (self.at, self.peek(0));
        let letter = if in_a_module || typed == 'j' { typed.to_ascii_uppercase() } else { typed };
        let Some(kind) = Bessel::ALL.into_iter().find(|kind| kind.letter() == letter) else {
            return false;
        };
        self.at += 1;
        let is_braced = self.eat("_") && self.eat("{");
        let order = self.take_while(|c| c.is_ascii_digit()).parse();
        let is_closed = !is_braced || self.eat("}");
        match order.ok().filter(|_| is_closed && self.sees("(")) {
            Some(order) => self.push(Kind::Function(Function::Bessel(kind, order)), start),
            None => self.at = start,
        }
        self.at > start
    }
}
