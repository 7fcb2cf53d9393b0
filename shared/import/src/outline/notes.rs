//! What a reader mended or passed over, each thing told once.

use std::collections::BTreeMap;

/// Each note, with how often it applied.
#[derive(Default)]
pub struct Notes(BTreeMap<String, usize>);

impl Notes {
    pub fn add(&mut self, note: impl Into<String>) {
        *self.0.entry(note.into()).or_default() += 1;
    }

    pub fn told(self) -> Vec<String> {
        let tell = |(note, count)| if count > 1 { format!("{note} ({count} times)") } else { note };
        self.0.into_iter().map(tell).collect()
    }
}
