//! The forms in which `f` and `g` are given.

use std::borrow::Cow;
use std::fmt;

use gfnet_base::Error;
use gfnet_formula::{Name, Scope};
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
pub struct Function<'a> {
    form: Form<'a>,
    guess: Option<Box<Function<'a>>>,
    /// The place and the strength of each point source.
    pub(crate) sources: Vec<([f64; 2], f64)>,
    /// Whether it holds even in a material that has a source of its own.
    pub(crate) is_everywhere: bool,
}

type OfArrays<'a> = dyn Fn(&[[f64; 2]], &mut [f64]) + Sync + 'a;

enum Form<'a> {
    Text(Cow<'a, str>),
    Formula(gfnet_formula::Formula),
    Closure(Box<OfArrays<'a>>),
}

impl<'a> Function<'a> {
    fn new(form: Form<'a>) -> Self {
        Self { form, guess: None, sources: Vec::new(), is_everywhere: false }
    }

    /// A closure that writes its value at each of many points, for one whose every call is costly.
    pub fn of_arrays(values: impl Fn(&[[f64; 2]], &mut [f64]) + Sync + 'a) -> Self {
        Self::new(Form::Closure(Box::new(values)))
    }

    /// For an `f`: adds a point source of this strength, which must lie inside the domain, or on the
    /// boundary where the flux is given.
    #[must_use]
    pub fn with_point_source(mut self, at: [f64; 2], strength: f64) -> Self {
        self.sources.push((at, strength));
        self
    }

    /// For an `f`: makes it hold in the materials that have a source of their own, too.
    #[must_use]
    pub fn everywhere(self) -> Self {
        Self { is_everywhere: true, ..self }
    }

    /// For the `f` of a nonlinear steady problem: of several solutions, the one near this first guess.
    ///
    /// ```
    /// let upper = gfnet_shared::Function::from("exp(u)").starting_from("3 cos(pi x/2) cos(pi y/2)");
    /// ```
    #[must_use]
    pub fn starting_from(self, guess: impl Into<Function<'a>>) -> Self {
        Self { guess: Some(Box::new(guess.into())), ..self }
    }

    pub(crate) fn guess(&self, scope: &Scope) -> Result<Option<solver::Function<'_>>, Error> {
        self.guess.as_ref().map(|guess| guess.read("the first guess", scope, &[])).transpose()
    }

    /// `name` is for messages. Text may hold the `free` letters.
    pub(crate) fn read(
        &self,
        name: &str,
        scope: &Scope,
        free: &[Name],
    ) -> Result<solver::Function<'_>, Error> {
        Ok(match &self.form {
            Form::Text(text) => Formula::named(name, text, scope, free)?.into(),
            Form::Formula(formula) => formula.clone().into(),
            Form::Closure(closure) => solver::Function::Closure(&**closure),
        })
    }
}

impl<'a> From<&'a str> for Function<'a> {
    fn from(text: &'a str) -> Self {
        Self::new(Form::Text(text.into()))
    }
}

impl<'a> From<&'a String> for Function<'a> {
    fn from(text: &'a String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Function<'_> {
    fn from(text: String) -> Self {
        Self::new(Form::Text(text.into()))
    }
}

impl From<Formula> for Function<'_> {
    fn from(formula: Formula) -> Self {
        Self::new(Form::Formula(formula.0))
    }
}

impl From<&Formula> for Function<'_> {
    fn from(formula: &Formula) -> Self {
        formula.clone().into()
    }
}

impl From<f64> for Function<'_> {
    fn from(value: f64) -> Self {
        Self::new(Form::Formula(gfnet_formula::Formula::constant(value)))
    }
}

impl<'a, F: Fn(f64, f64) -> f64 + Sync + 'a> From<F> for Function<'a> {
    fn from(closure: F) -> Self {
        Self::of_arrays(move |points, values| {
            values.iter_mut().zip(points).for_each(|(value, &[x, y])| *value = closure(x, y));
        })
    }
}

impl fmt::Debug for Function<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.form {
            Form::Text(text) => write!(formatter, "Function({text})"),
            Form::Formula(formula) => write!(formatter, "Function({formula})"),
            Form::Closure(_) => formatter.write_str("Function(a closure)"),
        }
    }
}
