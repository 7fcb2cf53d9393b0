//! What begins with a backslash: LaTeX's commands, and Mathematica's `\[Pi]`.

use super::characters::{mend_for, stray};
use super::lexer::{Bracket, Kind, Lexer};
use super::lists::items;
use super::names;
use super::span::{Result, refuse};
use crate::node::{Binary, Symbol, Unary};

const BARS: Bracket = Bracket::Of(Unary::Abs);
/// Commands that change only the look of what follows.
const LAYOUT: &str = "big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr quad qquad \
                      displaystyle textstyle rm thinspace limits nonumber notag";
const FONTS: &str = "mathrm operatorname text textrm mathit mathsf mathop mbox mathnormal num";
/// A letter in one of these is a vector or a set, but a 1 is an indicator.
const BOLD: &str = "mathbf mathbb mathbbm boldsymbol bm vec";

impl Lexer<'_> {
    /// Reads what follows the backslash at `start`.
    pub fn command(&mut self, start: usize) -> Result<()> {
        let name = self.take_while(|c| c.is_ascii_alphabetic());
        let is_in = |names: &str| items(names, b' ').any(|known| known == name);
        let kind = match name.as_str() {
            "" => self.escape(start)?,
            "left" if self.eat_spaced("\\{\\begin{array}{") => {
                self.take_while(|c| "lcr ".contains(c));
                self.eat("}").then_some(Kind::BeginCases)
            }
            "left" | "mleft" => self.sided_bar(Kind::Open(BARS)),
            "right" | "mright" => self.sided_bar(Kind::Close(BARS)),
            _ if is_in(LAYOUT) => None,
            _ if is_in(BOLD) && self.eat("{1}") => Some(Kind::Number(1.0)),
            "chi" if self.sees("_{") => Some(Kind::Number(1.0)),
            _ if is_in(FONTS) => {
                self.take_while(|c| c == ' ' || c == '*');
                if self.eat("{") && self.erase_closing('{', '}').is_none() {
                    return refuse("this `{` is never closed; add `}`", self.since(self.at - 1));
                }
                None
            }
            "begin" if self.eat("{cases}") || self.eat("{dcases}") => Some(Kind::BeginCases),
            "end" if ["{cases}", "{dcases}", "{array}"].iter().any(|name| self.eat(name)) => {
                Some(Kind::EndCases)
            }
            name => match meaning(name) {
                Some(kind) => Some(kind),
                None => return refuse(unknown(name), self.since(start)),
            },
        };
        if let Some(kind) = kind {
            self.open_cases += usize::from(kind == Kind::BeginCases);
            self.open_cases -= usize::from(kind == Kind::EndCases && self.open_cases > 0);
            self.push(kind, start);
        }
        if let Some(Kind::Symbol(symbol @ (Symbol::Letter(_) | Symbol::Theta))) = kind
            && self.sees("_")
        {
            self.subscript(start, symbol.letter())?;
        }
        Ok(())
    }

    /// After `\left` or `\right`. Other brackets show their side themselves.
    fn sided_bar(&mut self, bar: Kind) -> Option<Kind> {
        self.take_while(|c| c == ' ');
        (!self.eat(".") && (self.eat("|") || self.eat("\\vert"))).then_some(bar)
    }

    fn escape(&mut self, start: usize) -> Result<Option<Kind>> {
        let is_space = [",", ";", ":", "!", " "].iter().any(|space| self.eat(space));
        if is_space || self.sees("{") || self.sees("}") {
            return Ok(None);
        }
        // In a program's string every backslash is doubled.
        if self.open_cases == 0 && self.sees("\\") && self.peek(1).is_ascii_alphabetic() {
            return Ok(None);
        }
        if self.eat("\\") {
            return Ok(self.line_break());
        }
        if self.eat("|") {
            return refuse(stray('‖'), self.since(start));
        }
        if self.eat("[") {
            let name = self.take_while(|c| c.is_ascii_alphabetic());
            if let Some(kind) = meaning(&name).filter(|_| self.eat("]")) {
                return Ok(Some(kind));
            }
        }
        refuse("this `\\` begins no command; remove it, or write `/` to divide", self.since(start))
    }

    /// After `\\`, which ends a case, or breaks a long formula before an operator.
    fn line_break(&mut self) -> Option<Kind> {
        let start = self.at;
        let has_length =
            self.eat("[") && !self.take_while(|c| c.is_ascii_digit() || c == '.').is_empty();
        if !(has_length && ["pt]", "mm]", "em]", "ex]"].iter().any(|unit| self.eat(unit))) {
            self.at = start;
        }
        if self.open_cases == 0 {
            while ["&", "\\quad", "\\qquad"].iter().any(|blank| self.eat_spaced(blank)) {}
            self.take_while(|c| c == ' ');
            if ["+", "-", "\\times", "\\cdot"].iter().any(|operator| self.sees(operator)) {
                return None;
            }
        }
        Some(Kind::NextCase)
    }
}

fn meaning(name: &str) -> Option<Kind> {
    Some(match name {
        "frac" | "dfrac" | "tfrac" | "cfrac" | "nicefrac" | "sfrac" => Kind::Fraction,
        "sqrt" | "surd" => Kind::Root,
        "cdot" | "times" | "ast" | "Times" => Kind::Operator(Binary::Mul),
        "div" => Kind::Operator(Binary::Div),
        "bmod" | "mod" => Kind::Operator(Binary::Mod),
        "lt" => Kind::Operator(Binary::Less),
        "gt" => Kind::Operator(Binary::Greater),
        "le" | "leq" | "leqslant" | "LessEqual" => Kind::Operator(Binary::LessEqual),
        "ge" | "geq" | "geqslant" | "GreaterEqual" => Kind::Operator(Binary::GreaterEqual),
        "ne" | "neq" => Kind::Operator(Binary::NotEqual),
        "land" | "wedge" => Kind::Operator(Binary::And),
        "lor" | "vee" => Kind::Operator(Binary::Or),
        "neg" | "lnot" => Kind::Not,
        "vert" | "mid" => Kind::Bar,
        "lvert" => Kind::Open(BARS),
        "rvert" => Kind::Close(BARS),
        "lbrace" => Kind::Open(Bracket::Curly),
        "rbrace" => Kind::Close(Bracket::Curly),
        "lbrack" => Kind::Open(Bracket::Square),
        "rbrack" => Kind::Close(Bracket::Square),
        "lfloor" => Kind::Open(Bracket::Of(Unary::Floor)),
        "rfloor" => Kind::Close(Bracket::Of(Unary::Floor)),
        "lceil" => Kind::Open(Bracket::Of(Unary::Ceil)),
        "rceil" => Kind::Close(Bracket::Of(Unary::Ceil)),
        "e" | "ExponentialE" => Kind::Symbol(Symbol::E),
        "uppi" => Kind::Symbol(Symbol::Pi),
        "Degree" => Kind::Degree,
        // `x\y` is MATLAB's division to the left, or a slip for `/`.
        _ if name.len() == 1 => return None,
        "Delta" | "Gamma" | "int" => return None,
        _ => names::function(name).map(Kind::Function).or(names::symbol(name).map(Kind::Symbol))?,
    })
}

fn unknown(name: &str) -> String {
    let mend = match (name, names::nearest(name)) {
        ("over", _) => "write `\\frac{a}{b}`".into(),
        ("begin" | "end", _) => "only `cases` can be read".into(),
        ("pm" | "mp", _) => mend_for('±').into(),
        ("partial" | "nabla" | "Delta", _) => mend_for('∂').into(),
        ("lVert" | "Vert" | "norm", _) => mend_for('‖').into(),
        ("in", _) => mend_for('∈').into(),
        ("infty", _) => mend_for('∞').into(),
        ("sum" | "prod" | "int", _) => "write the result out".into(),
        _ if items(BOLD, b' ').any(|font| font == name) => {
            "write a point with `x`, `y` or `r`".into()
        }
        _ if name.len() == 1 => "remove the `\\`, or write `/` to divide".into(),
        (_, Some((near, _))) => format!("did you mean `\\{near}`?"),
        _ => "write it with the usual functions".into(),
    };
    format!("the command `\\{name:.40}` is not known; {mend}")
}
