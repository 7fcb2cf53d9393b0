//! Runs of letters: a name, a product such as `2pix`, or a slip such as `sni`.

use super::lexer::{Kind, Lexer, is_letter};
use super::lists::{before_all, items};
use super::names::{self, Function};
use super::span::{Result, refuse};
use crate::node::{Binary, Symbol, Unary};

/// What stands before a name in a program.
const MODULES: &str = "np. numpy. math. Math. cmath. sp. sym. sympy. scipy. special. torch. jnp. \
                       jax. tf. dde. backend. bkd. ufl. fe. df. dolfin. fenics. mp. mpmath. Base. \
                       location. region. std:: M_ DOLFIN_";
/// Functions that we lack, and slips, which would otherwise pass for products.
const LOOKALIKES: &str = "acot asech acsch acoth amax amin erfcx rsqrt ex gamma γ Γ delta δ zeta ζ";
const LONGEST_NAME: usize = 14;
/// A word with more letters than this that are neither x nor y is taken for a misspelling.
const MAX_LOOSE: usize = 2;
/// The subscripts and indices of x. Indices count from 0, but Mathematica's from 1.
const COORDINATES: [(Symbol, &str); 2] = [
    (Symbol::X, "_1 _{1} [0] [[1]] [:,0] [:,0:1] [:,:1] [:,[0]] [...,0] [0,:] (:,1) (1,:)"),
    (Symbol::Y, "_2 _{2} [1] [[2]] [:,1] [:,1:2] [:,1:] [:,[1]] [...,1] [1,:] (:,2) (2,:)"),
];

impl Lexer<'_> {
    pub fn word(&mut self) -> Result<()> {
        let module = self.at;
        if self.measured_data() {
            return Ok(());
        }
        // C's `M_PI` is a constant, and `M_0` a parameter.
        let is_parameter = self.sees("M_") && !self.peek(2).is_ascii_uppercase();
        while !is_parameter && items(MODULES, b' ').any(|module| self.eat(module)) {}
        let start = self.at;
        if self.bessel(start > module) {
            return Ok(());
        }
        // The arguments of these give only the shape of an array.
        if let Some(value) = ["zeros(", "ones("].iter().position(|name| self.eat(name)) {
            match self.erase_closing('(', ')') {
                Some(end) => self.at = end + 1,
                None => {
                    return refuse("this `(` is never closed; add `)`", self.since(self.at - 1));
                }
            }
            self.push(Kind::Number(value as f64), start);
            return Ok(());
        }
        if let Some(axis) =
            ["Subscript[x,1]", "Subscript[x,2]"].iter().position(|s| self.eat_spaced(s))
        {
            self.push(Kind::Symbol(COORDINATES[axis].0), start);
            return Ok(());
        }
        // First as a name that may hold digits, such as `atan2`.
        let ahead = (0..=LONGEST_NAME).map(|i| self.peek(i));
        let name: String = ahead.take_while(|&c| c.is_ascii_alphanumeric() || c == '_').collect();
        let is_meant = |function: &Function| {
            !function.is_rare() || name.len() > 4 || self.is_called(name.len())
        };
        if let Some(function) = names::function(&name).filter(is_meant) {
            self.at += name.len();
            if ["Asin", "Acos", "Asinh", "Acosh"].contains(&name.as_str()) {
                let rest = &name[1..];
                let message = format!("`{name}` is ambiguous; write `A*{rest}` or `arc{rest}`");
                return refuse(message, self.since(start));
            }
            self.push(Kind::Function(function), start);
            // Julia's `sin.(x)`.
            self.at += usize::from(self.sees(".("));
            return Ok(());
        }
        let word = self.take_while(is_letter);
        if let Some(kind) = keyword(&word) {
            self.push(kind, start);
            return Ok(());
        }
        let called = self.is_called(0);
        let pieces = split(&word, called);
        let is_exported = |kind| matches!(kind, Symbol::Pi | Symbol::E | Symbol::X | Symbol::Y);
        let is_foreign =
            start > module && !matches!(pieces[..], [(Kind::Symbol(s), _)] if is_exported(s));
        if is_foreign || !is_product(&word, &pieces, called) {
            let name = word + &self.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
            let mut message = unknown(&name, self.is_called(0));
            if self.tokens.last().is_some_and(|token| token.kind == Kind::Operator(Binary::Mod)) {
                message += ". If this is a comment, remove it";
            }
            return refuse(message, self.since(start));
        }
        self.at = start;
        for (kind, length) in pieces {
            self.at += length;
            self.push(kind, self.at - length);
        }
        self.suffix(start)
    }

    /// Whether a bracket follows the next `length` characters.
    pub fn is_called(&self, length: usize) -> bool {
        matches!((length..).map(|i| self.peek(i)).find(|&c| c != ' '), Some('(' | '['))
    }

    /// Reads what makes a coordinate of a final x or a parameter of a letter, and refuses digits
    /// that could mean two things.
    fn suffix(&mut self, start: usize) -> Result<()> {
        let Some(last) = self.tokens.last().map(|token| token.kind) else { return Ok(()) };
        let (letter, end) = (self.at - 1, self.at);
        if last == Kind::Symbol(Symbol::X) {
            for (digit, (symbol, suffixes)) in ["1", "2"].into_iter().zip(COORDINATES) {
                let found = self.eat(digit) || items(suffixes, b' ').any(|s| self.eat_spaced(s));
                let goes_on = self.peek(0).is_ascii_digit()
                    || (self.peek(0) == '.' && self.peek(1).is_ascii_digit());
                if found && !goes_on {
                    self.tokens.pop();
                    self.push(Kind::Symbol(symbol), letter);
                    return Ok(());
                }
                self.at = end;
            }
        }
        let indices = match last {
            Kind::Symbol(Symbol::X) => "[0] [1] [2] [3] [-1]",
            Kind::Symbol(_) => "[0] [1] [2] [3]",
            _ => "",
        };
        let in_matlab = last == Kind::Symbol(Symbol::X) && (self.eat("(1)") || self.eat("(2)"));
        if in_matlab || items(indices, b' ').any(|index| self.eat_spaced(index)) {
            let message = "this index is ambiguous; write `x` and `y`, or `x[0]` and `x[1]`";
            return refuse(message, self.since(letter));
        }
        // Spreadsheets write `PI()`.
        if last == Kind::Symbol(Symbol::Pi) && self.eat("()") {
            return Ok(());
        }
        if let Kind::Symbol(symbol) = last
            && symbol != Symbol::Pi
        {
            // `E_0` is not `e_0`, though `E` is `e`.
            let own =
                Some(self.previous()).filter(|typed| typed.eq_ignore_ascii_case(&symbol.letter()));
            if self.subscript(start, own.unwrap_or(symbol.letter()))? {
                return Ok(());
            }
        }
        let digits = self.take_while(|c| c.is_ascii_digit());
        let message = match last {
            _ if digits.is_empty() => return Ok(()),
            Kind::Symbol(Symbol::Letter(name)) if self.sees("(") => {
                unknown(&format!("{name}{digits}"), true)
            }
            Kind::Symbol(symbol) if digits == "0" || digits == "1" => {
                let letter = symbol.letter();
                format!(
                    "`{letter}{digits}` is not known; write a number, or a parameter such as `c_{digits}`"
                )
            }
            Kind::Symbol(symbol) => {
                let letter = symbol.letter();
                let named =
                    if matches!(symbol, Symbol::X | Symbol::Y | Symbol::Pi) { 'c' } else { letter };
                format!(
                    "`{letter}{digits:.9}` is not known; write `{letter}^{digits:.9}` for a power, \
                     `{digits:.9}{letter}` for a product, or `{named}_{digits:.9}` for a parameter"
                )
            }
            Kind::Function(function)
                if self.sees("(") || function == Function::Unary(Unary::Log) =>
            {
                let name = names::name_of(function);
                format!(
                    "`{name}{digits:.9}` is ambiguous; \
                     write `{name}({digits:.9}x)` or `{name}(x)^{digits:.9}`"
                )
            }
            _ => {
                self.at = end;
                return Ok(());
            }
        };
        refuse(message, self.since(start))
    }
}

pub(super) fn keyword(word: &str) -> Option<Kind> {
    Some(match word.to_ascii_lowercase().as_str() {
        "and" => Kind::Operator(Binary::And),
        "or" => Kind::Operator(Binary::Or),
        "not" => Kind::Not,
        "else" | "otherwise" | "elsewhere" => Kind::Else,
        "for" | "when" => Kind::Function(Function::If),
        "true" => Kind::Number(1.0),
        "false" => Kind::Number(0.0),
        "degree" => Kind::Degree,
        _ => return None,
    })
}

/// Whether `text` begins with a word that no formula could hold.
pub(super) fn is_prose(text: &str) -> bool {
    let word = before_all(items(text.trim_ascii_start(), b' ').next().unwrap_or_default(), ":");
    word.len() > 2 && word.chars().all(is_letter) && !is_product(word, &split(word, false), false)
}

/// The word as names and single letters, longest first, with their lengths.
fn split(word: &str, called: bool) -> Vec<(Kind, usize)> {
    let (mut pieces, mut rest) = (Vec::new(), word);
    let known = |name: &str| {
        // In `Asinx` the capital is a factor.
        let factor = name.starts_with("As") || name.starts_with("Ac");
        // `sindelta` does not begin with `sind`.
        let is_meant =
            |f: &Function| !f.is_rare() || (called && name.len() > 3 && word.ends_with(name));
        let function = names::function(name).filter(|f| !factor && is_meant(f)).map(Kind::Function);
        Some((function.or_else(|| names::symbol(name).map(Kind::Symbol))?, name.len()))
    };
    while let Some((kind, bytes)) = (1..=LONGEST_NAME).rev().find_map(|n| known(rest.get(..n)?)) {
        pieces.push((kind, rest[..bytes].chars().count()));
        rest = &rest[bytes..];
    }
    pieces
}

/// Whether the pieces are a likelier reading than an unknown name. `called`: a bracket follows.
fn is_product(word: &str, pieces: &[(Kind, usize)], called: bool) -> bool {
    let is_loose = |&&(kind, length): &&(Kind, usize)| {
        length == 1 && matches!(kind, Kind::Symbol(Symbol::Letter(_) | Symbol::E | Symbol::R))
    };
    let loose = pieces.iter().filter(is_loose).count();
    let is_slip = || word.len() > 2 && names::nearest(word).is_some_and(|(_, edits)| edits == 1);
    match pieces {
        [] => false,
        _ if items(LOOKALIKES, b' ').any(|name| name.eq_ignore_ascii_case(word)) => !called,
        [_] => true,
        [.., (Kind::Function(_), _)] => loose <= MAX_LOOSE,
        [.., (Kind::Symbol(Symbol::Letter(_) | Symbol::E), _)] if called => false,
        _ if called => loose == 0 || (loose == 1 && !is_slip()),
        _ => loose <= MAX_LOOSE,
    }
}

fn unknown(word: &str, called: bool) -> String {
    let what = if called { "function" } else { "name" };
    let mend = match (word.to_ascii_lowercase().as_str(), names::nearest(word)) {
        ("", _) => return "a name must follow the module's; add one, as in `np.sin(x)`".into(),
        ("sinc", _) => "write `sin(x)/x` or `sin(pi x)/(pi x)`, whichever you mean".into(),
        ("acot" | "arccot", _) => {
            "write `atan(1/x)` or `pi/2 - atan(x)`, whichever you mean".into()
        }
        ("select", _) => "write `if(c, a, b)`".into(),
        ("norm", _) => "write `r`, or `hypot(a, b)`".into(),
        ("sh" | "ch" | "th", _) => "write `sinh`, `cosh` or `tanh`".into(),
        ("lg", _) => "write `log10` or `log2`".into(),
        ("sqr", _) => "write `sqrt(x)` or `x^2`".into(),
        ("inf" | "infinity" | "nan", _) => "values must be finite".into(),
        ("delta" | "δ" | "dirac" | "diracdelta", _) => {
            "write a narrow Gaussian for a point source, or `*` for a product".into()
        }
        (_, None) if called => {
            "use functions such as sin, exp, log and sqrt, or put `*` between factors".into()
        }
        (_, None) => "for a product of single letters, put `*` between the factors".into(),
        (_, Some((near, 0))) if !called => format!("write a call with brackets, `{near}(x)`"),
        (_, Some((near, _))) => format!("did you mean `{near}`?"),
    };
    format!("the {what} `{word:.40}` is not known; {mend}")
}
