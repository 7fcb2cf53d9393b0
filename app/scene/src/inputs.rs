//! The data of a problem, as typed.

use gfnet_formula::{Formula, FormulaError, Name, Scope};
use serde::{Deserialize, Serialize};

use crate::data::{self, Datum};
use crate::physics::{Physics, Property, Term, entries};
use crate::word::words;
use crate::{Point, Word};

/// Each point source costs one evaluation of G per pixel, so their number is limited.
pub const MAX_SOURCES: usize = 12;

words! {
    /// One of the formulas.
    Slot {
        F = "f",
        G = "g",
        Exact = "exact",
        /// `u` at the start; or the first guess, for a steady `f` that holds `u`.
        Initial = "initial",
        Velocity = "velocity",
    }
}

words! {
    /// Which equation is solved.
    Study {
        Steady = "steady",
        Modes = "modes",
        Heat = "heat",
        Wave = "wave",
    }
}

impl Study {
    pub fn is_timed(self) -> bool {
        matches!(self, Self::Heat | Self::Wave)
    }
}

/// The value and range of a free letter.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slider {
    pub letter: Name,
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Slider {
    /// Sets the value, and widens the range if it must and can.
    pub fn set(&mut self, value: f64) -> bool {
        let valid = self.set_range(self.low.min(value), self.high.max(value));
        if valid {
            self.value = value;
        }
        valid
    }

    /// Sets the range and moves the value into it. Refuses a range that is empty.
    pub fn set_range(&mut self, low: f64, high: f64) -> bool {
        let valid = low < high && (high - low).is_finite();
        if valid {
            *self = Self { value: self.value.clamp(low, high), low, high, ..*self };
        }
        valid
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub at: Point,
    pub strength: f64,
}

/// Everything that `u` depends on, but for the model. A blank f or g is derived from the exact
/// solution if there is one, and is otherwise zero.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Inputs {
    /// With none the problem is steady, and `t` and `u` are sliders like any other letter.
    pub study: Option<Study>,
    /// When heat or a wave ends; `None` suits it to the domain.
    pub end: Option<f64>,
    /// Indexed by [`Slot`].
    pub texts: [String; 5],
    /// Boundary conditions, each of which overrides those before it.
    pub conditions: Vec<String>,
    /// Only those that have been set; see [`Inputs::slider`].
    pub sliders: Vec<Slider>,
    pub sources: Vec<Source>,
    pub physics: Physics,
    pub data: Vec<Datum>,
}

impl Inputs {
    pub fn text(&self, slot: Slot) -> &str {
        &self.texts[slot as usize]
    }

    pub fn is_blank(&self, slot: Slot) -> bool {
        self.text(slot).trim().is_empty()
    }

    pub fn study(&self) -> Study {
        self.study.unwrap_or(Study::Steady)
    }

    /// Whether a letter of a formula, or else of a condition, is the time or the solution.
    pub fn is_variable(&self, letter: Name, slot: Option<Slot>) -> bool {
        letter == 't' && self.study().is_timed()
            || letter == 'u' && slot == Some(Slot::F) && self.study.is_some()
    }

    /// Whether the study has a use for a formula. `is_nonlinear` is whether `f` holds `u`.
    pub fn uses(&self, slot: Slot, is_nonlinear: bool) -> bool {
        match (slot, self.study()) {
            (_, Study::Modes) => false,
            (Slot::F | Slot::G, _) => true,
            (Slot::Exact, study) => study == Study::Steady,
            (Slot::Initial, study) => study.is_timed() || is_nonlinear && self.study.is_some(),
            (Slot::Velocity, study) => study == Study::Wave,
        }
    }

    /// The scope in which the page reads a formula.
    pub fn names(&self) -> Scope {
        data::names(&self.data)
    }

    /// Takes out some data, and with it any formula or last term that does nothing but call it.
    pub fn remove_datum(&mut self, index: usize) {
        let call = self.data.remove(index).call();
        for text in &mut self.texts {
            let rest = text
                .strip_suffix(&call)
                .and_then(|rest| rest.strip_suffix(" + ").or(rest.is_empty().then_some("")));
            text.truncate(rest.map_or(text.len(), str::len));
        }
    }

    /// The parameters of the coefficients, each with whether it stands in one that must be positive. `a` and
    /// `r` are those of the `model` unless the inputs have their own.
    pub fn parameters(&self, model: [&str; 2]) -> Vec<(Name, bool)> {
        let (names, mut found) = (self.names(), Vec::new());
        let terms = Term::ALL.iter().filter_map(|&term| {
            let text = self.physics.text(term).or(model.get(term as usize).copied())?;
            Some((text, matches!(term, Term::A | Term::C), None))
        });
        let properties = self
            .physics
            .materials
            .iter()
            .flat_map(|material| material.texts.iter().zip(Property::ALL));
        let properties = properties.map(|(text, &key)| {
            (
                &text[..],
                matches!(key, Property::A | Property::C),
                (key == Property::F).then_some(Slot::F),
            )
        });
        for (text, is_positive, slot) in terms.chain(properties) {
            for formula in entries(text).into_iter().filter_map(|entry| names.read(entry.1).ok()) {
                let letters = formula
                    .letters()
                    .into_iter()
                    .filter(|&letter| letter != 'u' && !self.is_variable(letter, slot));
                found.extend(letters.map(|letter| (letter, is_positive)));
            }
        }
        found
    }

    pub fn slider(&self, letter: Name) -> Slider {
        self.slider_or(letter, [-5.0, 5.0])
    }

    /// A letter's slider, which has this range until the user sets it.
    pub fn slider_or(&self, letter: Name, [low, high]: [f64; 2]) -> Slider {
        let set = self.sliders.iter().find(|slider| slider.letter == letter);
        set.copied().unwrap_or(Slider { letter, value: 1.0, low, high })
    }

    pub fn set_slider(&mut self, slider: Slider) {
        match self.sliders.iter_mut().find(|old| old.letter == slider.letter) {
            Some(old) => *old = slider,
            None => self.sliders.push(slider),
        }
    }

    /// Takes the terms, materials and slits of `other`, with the sliders and the data that they name.
    pub fn take_physics(&mut self, mut other: Inputs) {
        self.physics = other.physics;
        let letters = self.parameters(["1", "0"]);
        other.sliders.retain(|slider| letters.iter().any(|letter| letter.0 == slider.letter));
        other.sliders.into_iter().for_each(|slider| self.set_slider(slider));
        other.data.retain(|datum| {
            self.physics.mentions(&datum.name)
                && self.data.iter().all(|known| known.name != datum.name)
        });
        self.data.extend(other.data);
    }

    /// The formula with each free letter replaced by its slider's value.
    pub fn bind(&self, formula: &Formula) -> Formula {
        formula.bind(&self.values(formula.letters()))
    }

    /// Each letter with its slider's value.
    pub fn values(&self, letters: Vec<Name>) -> Vec<(Name, f64)> {
        letters.into_iter().map(|letter| (letter, self.slider(letter).value)).collect()
    }

    /// The same for those that are no variables.
    pub fn constants(&self, mut letters: Vec<Name>, slot: Option<Slot>) -> Vec<(Name, f64)> {
        letters.retain(|&letter| !self.is_variable(letter, slot));
        self.values(letters)
    }
}

/// The formula in a box, or `None` if the box is blank.
pub fn read(text: &str, names: &Scope) -> Result<Option<Formula>, FormulaError> {
    (!text.trim().is_empty()).then(|| names.read(text)).transpose()
}
