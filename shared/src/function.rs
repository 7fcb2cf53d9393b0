//! The forms in which `f` and `g` are given.

use std::borrow::Cow;
use std::fmt;

use gfnet_base::Error;
use gfnet_formula::Name;
use gfnet_solve::solver;

use crate::formula::Formula;

/// A source `f` or boundary values `g`. Text, a [`Formula`], a number and a closure
/// `|x: f64, y: f64| -> f64` all convert to one, so it seldom has to be named.
///
/// Prefer a formula for data with narrow peaks: interval arithmetic finds them wherever they are. A
/// closure can only be sampled, so a peak that falls between all its samples is missed, and the
/// estimated error does not show it. Jumps are found in both.
///
/// A closure may borrow, and is called from several threads. Near an outline of many vertices, `f`
/// may be asked for a point just outside the domain; it may return NaN there.
///
/// The text of an `f` may hold `u`, and any text of a [`Transient`](crate::Transient) may hold `t`.
pub struct Function<'a>(Form<'a>, Option<Box<Function<'a>>>);

enum Form<'a> {
    Text(Cow<'a, str>),
    Formula(gfnet_formula::Formula),
    Closure(Box<dyn Fn(f64, f64) -> f64 + Sync + 'a>),
}

impl<'a> Function<'a> {
    /// For a steady `f` that holds `u`: of several solutions, the one near this first guess.
    ///
    /// ```
    /// let upper = gfnet_shared::Function::from("exp(u)").starting_from("3 cos(pi x/2) cos(pi y/2)");
    /// ```
    #[must_use]
    pub fn starting_from(self, guess: impl Into<Function<'a>>) -> Self {
        Self(self.0, Some(Box::new(guess.into())))
    }

    pub(crate) fn guess(&self) -> Result<Option<solver::Function<'_>>, Error> {
        self.1.as_ref().map(|guess| guess.read("the first guess", &[])).transpose()
    }

    /// `name` is for messages. Text may hold the `free` letters.
    pub(crate) fn read(&self, name: &str, free: &[Name]) -> Result<solver::Function<'_>, Error> {
        Ok(match &self.0 {
            Form::Text(text) => Formula::named(name, text, free)?.into(),
            Form::Formula(formula) => formula.clone().into(),
            Form::Closure(closure) => solver::Function::Closure(&**closure),
        })
    }
}

impl<'a> From<&'a str> for Function<'a> {
    fn from(text: &'a str) -> Self {
        Self(Form::Text(text.into()), None)
    }
}

impl<'a> From<&'a String> for Function<'a> {
    fn from(text: &'a String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Function<'_> {
    fn from(text: String) -> Self {
        Self(Form::Text(text.into()), None)
    }
}

impl From<Formula> for Function<'_> {
    fn from(formula: Formula) -> Self {
        Self(Form::Formula(formula.0), None)
    }
}

impl From<&Formula> for Function<'_> {
    fn from(formula: &Formula) -> Self {
        formula.clone().into()
    }
}

impl From<f64> for Function<'_> {
    fn from(value: f64) -> Self {
        Self(Form::Formula(gfnet_formula::Formula::constant(value)), None)
    }
}

impl<'a, F: Fn(f64, f64) -> f64 + Sync + 'a> From<F> for Function<'a> {
    fn from(closure: F) -> Self {
        Self(Form::Closure(Box::new(closure)), None)
    }
}

impl fmt::Debug for Function<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::Text(text) => write!(formatter, "Function({text})"),
            Form::Formula(formula) => write!(formatter, "Function({formula})"),
            Form::Closure(_) => formatter.write_str("Function(a closure)"),
        }
    }
}
