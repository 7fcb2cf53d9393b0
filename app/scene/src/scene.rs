//! The whole state of the page. A link holds exactly this.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::aside::{self, Aside};
use crate::camera::Camera;
use crate::design::Design;
use crate::engine::Engine;
use crate::inputs::{Inputs, Slider, Slot};
use crate::physics::Physics;
use crate::quantity::Quantity;
use crate::word::words;
use crate::{Point, Word};

/// The page finds no more modes.
pub const MOST_MODES: usize = 96;
/// The sizes of mesh offered for the comparison with finite elements.
pub const MESH_SIZES: [usize; 4] = [145, 545, 2113, 8321];

words! {
    BuiltIn {
        SquarePoisson = "square-poisson",
        AnnulusPoisson = "annulus-poisson",
        LshapePoisson = "lshape-poisson",
        DiscPoisson = "disc-poisson",
        SquareReaction = "square-reaction",
        AnnulusReaction = "annulus-reaction",
        LshapeReaction = "lshape-reaction",
        SquareGaussian = "square-poisson-gaussian",
    }
}

words! {
    /// Something drawn over the field.
    Layer {
        Contours = "contours",
        Flux = "flux",
        Lines = "lines",
        Blocks = "blocks",
        Mesh = "mesh",
        Quadrature = "quadrature",
    }
}

words! {
    View {
        Map = "map",
        Surface = "surface",
    }
}

words! {
    Backend {
        Cpu = "cpu",
        WebGpu = "webgpu",
    }
}

words! {
    Theme {
        Light = "light",
        Dark = "dark",
    }
}

/// Where a model comes from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Origin {
    BuiltIn(BuiltIn),
    /// The name of a file that the user has opened, or its address on the page's site.
    File(String),
    /// It is trained in the page, unless that has been done before.
    Drawn(Design),
}

impl Origin {
    pub fn name(&self) -> &str {
        match self {
            Self::BuiltIn(model) => model.word(),
            Self::File(name) => name,
            Self::Drawn(design) => design.title(),
        }
    }

    pub fn design(&self) -> Option<&Design> {
        if let Self::Drawn(design) = self { Some(design) } else { None }
    }
}

/// How the page presents itself. Examples and lessons leave this alone.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Display {
    /// `None` lets the page choose.
    pub backend: Option<Backend>,
    /// `None` follows the system.
    pub theme: Option<Theme>,
    pub embed: bool,
    pub large: bool,
}

/// A place in the lessons, counted from zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bookmark {
    pub lesson: usize,
    pub step: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    pub model: Origin,
    /// The model that it is compared with.
    pub other: Option<Origin>,
    pub inputs: Inputs,
    pub aside: Vec<Aside>,
    /// `None` puts it well inside the domain.
    pub probe: Option<Point>,
    pub show: Quantity,
    pub engine: Engine,
    /// The mode that is shown, from one.
    pub mode: usize,
    /// The time that is shown; `None` for the end.
    pub moment: Option<f64>,
    /// Whether time is to run from zero, as soon as it can.
    pub play: bool,
    pub view: View,
    pub camera: Camera,
    pub layers: BTreeSet<Layer>,
    pub cut: Option<[Point; 2]>,
    /// What a map must show at least; `None` for the whole domain.
    pub zoom: Option<[f64; 4]>,
    /// The ends of the colour bar, if they are locked.
    pub range: Option<[f64; 2]>,
    /// One of [`MESH_SIZES`].
    pub vertices: usize,
    pub lesson: Option<Bookmark>,
    pub display: Display,
}

impl Default for Scene {
    /// The example that the page opens on. Links leave out what equals this, but for the inputs.
    fn default() -> Self {
        let texts = ["2 + 60 sin(k x) sin(3y + x)", "0", "", "", ""].map(String::from);
        let mut inputs = Inputs { texts, ..Inputs::default() };
        inputs.set_slider(Slider { letter: 'k'.into(), value: 3.0, low: 0.0, high: 8.0 });
        Self {
            model: Origin::BuiltIn(BuiltIn::SquarePoisson),
            other: None,
            inputs,
            aside: Vec::new(),
            probe: None,
            show: Quantity::Solution,
            engine: Engine::Auto,
            mode: 1,
            moment: None,
            play: false,
            view: View::Map,
            camera: Camera::default(),
            layers: [Layer::Contours].into(),
            cut: None,
            zoom: None,
            range: None,
            vertices: MESH_SIZES[1],
            lesson: None,
            display: Display::default(),
        }
    }
}

impl Scene {
    /// Becomes `other`, presented as before.
    pub fn visit(&mut self, other: Scene) {
        *self = Scene { display: self.display, ..other };
    }

    /// Goes to another model. A drawing keeps its materials and its equation, so they do not come along.
    pub fn pick(&mut self, model: Origin) {
        if self.model.design().is_some() && self.model != model {
            self.inputs.physics = Physics::default();
        }
        self.model = model;
    }

    /// Whether it is of a drawing whose materials and equation are to be stored, now that it follows another.
    pub fn has_physics_to_keep(&self, before: &Scene) -> bool {
        let has_any = |scene: &Scene| scene.inputs.physics != Physics::default();
        self.model.design().is_some()
            && (has_any(self) || before.model == self.model && has_any(before))
    }

    /// Whether the two have one problem, but for where its sliders and sources stand.
    pub fn poses(&self, other: &Scene) -> bool {
        let (own, theirs) = (&self.inputs, &other.inputs);
        self.model == other.model
            && own.study() == theirs.study()
            && own.physics == theirs.physics
            && (&own.texts, &own.conditions, own.sources.len())
                == (&theirs.texts, &theirs.conditions, theirs.sources.len())
    }

    pub fn type_in(&mut self, slot: Slot, text: String) {
        aside::type_in(&mut self.inputs, &mut self.aside, slot, text);
    }

    /// Puts a formula in a box, and sets aside what was there.
    pub fn displace(&mut self, slot: Slot, text: String) {
        if self.inputs.text(slot).trim() == "0" {
            self.inputs.texts[slot as usize].clear();
        }
        aside::displace(&mut self.inputs, &mut self.aside, slot, text);
    }

    /// A new place replaces one that was set aside too.
    pub fn place_probe(&mut self, at: Point) {
        self.aside.retain(|item| !matches!(item, Aside::Probe(_)));
        self.probe = Some(at);
    }

    /// Uses something that was set aside. A formula that is in its way is set aside in turn.
    pub fn bring_back(&mut self, index: usize) {
        match self.aside.remove(index) {
            Aside::Probe(at) => self.probe = Some(at),
            Aside::Unsuited(slot, text) if self.inputs.text(slot) == aside::stand_in(slot) => {
                self.inputs.texts[slot as usize] = text;
            }
            Aside::Unsuited(slot, text) | Aside::Displaced(slot, text) => {
                aside::displace(&mut self.inputs, &mut self.aside, slot, text);
            }
        }
    }

    pub fn toggle(&mut self, layer: Layer) {
        if !self.layers.remove(&layer) {
            self.layers.insert(layer);
        }
    }
}
