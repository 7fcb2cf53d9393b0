//! The messages between the page and its helpers: the workers that train, and the one that reads
//! files. Each is in postcard.

use serde::{Deserialize, Serialize};

use crate::design::Design;
use crate::importing::Offer;

/// The networks of one task, which the page passes on unread.
pub type Blocks = Vec<u8>;

#[derive(Debug, Serialize, Deserialize)]
pub enum Order {
    /// Comes first.
    Prepare(Design),
    Fit(usize),
    /// Those of every task, in order.
    Assess(Vec<Blocks>),
    /// From the same, rows of the solver's fine kernel: every so many groups, from this one on.
    Build {
        tasks: Vec<Blocks>,
        first: usize,
        every: usize,
    },
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Report {
    Prepared {
        tasks: usize,
        usual_steps: u32,
        /// A model whose networks add nothing.
        prior: Vec<u8>,
        note: Option<String>,
    },
    Step {
        task: usize,
        loss: f64,
    },
    Draft(usize, Blocks),
    Fitted(usize, Blocks),
    Assessed {
        model: Vec<u8>,
        error: f64,
        reached: bool,
    },
    /// What some files describe, and the notes on them.
    Read(Design, Vec<String>),
    /// Weights are sound, but need the user's answers; and why the last ones would not do.
    Asks(Offer, Option<String>),
    /// The fraction of an import's validation that is done.
    Validated(f32),
    Imported {
        model: Vec<u8>,
        offer: Offer,
        notes: Vec<String>,
    },
    Failed(String),
    /// A group of rows, which travels alone in a buffer, since the page only passes it on.
    #[serde(skip)]
    Rows(Vec<u8>),
}
