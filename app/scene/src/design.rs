//! A problem that the page trains for itself, as text that a link can carry.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Design {
    /// SVG's path syntax with y upward, and a subpath for each outline.
    pub path: String,
    /// The coefficients. Blank ones are 1 and 0.
    pub a: String,
    pub r: String,
    /// Blank for a drawing with none.
    pub name: String,
    /// `None` for the trainer's own.
    pub tolerance: Option<f64>,
    pub edges: Vec<EdgeName>,
}

/// A name that a file gave to a run of edges. They are counted from 1 through the whole path.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EdgeName {
    pub first: usize,
    pub last: usize,
    pub name: String,
}

impl Design {
    pub fn title(&self) -> &str {
        if self.name.is_empty() { "Drawing" } else { &self.name }
    }

    /// `a` and `r`, with their defaults.
    pub fn coefficients(&self) -> [&str; 2] {
        [(&self.a, "1"), (&self.r, "0")]
            .map(|(own, usual)| if own.trim().is_empty() { usual } else { own })
    }
}
