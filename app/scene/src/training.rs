//! The messages between the page and its helpers: the workers that train, and the one that reads
//! files. Each is in postcard.

use serde::{Deserialize, Serialize};

use crate::Point;
use crate::data::Datum;
use crate::design::Design;
use crate::importing::Offer;
use crate::inputs::Inputs;
use crate::scene::{Origin, Scene};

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

/// What a problem file states beside its domain.
#[derive(Debug, Serialize, Deserialize)]
pub struct Stated {
    pub inputs: Inputs,
    /// Whether it has data or conditions. If not, the page keeps its own.
    pub has_data: bool,
    pub probe: Option<Point>,
}

impl Stated {
    /// Makes it the scene's problem, on this design.
    pub fn enter(self, scene: &mut Scene, design: Design) {
        let (model, Self { inputs, has_data, probe }) = (Origin::Drawn(design), self);
        if has_data {
            let (layers, aside) = (scene.layers.clone(), scene.aside.clone());
            return scene.visit(Scene { model, inputs, probe, layers, aside, ..Scene::default() });
        }
        (scene.model, scene.inputs.physics, scene.probe) =
            (model, inputs.physics, probe.or(scene.probe));
        inputs.sliders.into_iter().for_each(|slider| scene.inputs.set_slider(slider));
        scene.inputs.data.retain(|old| inputs.data.iter().all(|new| new.name != old.name));
        scene.inputs.data.extend(inputs.data);
    }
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
    /// A problem file: its domain, all else that it states, and the notes on it.
    Stated(Design, Box<Stated>, Vec<String>),
    /// A file of measured values.
    Measured(Datum),
    /// Elements can solve the design, though no `G` can be learned for it.
    Unlearnable,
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
