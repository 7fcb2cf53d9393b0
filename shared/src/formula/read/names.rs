//! The names of functions, variables and constants.

use crate::formula::node::{Binary, Symbol, Unary};

/// What a name can call. Those without a node of their own are written with the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::formula) enum Function {
    Unary(Unary),
    Binary(Binary),
    If,
    Piecewise,
    Hypot,
    Clip,
    Square,
    /// `sinpi` or `cospi`.
    OfPi(Unary),
    /// NumPy's `zeros_like` or `ones_like`.
    Filled(u8),
    Expm1,
    Log1p,
    UnitStep,
    /// `Boole[c]` or `float(c)`, since a condition is a number already.
    Identity,
}

/// Each function's spellings, in lower case; the first is the one printed.
const FUNCTIONS: &[(Function, &[&str])] = {
    use self::{Binary::*, Unary::*};
    use Function::{Binary as Two, Unary as One};
    &[
        (One(Sin), &["sin"]),
        (One(Cos), &["cos"]),
        (One(Tan), &["tan", "tg"]),
        (One(Exp), &["exp"]),
        (One(Log), &["log", "ln"]),
        (One(Sqrt), &["sqrt"]),
        (One(Abs), &["abs", "fabs", "absolute", "realabs"]),
        (Two(Min), &["min", "minimum", "fmin"]),
        (Two(Max), &["max", "maximum", "fmax"]),
        (Function::If, &["if", "where", "ifelse", "conditional"]),
        (One(Sinh), &["sinh"]),
        (One(Cosh), &["cosh"]),
        (One(Tanh), &["tanh"]),
        (One(Asin), &["asin", "arcsin"]),
        (One(Acos), &["acos", "arccos"]),
        (One(Atan), &["atan", "arctan", "arctg"]),
        (Two(Atan2), &["atan2", "arctan2"]),
        (One(Sec), &["sec"]),
        (One(Csc), &["csc", "cosec"]),
        (One(Cot), &["cot", "cotan", "ctg"]),
        (One(Sech), &["sech"]),
        (One(Csch), &["csch", "cosech"]),
        (One(Coth), &["coth"]),
        (One(Asinh), &["asinh", "arcsinh", "arsinh"]),
        (One(Acosh), &["acosh", "arccosh", "arcosh"]),
        (One(Atanh), &["atanh", "arctanh", "artanh"]),
        (One(Log2), &["log2"]),
        (One(Log10), &["log10"]),
        (One(Cbrt), &["cbrt", "cuberoot"]),
        (One(Erf), &["erf"]),
        (One(Erfc), &["erfc"]),
        (One(Sign), &["sign", "sgn", "signum"]),
        (One(Heaviside), &["heaviside", "heavisidetheta"]),
        (One(Floor), &["floor"]),
        (One(Ceil), &["ceil", "ceiling"]),
        (One(Round), &["round"]),
        (Two(Mod), &["mod"]),
        (Two(Pow), &["pow", "power"]),
        (Two(And), &["logical_and"]),
        (Two(Or), &["logical_or"]),
        (Function::Piecewise, &["piecewise"]),
        (Function::Hypot, &["hypot"]),
        (Function::Clip, &["clip", "clamp"]),
        (Function::Square, &["square"]),
        (Function::OfPi(Sin), &["sinpi"]),
        (Function::OfPi(Cos), &["cospi"]),
        (Function::Filled(0), &["zeros_like"]),
        (Function::Filled(1), &["ones_like"]),
        (Function::Expm1, &["expm1"]),
        (Function::Log1p, &["log1p"]),
        (Function::UnitStep, &["step", "unitstep"]),
        (Function::Identity, &["boole", "float", "double"]),
    ]
};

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

/// The function of this name, in any letter case.
pub(super) fn function(name: &str) -> Option<Function> {
    let spelt = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
    FUNCTIONS.iter().find(|(_, names)| spelt(names)).map(|&(function, _)| function)
}

pub(in crate::formula) fn name_of(function: Function) -> &'static str {
    FUNCTIONS.iter().find(|entry| entry.0 == function).map_or("", |(_, names)| names[0])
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
        _ => Symbol::Letter(letter),
    })
}

/// The known name that `word` is most likely a slip for, and by how many edits.
pub(super) fn nearest(word: &str) -> Option<(&'static str, usize)> {
    let word = word.to_lowercase();
    let functions = FUNCTIONS.iter().flat_map(|(_, names)| names.iter().copied());
    (functions.chain(["pi", "theta"]))
        .filter(|name| name.len().abs_diff(word.len()) <= 3)
        .map(|name| (name, strsim::osa_distance(name, &word)))
        .filter(|&(name, edits)| edits <= name.len().max(word.len()) / 3 || edits == 1)
        .min_by_key(|&(name, edits)| (edits, name.chars().next() != word.chars().next()))
        .or_else(|| {
            let start =
                FUNCTIONS.iter().map(|(_, names)| names[0]).find(|n| word.starts_with(n))?;
            Some((start, word.len() - start.len()))
        })
}
