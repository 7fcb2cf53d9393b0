//! Which entities are drawn as solid lines, by the tables of layers and of line types.

use std::collections::HashMap;

use gfnet_base::Error;

use super::records::Record;

/// The usual names of dashed line types, for a file that does not define its own.
const DASHED: [&str; 8] =
    ["CENTER", "DASH", "HIDDEN", "PHANTOM", "DIVIDE", "DOT", "BORDER", "ACAD_ISO"];

/// The layer and the line type of an entity.
#[derive(Clone, Copy)]
pub struct Pen<'a> {
    pub layer: &'a str,
    pub line_type: &'a str,
}

impl Pen<'_> {
    /// What entities outside any block inherit.
    pub const PLAIN: Self = Self { layer: "0", line_type: "" };
}

/// The entries by their names in capitals.
pub struct Tables<'a> {
    layers: HashMap<String, &'a Record<'a>>,
    /// Whether each line type has a gap.
    line_types: HashMap<String, bool>,
}

impl<'a> Tables<'a> {
    pub fn of(records: &'a [Record<'a>]) -> Result<Self, Error> {
        let entries = |kind: &'static str| {
            let own = records.iter().filter(move |record| record.kind == kind);
            own.map(|record| (record.text(2).to_uppercase(), record))
        };
        // A dash has a length above zero. Some programs write a name and no pattern, with no count.
        let defined = entries("LTYPE")
            .filter(|(_, entry)| !entry.text(73).is_empty() || !entry.text(49).is_empty());
        let has_gap = |(name, entry): (String, &Record)| {
            Ok((name, entry.all(49)?.iter().any(|&length| length < 0.0)))
        };
        let line_types = defined.map(has_gap).collect::<Result<_, Error>>()?;
        Ok(Self { layers: entries("LAYER").collect(), line_types })
    }

    /// In a block, what is on layer 0 or is marked BYBLOCK takes after the `INSERT`.
    pub fn pen(&self, record: &'a Record<'a>, inherited: Pen<'a>) -> Pen<'a> {
        let layer = Some(record.text(8)).filter(|layer| !["", "0"].contains(layer));
        let layer = layer.unwrap_or(inherited.layer);
        let line_type = match &*record.text(6).to_uppercase() {
            "" | "BYLAYER" => self.layers.get(&layer.to_uppercase()).map_or("", |own| own.text(6)),
            "BYBLOCK" => inherited.line_type,
            _ => record.text(6),
        };
        Pen { layer, line_type }
    }

    /// A frozen layer hides the whole of a block that is inserted on it.
    pub fn is_frozen(&self, layer: &str) -> Result<bool, Error> {
        self.layers.get(&layer.to_uppercase()).map_or(Ok(false), |entry| entry.flag(1))
    }

    pub fn is_hidden(&self, layer: &str) -> Result<bool, Error> {
        let colour = self.layers.get(&layer.to_uppercase()).map(|entry| entry.number(62, 1.0));
        let is_off = colour.transpose()?.is_some_and(|colour| colour < 0.0);
        Ok(is_off || self.is_frozen(layer)? || layer.eq_ignore_ascii_case("DEFPOINTS"))
    }

    /// `None` if neither the file nor the name tells.
    pub fn is_dashed(&self, line_type: &str) -> Option<bool> {
        match line_type.to_uppercase() {
            name if let Some(&has_gap) = self.line_types.get(&name) => Some(has_gap),
            name if DASHED.iter().any(|word| name.contains(word)) => Some(true),
            name => {
                ["", "CONTINUOUS", "SOLID", "BYLAYER", "BYBLOCK"].contains(&&*name).then_some(false)
            }
        }
    }
}
