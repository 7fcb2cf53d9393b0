//! The source `f` and the boundary values `g`, each a formula or a caller's closure.

use std::fmt;

use gfnet_base::{Error, refuse};
use gfnet_formula::Formula;

/// A closure's work cannot be counted. It is taken for that of a formula of this many operations.
const CLOSURE_COST: usize = 50;

/// A real function of x and y.
#[derive(Clone)]
pub enum Function<'a> {
    Formula(Formula),
    Closure(&'a (dyn Fn(f64, f64) -> f64 + Sync)),
}

/// The right-hand sides of one solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Data<'a> {
    pub f: Function<'a>,
    pub g: Function<'a>,
}

impl Function<'_> {
    pub fn value(&self, point: [f64; 2]) -> f64 {
        self.values(&[point])[0]
    }

    pub fn values(&self, points: &[[f64; 2]]) -> Vec<f64> {
        match self {
            Self::Formula(formula) => formula.values(points),
            Self::Closure(closure) => points.iter().map(|&[x, y]| closure(x, y)).collect(),
        }
    }

    /// How many operations a value takes.
    pub(super) fn cost(&self) -> usize {
        match self {
            Self::Formula(formula) => formula.cost(),
            Self::Closure(_) => CLOSURE_COST,
        }
    }
}

impl From<Formula> for Function<'_> {
    fn from(formula: Formula) -> Self {
        Self::Formula(formula)
    }
}

/// No closure is known to equal another.
impl PartialEq for Function<'_> {
    fn eq(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Formula(a), Self::Formula(b)) if a == b)
    }
}

impl fmt::Debug for Function<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Formula(formula) => formula.fmt(formatter),
            Self::Closure(_) => formatter.write_str("Closure"),
        }
    }
}

impl Data<'_> {
    pub fn new(f: Formula, g: Formula) -> Self {
        Self { f: f.into(), g: g.into() }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        for (name, function) in [("f", &self.f), ("g", &self.g)] {
            if let Function::Formula(formula) = function
                && let Some(letter) = formula.letters().first()
            {
                refuse!(
                    Formula,
                    "{name} uses the letter {letter}, which has no value; give it one"
                );
            }
        }
        Ok(())
    }
}
