//! The `[[materials]]` tables.

use gfnet_base::Error;
use gfnet_formula::Name;
use gfnet_geometry::Bezier;
use gfnet_import::fault::fault_at;
use gfnet_import::text::{printable, quoted};

use super::domain::{Files, OUTLINE_KEYS, drawn};
use super::entry::{Reader, one_or_more, table};
use super::settings::{Entry, Settings, Value};
use crate::physics::{Figure, Material, UNKNOWN};

const KEYS: [&str; 5] = ["name", "a", "r", "c", "f"];
/// A source may hold these.
const FREE: [Name; 2] = [UNKNOWN, Name::plain('t')];
/// Finding the material of a point takes a look at each.
const MOST: usize = 2000;

/// A material whose outline and coefficients are yet to be read.
pub(super) struct Stated<'a> {
    pub name: String,
    keys: &'a Settings,
    pub line: usize,
}

pub(super) fn stated(entry: &Entry) -> Result<Vec<Stated<'_>>, Error> {
    if one_or_more(entry).len() > MOST {
        return Err(entry.refuse("has over 2,000 materials; unite those that are alike"));
    }
    let mut all = Vec::new();
    for (item, number) in one_or_more(entry).iter().zip(1..) {
        let keys = table(item, "[[materials]]")?;
        keys.expect_only(&[&KEYS[..], &OUTLINE_KEYS, &["region", "layer"]].concat())?;
        let name = keys.read("name", |entry| match &entry.value {
            Value::Text(text) if !text.trim().is_empty() => Ok(printable(text.trim())),
            _ => Err(entry.expected("a name in quotes")),
        })?;
        let material = Stated {
            name: name.clone().unwrap_or(format!("material{number}")),
            keys,
            line: item.line,
        };
        if name.is_none() && material.is_in_the_file() {
            let message = "a material needs an outline, such as `circle = [0, 0, 0.25]`, or the `name` of a \
                           group, a layer or an id in the domain's file";
            return Err(fault_at(item.line, message));
        }
        all.push(material);
    }
    Ok(all)
}

impl Stated<'_> {
    /// Whether it has no outline of its own, and so is a part of the domain's file.
    pub fn is_in_the_file(&self) -> bool {
        !self.keys.keys().any(|key| OUTLINE_KEYS.contains(&key))
    }

    /// `of_the_file` gives the borders of those that are in the domain's file, in turn.
    pub fn read(
        self,
        of_the_file: &mut impl Iterator<Item = Vec<Bezier>>,
        (reader, files): (&Reader, Files),
        notes: &mut Vec<String>,
    ) -> Result<Material, Error> {
        let spans = match self.is_in_the_file().then(|| of_the_file.next()) {
            None => drawn(self.keys, self.line, files, notes)?,
            Some(Some(spans)) => spans,
            Some(None) => {
                let message = format!(
                    "the material {} has no outline, and the domain has no `file` in which to find it; \
                     give it one of {}",
                    quoted(&self.name),
                    OUTLINE_KEYS.join(", ")
                );
                return Err(fault_at(self.line, message));
            }
        };
        let formula = |key, free: &[Name]| self.keys.read(key, |entry| reader.formula(entry, free));
        Ok(Material {
            figure: Figure::new(spans),
            a: self.keys.read("a", |entry| reader.conductivity(entry))?,
            r: formula("r", &[])?,
            c: formula("c", &[])?,
            f: formula("f", &FREE)?,
            name: self.name,
        })
    }
}
