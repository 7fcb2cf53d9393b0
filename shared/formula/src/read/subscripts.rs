//! Parameters with a subscript: `q_0`, `T_{inf}`, `eps0`.

use super::lexer::{Kind, Lexer, Token};
use super::lists::items;
use super::span::{Result, refuse};
use crate::name::{MAX_SUBSCRIPT, Name};
use crate::node::Symbol;

/// What may dress a subscript in LaTeX.
const FONTS: &str = r"\text{ \mathrm{ \textrm{ \mathit{";
/// With a number for a subscript and a bracket behind, these are Legendre's, Hankel's and the like.
const SPECIAL_FUNCTIONS: &str = "JYIKPHj";
/// What follows a function, and hardly a factor.
const ARGUMENTS: &str = "(x) (y) (r) (x,";

impl Lexer<'_> {
    /// Makes a parameter of the last token, if it is a symbol and a subscript follows.
    pub fn subscript(&mut self, start: usize, letter: char) -> Result<bool> {
        let end = self.at;
        let text = if self.eat("_") { self.lowered(start)? } else { self.counted(letter) };
        if text.is_empty() {
            self.at = end;
            return Ok(false);
        }
        let Some(name) = Name::subscripted(letter, &text) else {
            let message = format!("a subscript has at most {MAX_SUBSCRIPT} characters; shorten it");
            return refuse(message, self.since(start));
        };
        let is_number = text.bytes().all(|byte| byte.is_ascii_digit());
        let is_called = is_number && SPECIAL_FUNCTIONS.contains(letter) && self.sees("(")
            || items(ARGUMENTS, b' ').any(|arguments| self.sees(arguments));
        let message = match letter {
            'M' if text == "PI" => "write `*` before `M_PI`, or write `pi`".into(),
            _ if is_called => format!(
                "the function `{letter}{text}` is not known; write it out, or put `*` after a \
                 parameter"
            ),
            'u' if text.chars().all(|c| "xynrt".contains(c)) => {
                format!("`{name}` is a derivative of u; write it out, or name the parameter anew")
            }
            // Beside the coordinates x₁ and x₂, these would be taken for the like.
            'x' | 'y' if is_number && text != "0" => format!(
                "`{name}` looks like a coordinate; write `x` and `y`, and name a point as in `x_a`"
            ),
            _ => {
                let from = self.tokens.pop().map_or(0, |token| token.span.start);
                let span = from..self.since(start).end;
                self.tokens.push(Token { kind: Kind::Symbol(Symbol::Letter(name)), span });
                return Ok(true);
            }
        };
        refuse(message, self.since(start))
    }

    /// What follows an underscore.
    fn lowered(&mut self, start: usize) -> Result<String> {
        let mut depth = usize::from(self.eat("{"));
        depth += usize::from(items(FONTS, b' ').any(|font| self.eat(font)));
        self.eat("\\rm ");
        let text = match self.peek(0) {
            _ if self.eat("∞") || self.eat("\\infty") => "inf".into(),
            '0'..='9' if depth == 0 => self.take_while(|c| c.is_ascii_digit()),
            _ => self.take_while(|c| c.is_ascii_alphanumeric()),
        };
        if text.is_empty() || !(0..depth).all(|_| self.eat_spaced("}")) {
            let message = "a subscript is letters and digits, as in `q_0` or `T_inf`";
            return refuse(message, self.since(start));
        }
        Ok(text)
    }

    /// A digit with no underscore. `k2` may be a power that has lost its caret, unless `k1` or `k0`
    /// is there too; and so may `y1`, which nobody means for a parameter.
    fn counted(&mut self, letter: char) -> String {
        let (digit, next) = (self.peek(0), self.peek(1));
        let goes_on = next.is_ascii_digit() || next == '.' && self.peek(2).is_ascii_digit();
        let is_meant = match digit {
            _ if goes_on => false,
            '0' => true,
            '1'..='9' if "xyrθe".contains(letter) => false,
            '1' => true,
            '2'..='9' => self.has_numbered(letter),
            _ => false,
        };
        self.at += usize::from(is_meant);
        is_meant.then_some(digit).into_iter().collect()
    }

    /// Whether the letter has a subscript earlier on, or a 0 or a 1 behind it anywhere.
    fn has_numbered(&self, letter: char) -> bool {
        let is_one = |token: &Token| {
            matches!(token.kind, Kind::Symbol(Symbol::Letter(name))
                if name.letter() == letter && name != letter)
        };
        let ahead = (0..).map(|k| [self.peek(k), self.peek(k + 1)]);
        self.tokens.iter().any(is_one)
            || ahead
                .take_while(|pair| pair[0] != '\0')
                .any(|p| p[0] == letter && "01".contains(p[1]))
    }
}

/// Refuses `x0` beside `x1`, where programs that count from zero mean x and y.
pub(super) fn check_counting(text: &str, tokens: &[Token]) -> Result<()> {
    let is_nought = |token: &&Token| {
        matches!(token.kind, Kind::Symbol(Symbol::Letter(name))
            if name.letter().eq_ignore_ascii_case(&'x') && name.subscript() == "0")
    };
    let is_first = |token: &Token| {
        token.kind == Kind::Symbol(Symbol::X) && text[token.span.clone()].contains(['1', '₁'])
    };
    match tokens.iter().find(is_nought).filter(|_| tokens.iter().any(is_first)) {
        Some(token) => refuse(
            "`x0` beside `x1` is ambiguous; write `x` and `y` for the coordinates",
            token.span.clone(),
        ),
        None => Ok(()),
    }
}
