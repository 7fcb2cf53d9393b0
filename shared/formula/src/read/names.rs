//! The names of functions, variables and constants.

use super::lists::items;
use crate::bessel::Bessel;
use crate::node::{Binary, Lookup, Symbol, Unary};

/// What a name can call.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Function {
    Unary(Unary),
    Binary(Binary),
    If,
    Piecewise,
    /// A real root of any order.
    Root,
    Defined(&'static Definition),
    /// A Bessel function whose name holds its order, as `J0` does.
    Bessel(Bessel, u16),
    Lookup(Lookup),
}

impl Function {
    /// Whether its name, if short or part of a word, is likelier to be something else.
    pub(super) fn is_rare(self) -> bool {
        match self {
            Self::Defined((names, ..)) => !matches!(first(names), "square" | "step"),
            Self::Binary(Binary::Bessel(_) | Binary::BesselZero) => true,
            other => other == Self::Root,
        }
    }
}

/// Spellings, the number of arguments, and a formula in `a`, `b` and `c`.
type Definition = (&'static str, usize, &'static str);

/// Each function's spellings, in lower case; the first is the one printed.
const FUNCTIONS: &[(Function, &str)] = {
    use self::{Binary::*, Unary::*};
    use crate::bessel::Bessel as Kind;
    use Function::{Binary as Two, Unary as One};
    &[
        (One(Sin), "sin"),
        (One(Cos), "cos"),
        (One(Tan), "tan tg"),
        (One(Exp), "exp"),
        (One(Log), "log ln"),
        (One(Sqrt), "sqrt realsqrt"),
        (One(Abs), "abs fabs absolute realabs"),
        (Two(Min), "min minimum fmin"),
        (Two(Max), "max maximum fmax"),
        (Function::If, "if where ifelse conditional"),
        (One(Sinh), "sinh"),
        (One(Cosh), "cosh"),
        (One(Tanh), "tanh"),
        (One(Asin), "asin arcsin"),
        (One(Acos), "acos arccos"),
        (One(Atan), "atan arctan arctg"),
        (Two(Atan2), "atan2 arctan2"),
        (One(Sec), "sec"),
        (One(Csc), "csc cosec"),
        (One(Cot), "cot cotan ctg"),
        (One(Sech), "sech"),
        (One(Csch), "csch cosech"),
        (One(Coth), "coth"),
        (One(Asinh), "asinh arcsinh arsinh"),
        (One(Acosh), "acosh arccosh arcosh"),
        (One(Atanh), "atanh arctanh artanh"),
        (One(Log2), "log2"),
        (One(Log10), "log10"),
        (One(Cbrt), "cbrt cuberoot"),
        (One(Erf), "erf"),
        (One(Erfc), "erfc"),
        (One(Sign), "sign sgn signum"),
        (One(Heaviside), "heaviside heavisidetheta"),
        (One(Floor), "floor"),
        (One(Ceil), "ceil ceiling"),
        (One(Round), "round"),
        (Two(Mod), "mod"),
        (Two(Pow), "pow power"),
        (Two(Bessel(Kind::J)), "besselj jv jn"),
        (Two(Bessel(Kind::Y)), "bessely yv yn"),
        (Two(Bessel(Kind::I)), "besseli iv"),
        (Two(Bessel(Kind::K)), "besselk kv kn"),
        (Two(BesselZero), "besseljzero"),
        (Two(And), "logical_and"),
        (Two(Or), "logical_or"),
        (Function::Piecewise, "piecewise which"),
        (Function::Root, "root nthroot surd"),
    ]
};

/// The functions that have no node of their own.
const DEFINITIONS: &[Definition] = &[
    ("hypot", 2, "sqrt(a^2 + b^2)"),
    ("clip clamp", 3, "min(max(a, b), c)"),
    ("square", 1, "a^2"),
    ("exp2", 1, "2^a"),
    ("expm1", 1, "exp(a) - 1"),
    ("log1p", 1, "log(a + 1)"),
    ("sinpi", 1, "sin(pi a)"),
    ("cospi", 1, "cos(pi a)"),
    ("sind", 1, "sin(a°)"),
    ("cosd", 1, "cos(a°)"),
    ("tand", 1, "tan(a°)"),
    ("radians deg2rad", 1, "a°"),
    ("asec arcsec", 1, "acos(1/a)"),
    ("acsc arccsc", 1, "asin(1/a)"),
    ("step unitstep", 1, "a >= 0"),
    ("ramp relu", 1, "max(a, 0)"),
    ("trunc fix int", 1, "sign(a) floor(|a|)"),
    ("copysign", 2, "if(b < 0, -|a|, |a|)"),
    ("remainder", 2, "mod(a, b)"),
    ("fmod rem", 2, "sign(a) mod(|a|, |b|)"),
    ("add plus", 2, "a + b"),
    ("subtract", 2, "a - b"),
    ("multiply times", 2, "a b"),
    ("divide rational", 2, "a/b"),
    ("eq", 2, "a == b"),
    ("ne", 2, "a != b"),
    ("lt", 2, "a < b"),
    ("le", 2, "a <= b"),
    ("gt", 2, "a > b"),
    ("ge", 2, "a >= b"),
    ("logical_not", 1, "a == 0"),
    ("zeros_like", 1, "0"),
    ("ones_like", 1, "1"),
    ("full_like", 2, "b"),
    // A condition is a number already.
    ("boole float float32 float64 double constant", 1, "a"),
];

const GREEK: [(&str, char); 23] = [
    ("pi", 'π'),
    ("theta", 'θ'),
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("epsilon", 'ε'),
    ("eps", 'ε'),
    ("zeta", 'ζ'),
    ("eta", 'η'),
    ("kappa", 'κ'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("nu", 'ν'),
    ("xi", 'ξ'),
    ("rho", 'ρ'),
    ("sigma", 'σ'),
    ("tau", 'τ'),
    ("phi", 'φ'),
    ("chi", 'χ'),
    ("psi", 'ψ'),
    ("omega", 'ω'),
    ("ell", 'l'),
];

fn functions() -> impl Iterator<Item = (Function, &'static str)> {
    let defined = DEFINITIONS.iter().map(|entry| (Function::Defined(entry), entry.0));
    FUNCTIONS.iter().copied().chain(defined)
}

fn first(names: &str) -> &str {
    items(names, b' ').next().unwrap_or_default()
}

/// The function of this name, in any letter case.
pub(super) fn function(name: &str) -> Option<Function> {
    let spelt = |names| items(names, b' ').any(|known| known.eq_ignore_ascii_case(name));
    functions().find(|(_, names)| name.len() > 1 && spelt(names)).map(|(function, _)| function)
}

pub(crate) fn name_of(function: Function) -> &'static str {
    let function = match function {
        Function::Bessel(kind, _) => Function::Binary(Binary::Bessel(kind)),
        other => other,
    };
    functions().find(|entry| entry.0 == function).map_or("", |(_, names)| first(names))
}

/// The symbol of a letter, or of a Greek letter's name.
pub(super) fn symbol(name: &str) -> Option<Symbol> {
    let mut letters = name.chars();
    let letter = match (letters.next()?, letters.next()) {
        (letter, None) => letter,
        _ => {
            let name = name.strip_prefix("var").unwrap_or(name);
            GREEK.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?.1
        }
    };
    Some(match letter {
        'x' | 'X' => Symbol::X,
        'y' | 'Y' => Symbol::Y,
        'r' => Symbol::R,
        'θ' => Symbol::Theta,
        'π' => Symbol::Pi,
        'e' | 'E' => Symbol::E,
        _ => Symbol::Letter(letter.into()),
    })
}

/// Whether more letters could make the name of a function or of a Greek letter of `word`.
pub fn begins_a_name(word: &str) -> bool {
    let mut names =
        functions().flat_map(|(_, names)| items(names, b' ')).chain(GREEK.map(|own| own.0));
    let begins =
        |name: &str| name.get(..word.len()).is_some_and(|own| own.eq_ignore_ascii_case(word));
    !word.is_empty() && names.any(|name| name.len() > word.len() && begins(name))
}

/// The known name that `word` is most likely a slip for, and by how many edits.
pub(super) fn nearest(word: &str) -> Option<(&'static str, usize)> {
    let word = word.to_ascii_lowercase();
    let mut best: Option<(&str, (usize, bool))> = None;
    let known = functions().map(|(function, names)| (function.is_rare(), names));
    for (is_rare, names) in known.chain([(false, "pi theta")]) {
        // Rare names that are short are near to too many products.
        let names = items(names, b' ').filter(|name| name.len() > 3 || !is_rare);
        for name in names.filter(|name| name.len().abs_diff(word.len()) <= 3) {
            let edits = strsim::osa_distance(name, &word);
            let rank = (edits, name.bytes().next() != word.bytes().next());
            let is_near = edits <= name.len().max(word.len()) / 3 || edits == 1;
            if is_near && best.is_none_or(|best| rank < best.1) {
                best = Some((name, rank));
            }
        }
    }
    best.map(|(name, (edits, _))| (name, edits)).or_else(|| {
        let start = FUNCTIONS.iter().map(|entry| first(entry.1)).find(|n| word.starts_with(n))?;
        Some((start, word.len() - start.len()))
    })
}
