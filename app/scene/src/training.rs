//! The messages between the page and its helpers: the workers that train, and the one that reads
//! files. Each is in postcard.

use serde::{Deserialize, Serialize};

use crate::design::Design;

/// The networks of one task, which the page passes on unread.
pub type Blocks = Vec<u8>;

#[derive(Debug, Serialize, Deserialize)]
pub enum Order {
    /// Comes first.
    Prepare(Design),
    Fit(usize),
    /// Those of every task, in order.
    Assess(Vec<Blocks>),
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
    Failed(String),
}
