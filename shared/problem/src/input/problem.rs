//! The problem file: a domain, an equation, a case to solve, and how to train.

use gfnet_base::Error;
use gfnet_formula::{Formula, Name, Scope};
use gfnet_geometry::Domain;
use gfnet_import::fault::fault;
use gfnet_import::text::printable;

use super::case::{self, Case};
use super::domain::{Files, KEYS, domain};
use super::entry::{Reader, table};
use super::materials::{self, Stated};
use super::settings::{Entry, Settings, Value};
use super::texts::Texts;
use crate::physics::{Conductivity, Medium, Physics};
use crate::problem::Problem;

/// The keys at the top of the file, and its tables.
const TOP: [&str; 7] = ["name", "a", "r", "b", "c", "d", "axisymmetric"];
const TABLES: [&str; 4] = ["domain", "materials", "case", "training"];
const UNUSED_DAMPING: &str = "d damps only a wave that `gfnet wave` solves straight from this file. It is no \
                              part of a model, so give it there with --d";
const MAX_NAME: usize = 200;

/// What a caller adds to a problem file, once its domain is known.
#[derive(Default)]
pub struct Additions {
    /// What the file's formulas may use. Its values override those of the file's `[case]`.
    pub scope: Scope,
    /// Each takes the place of the file's, which is then not read.
    pub a: Option<Conductivity>,
    pub r: Option<Formula>,
    pub b: Option<[Formula; 2]>,
    pub c: Option<Formula>,
}

/// A problem file that has passed every check but those of its `[training]` table and of the formulas of
/// its `[case]`.
#[derive(Clone, Debug)]
pub struct ProblemFile {
    pub problem: Problem,
    /// The `d` of a wave.
    damping: Option<Formula>,
    pub case: Case,
    pub texts: Texts,
    /// The parameters that its coefficients use.
    pub parameters: Vec<Name>,
    /// Each method reads its own keys, and refuses the rest.
    pub training: Settings,
    /// What was mended or passed over in its outlines.
    pub notes: Vec<String>,
}

impl Additions {
    /// Some `physics`, with these in the place of its own.
    pub fn over(self, physics: Physics) -> Physics {
        let Medium { a, r, c } = physics.medium;
        let medium =
            Medium { a: self.a.unwrap_or(a), r: self.r.unwrap_or(r), c: self.c.unwrap_or(c) };
        Physics { medium, b: self.b.unwrap_or(physics.b), ..physics }
    }
}

/// The entries of an `a` that is typed as `{ xx = 4, yy = 1, xy = 0 }`, or the text itself if it is not.
pub fn read_conductivity<E: From<Error>>(
    text: &str,
    mut formula: impl FnMut(&str) -> Result<Formula, E>,
) -> Result<Conductivity, E> {
    let inner =
        text.trim().strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(text);
    let names = ["xx", "yy", "xy"];
    let entry = |part: &'_ str| {
        let (name, value) = part.split_once(['=', ':'])?;
        let index =
            names.iter().position(|&known| known == name.trim().trim_matches(['"', '\'']))?;
        Some((index, value.trim().trim_matches(['"', '\'']).to_owned()))
    };
    let mut entries: [Option<String>; 3] = Default::default();
    let mut last = None;
    for part in inner.split(',') {
        // A comma that starts no entry belongs to the formula before it.
        match (entry(part), last) {
            (Some((index, value)), _) => (entries[index], last) = (Some(value), Some(index)),
            (None, Some(index)) => entries[index].iter_mut().for_each(|text| {
                *text += &format!(",{}", part.trim_end().trim_end_matches(['"', '\'']))
            }),
            (None, None) => return formula(text).map(Conductivity::Isotropic),
        }
    }
    let [Some(xx), Some(yy), xy] = entries else {
        return Err(fault(
            "an anisotropic a needs both xx and yy, as in { xx = 4, yy = 1, xy = 0 }",
        )
        .into());
    };
    Ok(Conductivity::Tensor([formula(&xx)?, formula(&yy)?, formula(xy.as_deref().unwrap_or("0"))?]))
}

impl ProblemFile {
    /// With the default settings.
    pub fn of(problem: Problem, notes: Vec<String>) -> Self {
        let (damping, case, texts, parameters, training) = Default::default();
        Self { problem, damping, case, texts, parameters, training, notes }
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
        Self::parse_over(bytes, files, &|_, _| Ok(Additions::default()))
    }

    pub fn parse_over(
        bytes: &[u8],
        files: Files,
        additions: &dyn Fn(&Domain, &Case) -> Result<Additions, Error>,
    ) -> Result<Self, Error> {
        let top = Settings::parse(bytes)?;
        misplaced(&top, &case::KEYS, "belongs below a line that says [case]")?;
        misplaced(&top, &KEYS, "belongs below a line that says [domain]")?;
        let training_keys = ["method", "blocks", "tolerance", "seed"];
        let in_training = "belongs below a line that says [training]";
        misplaced(&top, &training_keys, in_training)?;
        top.expect_only(&[&TOP[..], &TABLES].concat())?;
        let training = top.read("training", |entry| table(entry, "[training]"))?;
        let Some(outlines) = top.read("domain", |entry| table(entry, "[domain]"))? else {
            return Err(fault(
                "there is no domain; add the line [domain], and below it shape = \"square\", \
                 a rectangle, a circle, a polygon, an ellipse, a path or a file",
            ));
        };
        let of_case = top.read("case", |entry| table(entry, "[case]"))?;
        for section in training.into_iter().chain([outlines]).chain(of_case) {
            misplaced(section, &TOP, "belongs at the top of the file, above any [table]")?;
        }
        misplaced(outlines, &training_keys, in_training)?;
        let (name, case) =
            (problem_name(top.read("name", name)?.unwrap_or_default()), Case::read(&top)?);
        let materials = top.read("materials", materials::stated)?.unwrap_or_default();
        let in_the_file = materials.iter().filter(|material| material.is_in_the_file());
        let in_the_file = Vec::from_iter(in_the_file.map(|material| material.name.clone()));
        let (domain, mut notes, borders) =
            domain((outlines, top.entries["domain"].line), files, &in_the_file)?;

        let Additions { mut scope, a, r, b, c } = additions(&domain, &case)?;
        scope.values.splice(0..0, case.set.iter().copied());
        let reader = Reader { scope, ..Reader::default() };
        let formula = |entry: &Entry| reader.formula(entry, &[]);
        let stated = Additions {
            a: given_or(a, || top.read("a", |entry| reader.conductivity(entry)))?,
            r: given_or(r, || top.read("r", formula))?,
            b: given_or(b, || top.read("b", |entry| reader.velocity(entry)))?,
            c: given_or(c, || top.read("c", formula))?,
            ..Additions::default()
        };
        let mut physics =
            stated.over(Physics::plain(Formula::constant(1.0), Formula::constant(0.0)));
        physics.axisymmetric = top.flag("axisymmetric")?.unwrap_or(false);
        let mut borders = borders.into_iter();
        let material = |material: Stated| material.read(&mut borders, (&reader, files), &mut notes);
        physics.materials = materials.into_iter().map(material).collect::<Result<_, _>>()?;
        let damping = top.read("d", formula)?;
        notes.extend(damping.as_ref().map(|_| UNUSED_DAMPING.into()));
        Ok(Self {
            problem: Problem::general(name, domain, physics)?,
            damping,
            case,
            texts: Texts::of(&top),
            parameters: reader.used.into_inner(),
            training: training.cloned().unwrap_or_default(),
            notes,
        })
    }
}

fn given_or<T>(
    given: Option<T>,
    read: impl FnOnce() -> Result<Option<T>, Error>,
) -> Result<Option<T>, Error> {
    given.map_or_else(read, |given| Ok(Some(given)))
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
