//! What begins with a backslash: LaTeX's commands, and Mathematica's `\[Pi]`.

use super::lexer::{Bracket, Kind, Lexer, stray};
use super::{Result, names, refuse};
use crate::formula::node::{Binary, Unary};

const BARS: Bracket = Bracket::Of(Unary::Abs);
/// Commands that change only the look of what follows.
const SIZES: [&str; 4] = ["big", "Big", "bigg", "Bigg"];
const SPACES: [&str; 7] =
    ["quad", "qquad", "displaystyle", "textstyle", "rm", "thinspace", "limits"];
const FONTS: [&str; 8] =
    ["mathrm", "operatorname", "text", "textrm", "mathit", "mathop", "mbox", "mathnormal"];

impl Lexer<'_> {
    /// Reads what follows the backslash at `start`.
    pub fn command(&mut self, start: usize) -> Result<()> {
        let name = self.take_while(|c| c.is_ascii_alphabetic());
        let is_size = |name: &str| SIZES.contains(&name.trim_end_matches(['l', 'r']));
        let kind = match name.as_str() {
            "" => self.escape(start)?,
            "left" => self.sided_bar(Kind::Open(BARS)),
            "right" => self.sided_bar(Kind::Close(BARS)),
            name if is_size(name) || SPACES.contains(&name) => None,
            name if FONTS.contains(&name) => {
                self.take_while(|c| c == ' ' || c == '*');
                if self.eat("{") && !self.erase_closing_brace() {
                    return refuse("this `{` is never closed; add `}`", self.since(self.at - 1));
                }
                None
            }
            "begin" if self.eat("{cases}") || self.eat("{dcases}") => Some(Kind::BeginCases),
            "end" if self.eat("{cases}") || self.eat("{dcases}") => Some(Kind::EndCases),
            name => match meaning(name) {
                Some(kind) => Some(kind),
                None => return refuse(unknown(name), self.since(start)),
            },
        };
        if let Some(kind) = kind {
            self.push(kind, start);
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
        if self.eat("\\") {
            return Ok(Some(Kind::NextCase));
        }
        if self.eat("|") {
            return refuse(stray('‖'), self.since(start));
        }
        if self.eat("[") {
            let name = self.take_while(|c| c.is_ascii_alphabetic());
            if let Some(symbol) = names::symbol(&name).filter(|_| self.eat("]")) {
                return Ok(Some(Kind::Symbol(symbol)));
            }
        }
        refuse("this `\\` begins no command; remove it, or write `/` to divide", self.since(start))
    }
}

fn meaning(name: &str) -> Option<Kind> {
    Some(match name {
        "frac" | "dfrac" | "tfrac" | "cfrac" | "nicefrac" => Kind::Fraction,
        "sqrt" => Kind::Root,
        "cdot" | "times" | "ast" => Kind::Operator(Binary::Mul),
        "div" => Kind::Operator(Binary::Div),
        "bmod" | "mod" => Kind::Operator(Binary::Mod),
        "lt" => Kind::Operator(Binary::Less),
        "gt" => Kind::Operator(Binary::Greater),
        "le" | "leq" | "leqslant" => Kind::Operator(Binary::LessEqual),
        "ge" | "geq" | "geqslant" => Kind::Operator(Binary::GreaterEqual),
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
        "Delta" | "Gamma" => return None,
        _ => names::function(name).map(Kind::Function).or(names::symbol(name).map(Kind::Symbol))?,
    })
}

fn unknown(name: &str) -> String {
    let mend = match (name, names::nearest(name)) {
        ("over", _) => "write `\\frac{a}{b}`".into(),
        ("begin" | "end", _) => "only `cases` can be read".into(),
        (_, Some((near, _))) => format!("did you mean `\\{near}`?"),
        _ => "write it with the usual functions".into(),
    };
    format!("the command `\\{name:.40}` is not known; {mend}")
}
