//! The problem file: a domain, an operator, and how to train for them.

use gfnet_base::Error;
use gfnet_formula::{Formula, Scope};
use gfnet_geometry::Domain;
use gfnet_import::fault::fault;
use gfnet_import::text::printable;

use super::Settings;
use super::domain::{Files, KEYS, domain};
use super::entry::{formula, table};
use super::settings::{Entry, Value};
use crate::Problem;

const TOP: [&str; 6] = ["name", "a", "r", "d", "domain", "training"];
const UNUSED_DAMPING: &str = "d damps only a wave that `gfnet wave` solves straight from this file. It is no \
                              part of a model, so give it there with --d";
const MAX_NAME: usize = 200;

/// What a caller adds to a problem file, once its domain is known.
#[derive(Default)]
pub struct Additions {
    /// What the file's formulas may use.
    pub scope: Scope,
    /// An `a` or an `r` that takes the place of the file's, which is then not read.
    pub coefficients: [Option<Formula>; 2],
}

/// A problem file that has passed every check but those of its `[training]` table.
#[derive(Clone, Debug)]
pub struct ProblemFile {
    pub problem: Problem,
    /// The `d` of a wave.
    damping: Option<Formula>,
    /// Each method reads its own keys, and refuses the rest.
    pub training: Settings,
    /// What was mended or passed over in its outlines.
    pub notes: Vec<String>,
}

impl ProblemFile {
    /// With the default settings.
    pub fn of(problem: Problem, notes: Vec<String>) -> Self {
        Self { problem, damping: None, training: Settings::default(), notes }
    }

    /// Its `d`, for a caller that uses it. The note that it goes unused is withdrawn.
    pub fn take_damping(&mut self) -> Option<Formula> {
        self.notes.retain(|note| note != UNUSED_DAMPING);
        self.damping.take()
    }

    /// Whether these bytes are meant as one, sound or not.
    pub fn recognises(bytes: &[u8]) -> bool {
        Settings::parse(bytes).is_ok_and(|top| top.entries.contains_key("domain"))
    }

    /// Reads one that stands in no folder, and so can name no other file.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        Self::parse_with(bytes, &|_| {
            Err(fault("no other file can be opened from here; give the outline as a `path`"))
        })
    }

    pub fn parse_with(bytes: &[u8], files: Files) -> Result<Self, Error> {
        Self::parse_over(bytes, files, &|_| Ok(Additions::default()))
    }

    pub fn parse_over(
        bytes: &[u8],
        files: Files,
        additions: &dyn Fn(&Domain) -> Result<Additions, Error>,
    ) -> Result<Self, Error> {
        let top = Settings::parse(bytes)?;
        misplaced(
            &top,
            &["f", "g"],
            "is no part of a model: give it to `gfnet solve` or the page",
        )?;
        misplaced(&top, &KEYS, "belongs below a line that says [domain]")?;
        let training_keys = ["method", "blocks", "tolerance", "seed"];
        let in_training = "belongs below a line that says [training]";
        misplaced(&top, &training_keys, in_training)?;
        top.expect_only(&TOP)?;
        let training = top.read("training", |entry| table(entry, "[training]"))?;
        let Some(outlines) = top.read("domain", |entry| table(entry, "[domain]"))? else {
            return Err(fault(
                "there is no domain; add the line [domain], and below it shape = \"square\", \
                 a rectangle, a circle, a polygon, an ellipse, a path or a file",
            ));
        };
        for section in training.into_iter().chain([outlines]) {
            misplaced(section, &TOP[..4], "belongs at the top of the file, above any [table]")?;
        }
        misplaced(outlines, &training_keys, in_training)?;
        let name = problem_name(top.read("name", name)?.unwrap_or_default());
        let (domain, mut notes) = domain(outlines, top.entries["domain"].line, files)?;
        let Additions { scope, coefficients: [a, r] } = additions(&domain)?;
        let formula = |entry: &Entry| formula(entry, &scope);
        let coefficient = |key: &str, given: Option<Formula>, usual: f64| match given {
            Some(given) => Ok(given),
            None => {
                top.read(key, formula).map(|own| own.unwrap_or_else(|| Formula::constant(usual)))
            }
        };
        let (a, r) = (coefficient("a", a, 1.0)?, coefficient("r", r, 0.0)?);
        let damping = top.read("d", formula)?;
        notes.extend(damping.as_ref().map(|_| UNUSED_DAMPING.into()));
        let problem = Problem::new(name, domain, a, r);
        Ok(Self {
            problem: problem?,
            damping,
            training: training.cloned().unwrap_or_default(),
            notes,
        })
    }
}

fn misplaced(table: &Settings, keys: &[&str], why: &str) -> Result<(), Error> {
    keys.iter()
        .find_map(|&key| table.entries.get(key))
        .map_or(Ok(()), |entry| Err(entry.refuse(why)))
}

/// A name on one line, of a length that can be shown.
pub fn problem_name(text: &str) -> String {
    match printable(text).split_whitespace().collect::<Vec<_>>().join(" ") {
        name if name.is_empty() => "Untitled".into(),
        name => name.chars().take(MAX_NAME).collect(),
    }
}

fn name(entry: &Entry) -> Result<&str, Error> {
    match &entry.value {
        Value::Text(text) if text.chars().count() > MAX_NAME => {
            Err(entry.refuse(format!("is longer than the limit of {MAX_NAME} characters")))
        }
        Value::Text(text) => Ok(text),
        _ => Err(entry.expected("text in quotes")),
    }
}
