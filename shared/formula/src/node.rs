//! The operations of the language, and their values.

use crate::bessel::{Bessel, zero_of_j};
use crate::name::Name;

use libm::{erf, erfc};

/// The position of a node in its list.
pub(super) type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// The bits of an `f64`. Except on a tape it is finite and has no sign, as in text.
    Number(u64),
    Symbol(Symbol),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    If(Id, Id, Id),
    /// Measured data at two arguments. A series has its one argument twice.
    Lookup(Lookup, Id, Id),
}

/// A table of measured data, or a derivative of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lookup {
    pub id: u32,
    pub is_series: bool,
    /// Whether it tells a region that every mesh follows, and is no data.
    pub is_region: bool,
    /// How many times it is differentiated by each argument.
    pub orders: [u8; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Symbol {
    Pi,
    E,
    Letter(Name),
    X,
    Y,
    R,
    Theta,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unary {
    Neg,
    Sin,
    Cos,
    Tan,
    Sec,
    Csc,
    Cot,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Sech,
    Csch,
    Coth,
    Asinh,
    Acosh,
    Atanh,
    Exp,
    Log,
    Log2,
    Log10,
    Sqrt,
    Cbrt,
    Erf,
    Erfc,
    Abs,
    Sign,
    Heaviside,
    Floor,
    Ceil,
    Round,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
    Mod,
    Atan2,
    /// Of an order and an argument.
    Bessel(Bessel),
    /// The zero of `J` of an order and a count.
    BesselZero,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

impl Node {
    pub fn number(value: f64) -> Self {
        Self::Number(value.to_bits())
    }

    pub fn as_number(self) -> Option<f64> {
        match self {
            Self::Number(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub fn is_region(self) -> bool {
        matches!(self, Self::Lookup(lookup, ..) if lookup.is_region)
    }

    pub fn operands(self) -> impl DoubleEndedIterator<Item = Id> {
        let (ids, count) = match self {
            Self::Number(_) | Self::Symbol(_) => ([0; 3], 0),
            Self::Unary(_, a) => ([a, 0, 0], 1),
            Self::Binary(_, a, b) | Self::Lookup(_, a, b) => ([a, b, 0], 2),
            Self::If(c, a, b) => ([c, a, b], 3),
        };
        ids.into_iter().take(count)
    }

    /// The sides of a comparison. A step compares its one operand with zero.
    pub fn compared(self) -> Option<(Id, Option<Id>)> {
        match self {
            Self::Binary(Binary::And | Binary::Or, ..) => None,
            Self::Binary(op, a, b) if op.is_condition() => Some((a, Some(b))),
            Self::Unary(Unary::Sign | Unary::Heaviside, a) => Some((a, None)),
            _ => None,
        }
    }

    /// The same operation on operands that have moved.
    pub fn renumbered(self, new: &[Id]) -> Self {
        match self {
            Self::Number(_) | Self::Symbol(_) => self,
            Self::Unary(op, a) => Self::Unary(op, new[a]),
            Self::Binary(op, a, b) => Self::Binary(op, new[a], new[b]),
            Self::If(c, a, b) => Self::If(new[c], new[a], new[b]),
            Self::Lookup(lookup, a, b) => Self::Lookup(lookup, new[a], new[b]),
        }
    }
}

impl Unary {
    #[inline(always)]
    pub fn apply(self, a: f64) -> f64 {
        match self {
            Self::Neg => -a,
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tan => a.tan(),
            Self::Sec => a.cos().recip(),
            Self::Csc => divide(1.0, a.sin()),
            Self::Cot => divide(1.0, a.tan()),
            Self::Asin => a.asin(),
            Self::Acos => a.acos(),
            Self::Atan => a.atan(),
            Self::Sinh => a.sinh(),
            Self::Cosh => a.cosh(),
            Self::Tanh => a.tanh(),
            Self::Sech => a.cosh().recip(),
            Self::Csch => divide(1.0, a.sinh()),
            Self::Coth => divide(1.0, a.tanh()),
            Self::Asinh => a.asinh(),
            Self::Acosh => a.acosh(),
            Self::Atanh => a.atanh(),
            Self::Exp => a.exp(),
            Self::Log => a.ln(),
            Self::Log2 => a.log2(),
            Self::Log10 => a.log10(),
            Self::Sqrt => a.sqrt(),
            Self::Cbrt => a.cbrt(),
            Self::Erf => erf(a),
            Self::Erfc => erfc(a),
            Self::Abs => a.abs(),
            Self::Sign => choose(a, a.signum(), 0.0),
            Self::Heaviside => choose(a, 0.5 + 0.5 * a.signum(), 0.5),
            Self::Floor => a.floor(),
            Self::Ceil => a.ceil(),
            Self::Round => a.round(),
        }
    }

    /// Whether it is constant between jumps.
    pub fn is_step(self) -> bool {
        matches!(self, Self::Sign | Self::Heaviside | Self::Floor | Self::Ceil | Self::Round)
    }
}

impl Binary {
    /// An undefined operand gives an undefined result, even where IEEE 754 would hide it. Adding
    /// zero turns -0 into 0, so that a pole has one sign and an angle is in (-π, π].
    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        let defined = |value: f64| if a.is_nan() || b.is_nan() { f64::NAN } else { value };
        let truth = |holds: bool| defined(f64::from(holds));
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => divide(a, b),
            Self::Pow if a < 0.0 && b.fract() != 0.0 => f64::NAN,
            Self::Pow => defined((a + 0.0).powf(b)),
            Self::Min => defined(a.min(b)),
            Self::Max => defined(a.max(b)),
            Self::Mod => match a - b * (a / b).floor() {
                rounded_past_zero if rounded_past_zero * b < 0.0 => 0.0,
                remainder => remainder,
            },
            Self::Atan2 => (a + 0.0).atan2(b + 0.0),
            Self::Bessel(kind) => kind.value(a, b),
            Self::BesselZero => zero_of_j(a, b),
            Self::Less => truth(a < b),
            Self::LessEqual => truth(a <= b),
            Self::Greater => truth(a > b),
            Self::GreaterEqual => truth(a >= b),
            Self::Equal => truth(a == b),
            Self::NotEqual => truth(a != b),
            Self::And => choose(a, choose(b, 1.0, 0.0), 0.0),
            Self::Or => choose(a, 1.0, choose(b, 1.0, 0.0)),
        }
    }

    /// Whether its value is 0 or 1.
    pub fn is_condition(self) -> bool {
        use Binary::*;
        matches!(self, Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual | And | Or)
    }
}

#[inline(always)]
pub(super) fn divide(a: f64, b: f64) -> f64 {
    a / (b + 0.0)
}

/// `if(condition, a, b)`.
#[inline(always)]
pub(super) fn choose(condition: f64, a: f64, b: f64) -> f64 {
    let chosen = if condition == 0.0 { b } else { a };
    if condition.is_nan() { f64::NAN } else { chosen }
}
