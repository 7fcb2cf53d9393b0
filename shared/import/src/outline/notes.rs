//! What a reader mended or passed over, each thing told once.

use std::collections::BTreeMap;

/// More notes would not be read.
const MOST: usize = 50;

/// Each note, with how often it applied.
#[derive(Default)]
pub struct Notes(BTreeMap<String, usize>);

impl Notes {
    pub fn add(&mut self, note: impl Into<String>) {
        *self.0.entry(note.into()).or_default() += 1;
    }

    pub fn append(&mut self, other: Self) {
        other.0.into_iter().for_each(|(note, count)| *self.0.entry(note).or_default() += count);
    }

    pub fn told(self) -> Vec<String> {
        let tell = |(note, count)| if count > 1 { format!("{note} ({count} times)") } else { note };
        let more =
            self.0.len().checked_sub(MOST + 1).map(|more| format!("and {} more notes", more + 1));
        self.0.into_iter().take(MOST).map(tell).chain(more).collect()
    }
}
