//! A problem file's coefficients as they were typed, with their parameters still in them.

use super::entry::one_or_more;
use super::settings::{Entry, Settings, Value};

/// A key that the file leaves out is blank.
#[derive(Clone, Debug, Default)]
pub struct Texts {
    /// `a`, `r`, the two parts of `b`, `c` and `d`.
    pub terms: [String; 6],
    /// The `a`, `r`, `c` and `f` of each material.
    pub materials: Vec<[String; 4]>,
}

fn text(entry: &Entry) -> String {
    match &entry.value {
        Value::Number(value) => format!("{value:?}").trim_end_matches(".0").into(),
        Value::Text(text) => text.clone(),
        Value::Table(table) => {
            let entries =
                table.entries.iter().map(|(key, entry)| format!("{key} = {}", text(entry)));
            format!("{{ {} }}", Vec::from_iter(entries).join(", "))
        }
        Value::List(_) => String::new(),
    }
}

impl Texts {
    pub(super) fn of(top: &Settings) -> Self {
        let of = |table: &Settings, key: &str| table.entries.get(key).map(text).unwrap_or_default();
        let items = |key: &str| top.entries.get(key).map_or(&[][..], one_or_more);
        let [x, y] = [0, 1].map(|axis| items("b").get(axis).map(text).unwrap_or_default());
        let material = |entry: &Entry| match &entry.value {
            Value::Table(table) => ["a", "r", "c", "f"].map(|key| of(table, key)),
            _ => Default::default(),
        };
        Self {
            terms: [of(top, "a"), of(top, "r"), x, y, of(top, "c"), of(top, "d")],
            materials: items("materials").iter().map(material).collect(),
        }
    }
}
