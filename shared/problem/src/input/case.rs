//! The `[case]` table: the data of a job, which options may override.

use gfnet_base::Error;
use gfnet_formula::Name;
use gfnet_import::text::quoted;

use super::entry::{constant, coordinates, one_or_more, rows, table};
use super::settings::{Entry, Settings, Value};

pub(super) const KEYS: [&str; 10] =
    ["f", "g", "bc", "at", "initial", "velocity", "time", "sources", "set", "data"];

/// Formulas stay text, since what they may hold depends on the study.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Case {
    pub f: Option<String>,
    pub g: Option<String>,
    pub bc: Vec<String>,
    pub at: Vec<[f64; 2]>,
    pub initial: Option<String>,
    pub velocity: Option<String>,
    pub time: Option<f64>,
    /// The place and the strength of each point source.
    pub sources: Vec<([f64; 2], String)>,
    pub set: Vec<(Name, f64)>,
    /// Each name, with its file and perhaps `@X0,Y0,X1,Y1`.
    pub data: Vec<(String, String)>,
}

fn text(entry: &Entry) -> Result<String, Error> {
    match &entry.value {
        Value::Text(text) => Ok(text.clone()),
        Value::Number(_) => {
            entry.number().map(|value| format!("{value:?}").trim_end_matches(".0").into())
        }
        _ => Err(entry.expected("a number, or text in quotes")),
    }
}

fn source(entry: &Entry) -> Result<([f64; 2], String), Error> {
    match entry.list("[x, y, strength]")? {
        [x, y, strength] => Ok(([constant(x)?, constant(y)?], text(strength)?)),
        _ => Err(entry.expected("[x, y, strength] for each source")),
    }
}

/// From a table, or from texts such as `"k=2"`. Each name keeps the case of its letters.
fn assignments(entry: &Entry, form: &str) -> Result<Vec<(String, Entry)>, Error> {
    if let Value::Table(table) = &entry.value {
        return Ok(table
            .entries
            .iter()
            .map(|(name, entry)| (name.clone(), entry.clone()))
            .collect());
    }
    let assignment = |item: &Entry| {
        let typed = text(item)?;
        let (name, value) = typed.split_once('=').ok_or_else(|| item.expected(form))?;
        Ok((name.trim().into(), Entry { value: Value::Text(value.trim().into()), ..item.clone() }))
    };
    one_or_more(entry).iter().map(assignment).collect()
}

impl Case {
    /// That of a problem file's `top` table, which is empty if it has none.
    pub(super) fn read(top: &Settings) -> Result<Self, Error> {
        let Some(case) = top.read("case", |entry| table(entry, "[case]"))? else {
            return Ok(Self::default());
        };
        case.expect_only(&KEYS)?;
        let parameter = |(name, entry): (String, Entry)| match Name::parse(&name) {
            Some(name) => Ok((name, constant(&entry)?)),
            None => Err(case.refuse(
                "set",
                format!("has {}, which is no free letter; use one such as k or q_0", quoted(&name)),
            )),
        };
        let set = case.read("set", |entry| {
            assignments(entry, "{ k = 2 }")?.into_iter().map(parameter).collect()
        })?;
        let file = |(name, entry): (String, Entry)| Ok((name, text(&entry)?));
        let data = case.read("data", |entry| {
            assignments(entry, "{ q = \"field.npy\" }")?.into_iter().map(file).collect()
        })?;
        let point = |row: &Entry| coordinates(row, "[x, y] for each point");
        let time = |entry: &Entry| match constant(entry)? {
            time if time > 0.0 => Ok(time),
            _ => Err(entry.expected("a time above 0")),
        };
        Ok(Self {
            f: case.read("f", text)?,
            g: case.read("g", text)?,
            bc: case
                .read("bc", |entry| one_or_more(entry).iter().map(text).collect())?
                .unwrap_or_default(),
            at: case
                .read("at", |entry| rows(entry, "[[0, 0], [1, 0]]")?.iter().map(point).collect())?
                .unwrap_or_default(),
            initial: case.read("initial", text)?,
            velocity: case.read("velocity", text)?,
            time: case.read("time", time)?,
            sources: case
                .read("sources", |entry| rows(entry, "[[0, 0, 1]]")?.iter().map(source).collect())?
                .unwrap_or_default(),
            set: set.unwrap_or_default(),
            data: data.unwrap_or_default(),
        })
    }
}
