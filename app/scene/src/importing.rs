//! Weights from PyTorch, on their way to being a model.

use serde::{Deserialize, Serialize};

use crate::design::Design;

/// The names that a user may choose among, and what the page calls each.
pub const ACTIVATIONS: [(&str, &str); 3] =
    [("sin", "Sine"), ("tanh", "Tanh"), ("sigmoid", "Sigmoid")];

/// What the files do not say, as the user has given it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Answers {
    pub design: Option<Design>,
    pub activation: Option<String>,
    pub scale: Option<f64>,
}

/// What is known of the files.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    /// `[x0, y0, x1, y1]` around the blocks, if the files say where those are.
    pub bounds: Option<[f64; 4]>,
    /// The last answers, with any problem or outline that came with the weights.
    pub answers: Answers,
}

/// Whether a file of this name holds weights.
pub fn is_weights(name: &str) -> bool {
    let name = name.to_lowercase();
    [".safetensors", ".pt", ".pth", ".pth.tar", ".ckpt"].iter().any(|ending| name.ends_with(ending))
}

/// Whether a file of this name is the table of a folder of blocks.
pub fn is_table(name: &str) -> bool {
    name.eq_ignore_ascii_case("info.csv")
}

/// Whether the authors' program leaves a file of this name beside its blocks, as a log or a draft.
pub fn is_by_product(name: &str) -> bool {
    name.starts_with("checkpoint_") || name.starts_with("output_")
}
