//! What the user has given a meaning to, for the formulas of one problem.

use super::error::FormulaError;
use super::formula::Formula;
use super::measured::Measured;
use super::name::Name;
use super::read::{Reading, other_key, read_with};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scope {
    /// A parameter's last value counts.
    pub values: Vec<(Name, f64)>,
    pub measured: Vec<Measured>,
}

impl Scope {
    pub fn of(values: &[(Name, f64)]) -> Self {
        Self { values: values.to_vec(), measured: Vec::new() }
    }

    /// A name that stands for both a number and some data.
    pub fn clash(&self) -> Option<Name> {
        let is_data =
            |name: &Name| self.measured.iter().any(|own| Name::parse(own.name()) == Some(*name));
        self.values.iter().map(|own| own.0).find(is_data)
    }

    fn reading(&self, text: &str) -> Result<Reading, FormulaError> {
        read_with(text, &Vec::from_iter(self.measured.iter().map(|own| (own.name(), own.lookup))))
    }

    /// Reads a formula that may call the measured data. All its letters stay free.
    pub fn read(&self, text: &str) -> Result<Formula, FormulaError> {
        Ok(Formula::new(self.reading(text)?.nodes, Some(text), &self.measured))
    }

    /// Reads a formula and binds its letters. One that has no value and is not `free` is an error.
    pub fn parse(&self, text: &str, free: &[Name]) -> Result<Formula, FormulaError> {
        let reading = self.reading(text)?;
        let unbound =
            |letter| !free.contains(&letter) && self.values.iter().all(|own| own.0 != letter);
        match reading.letters.into_iter().find(|&(letter, _)| unbound(letter)) {
            Some((letter, span)) => Err(match other_key(text) {
                Some(message) => FormulaError { message: message.into(), span, unbound: None },
                None => FormulaError::unbound(letter, span),
            }),
            None => Ok(Formula::new(reading.nodes, Some(text), &self.measured).bind(&self.values)),
        }
    }
}

impl Formula {
    /// Reads a formula, in which a letter with a subscript, or with no meaning of its own, is free.
    pub fn parse(text: &str) -> Result<Self, FormulaError> {
        Scope::default().read(text)
    }

    /// Reads a formula and binds its letters. One that has no value is an error at its place.
    pub fn parse_with(text: &str, values: &[(Name, f64)]) -> Result<Self, FormulaError> {
        Self::parse_in(text, values, &[])
    }

    /// The same, but that the `free` letters may stay so.
    pub fn parse_in(
        text: &str,
        values: &[(Name, f64)],
        free: &[Name],
    ) -> Result<Self, FormulaError> {
        Scope::of(values).parse(text, free)
    }
}
