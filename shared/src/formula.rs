//! Functions of x and y, from text.

use std::fmt;
use std::str::FromStr;

use gfnet_base::{Error, ErrorKind};
use gfnet_formula::{FormulaError, Name, Scope};

use crate::definitions::Definitions;

/// A function of x and y, read from text as people type it: `2pi sin(x) y^2`, LaTeX, or code from
/// NumPy, MATLAB or Mathematica. Cloning it is cheap.
///
/// ```
/// let wave = gfnet_shared::Formula::parse_with("sin(k pi x) y", &[('k', 0.5)])?;
/// assert_eq!(wave.value([1.0, 3.0]), 3.0);
/// # Ok::<(), gfnet_shared::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Formula(pub(crate) gfnet_formula::Formula);

impl Formula {
    /// Reads a formula.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Formula`], with the fault marked in the text.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, &[])
    }

    /// Reads a formula whose single letters have these values.
    ///
    /// # Errors
    ///
    /// As [`Formula::parse`], and for a letter that has no value.
    pub fn parse_with(text: &str, letters: &[(char, f64)]) -> Result<Self, Error> {
        let values = Vec::from_iter(letters.iter().map(|&(letter, value)| (letter.into(), value)));
        Self::parse_in(text, &Definitions(Scope::of(&values)))
    }

    /// Reads a formula whose parameters have these values. A name may have a subscript.
    ///
    /// ```
    /// let values = [("q0", 6.0), ("ε_0", 2.0)];
    /// let field = gfnet_shared::Formula::parse_named("q_0 x / eps0", &values)?;
    /// assert_eq!(field.value([1.0, 0.0]), 3.0);
    /// # Ok::<(), gfnet_shared::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Formula::parse_with`], and for a name that is no parameter's.
    pub fn parse_named(text: &str, parameters: &[(&str, f64)]) -> Result<Self, Error> {
        let define = |names: Definitions, &(name, value): &(&str, f64)| names.number(name, value);
        Self::parse_in(text, &parameters.iter().try_fold(Definitions::default(), define)?)
    }

    /// Reads a formula that may use some parameters and measured data.
    ///
    /// # Errors
    ///
    /// As [`Formula::parse_with`].
    pub fn parse_in(text: &str, definitions: &Definitions) -> Result<Self, Error> {
        let refusal = |error: FormulaError| Error::new(ErrorKind::Formula, error.render(text));
        definitions.0.parse(text, &[]).map(Self).map_err(refusal)
    }

    /// Its value at a point, which is NaN where it has none.
    pub fn value(&self, point: [f64; 2]) -> f64 {
        self.0.value(point)
    }

    /// Reads one of several formulas, so that an error says which.
    pub(crate) fn named(
        name: &str,
        text: &str,
        scope: &Scope,
        free: &[Name],
    ) -> Result<gfnet_formula::Formula, Error> {
        let named = |error: FormulaError| {
            Error::new(ErrorKind::Formula, format!("{name}: {}", error.render(text)))
        };
        scope.parse(text, free).map_err(named)
    }
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text)
    }
}

/// Plain text that reads back as the same formula.
impl fmt::Display for Formula {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
