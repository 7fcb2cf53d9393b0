//! Which engine the user wishes for, and which one drew the picture.

use serde::{Deserialize, Serialize};

use crate::word::words;

words! {
    #[derive(Default)]
    Engine {
        /// The learned `G`, with elements standing in until its kernel is built.
        #[default]
        Auto = "auto",
        /// The learned `G`, however long its kernel takes.
        Green = "green",
        /// The same with no correction.
        Network = "network",
        Elements = "elements",
    }
}

impl Engine {
    /// As it is called in the middle of a sentence. Stars set mathematics in italics.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto | Self::Green => "the learned *G*",
            Self::Network => "the network alone",
            Self::Elements => "finite elements",
        }
    }
}

/// What drew a picture, and if that was elements, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Painter {
    Green,
    Network,
    /// Elements, as the user wished.
    Chosen,
    /// Elements, until the kernel of the learned `G` has the picture.
    Meanwhile,
    /// Elements, since that kernel cannot follow the data or the outline.
    TooFine,
    /// Elements, since this is not the paper's problem.
    OtherProblem,
}

impl Painter {
    pub fn engine(self) -> Engine {
        match self {
            Self::Green => Engine::Green,
            Self::Network => Engine::Network,
            _ => Engine::Elements,
        }
    }

    pub fn sentence(self) -> &'static str {
        match self {
            Self::Green => {
                "Drawn by integrating *f* and *g* against a *G* that a network has learned."
            }
            Self::Network => "Drawn by the network alone, with no correction.",
            Self::Chosen => "Drawn by finite elements.",
            Self::Meanwhile => "Drawn by finite elements, until the learned *G* is ready.",
            Self::TooFine => "Drawn by finite elements: *u* is too fine for the learned *G*.",
            Self::OtherProblem => {
                "Drawn by finite elements: the learned *G* serves steady, linear problems of its own \
                 operator, with *u* given all round."
            }
        }
    }
}
