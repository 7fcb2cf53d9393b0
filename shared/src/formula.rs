//! Functions of x and y, from text.

use std::fmt;
use std::str::FromStr;

use gfnet_base::{Error, ErrorKind, refuse};
use gfnet_formula::{FormulaError, Name};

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
        Self::bound(text, letters.iter().map(|&(letter, value)| (letter.into(), value)).collect())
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
        let named = |&(name, value): &(&str, f64)| match Name::parse(name) {
            Some(name) => Ok((name, value)),
            None => refuse!(Formula, "`{name}` cannot name a parameter; use one such as k or q_0"),
        };
        Self::bound(text, parameters.iter().map(named).collect::<Result<_, _>>()?)
    }

    fn bound(text: &str, values: Vec<(Name, f64)>) -> Result<Self, Error> {
        let refusal = |error: FormulaError| Error::new(ErrorKind::Formula, error.render(text));
        gfnet_formula::Formula::parse_with(text, &values).map(Self).map_err(refusal)
    }

    /// Its value at a point, which is NaN where it has none.
    pub fn value(&self, point: [f64; 2]) -> f64 {
        self.0.value(point)
    }

    /// Reads one of several formulas, so that an error says which.
    pub(crate) fn named(
        name: &str,
        text: &str,
        free: &[Name],
    ) -> Result<gfnet_formula::Formula, Error> {
        let named = |error: FormulaError| {
            Error::new(ErrorKind::Formula, format!("{name}: {}", error.render(text)))
        };
        gfnet_formula::Formula::parse_in(text, &[], free).map_err(named)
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
