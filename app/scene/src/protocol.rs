//! The messages between the page and its worker. Each travels as an array: the message in
//! postcard, and then any large buffers, which are transferred.

use std::collections::BTreeSet;

use gfnet_geometry::{Domain, Path};
use serde::{Deserialize, Serialize};

use crate::Point;
use crate::camera::Camera;
use crate::check::Check;
use crate::conditions::{self, Edge};
use crate::design::Design;
use crate::engine::{Engine, Painter};
use crate::inputs::Inputs;
use crate::physics::{Physics, Term, entries};
use crate::quantity::Quantity;
use crate::scene::{Backend, Layer, Origin};
use crate::training::Blocks;
use crate::word::words;

/// How many flux arrows span the longer side of the domain.
pub const ARROWS_ACROSS: usize = 21;

/// What to say when code that is fetched on first use does not come.
pub const UNLOADED: &str = "A part of the page could not be fetched. Check the connection and try \
                            again, or reload the page.";

words! {
    /// A file of numbers; the word is its extension.
    Table {
        Csv = "csv",
        Vtu = "vtu",
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Request {
    /// Followed by the model's bytes. If they are refused, the present model stays.
    Open(Origin),
    /// Opens a drawn domain with no model, for elements alone.
    Shape(Origin),
    /// Followed by the bytes of a model to compare with.
    Compare(Origin),
    /// As `Open`, for a prior, whose networks are yet to come.
    Begin(Origin),
    /// The latest networks of some of its tasks, and whether they are the last.
    Learn(Vec<(usize, Blocks)>, bool),
    /// Replaces any job that is not done. The number comes back in [`Reply::Done`].
    Draw(u32, Box<Job>),
    /// The numbers of a job, once the latest one is done.
    Export(Table, Box<Job>),
    /// The same for its finished picture.
    Figure(Box<Job>),
    /// Times each device.
    Bench,
}

/// The part of the scene that the worker needs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub inputs: Inputs,
    /// An outline that is being dragged, which takes the place of the model's domain.
    pub outline: Option<Design>,
    pub probe: Point,
    pub show: Quantity,
    /// The model to compare with, once the worker has been sent it.
    pub other: Option<Origin>,
    pub engine: Engine,
    /// The mode that is shown, from one.
    pub mode: usize,
    pub clock: Clock,
    /// `None` for the flat map.
    pub camera: Option<Camera>,
    pub layers: BTreeSet<Layer>,
    pub cut: Option<[Point; 2]>,
    /// What the map spans, if that is not the domain's bounds.
    pub window: Option<[f64; 4]>,
    pub range: Option<[f64; 2]>,
    pub vertices: usize,
    pub backend: Option<Backend>,
    /// The width and height of the picture, in CSS pixels.
    pub size: [f64; 2],
    /// Device pixels to a CSS pixel.
    pub density: f64,
}

/// The time of heat or a wave.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Clock {
    pub now: f64,
    pub end: f64,
    /// While it runs, each job gets one quick picture and nothing is refined.
    pub is_running: bool,
}

/// What there is to tell of a study that is not steady.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    pub eigenvalues: Vec<Total>,
    /// The time, and `u` at the probe.
    pub history: Vec<[f64; 2]>,
    /// A wave's angular frequencies in rising order, each with its amplitude at the probe.
    pub tones: Vec<[f64; 2]>,
    /// A wave's, at the start and in the end.
    pub energy: Option<[Total; 2]>,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    Opened(Box<ModelInfo>),
    /// What follows belongs to the job of this number.
    Began(u32),
    Refused(Origin, String),
    /// The model that was begun, with its last networks.
    Learned(Box<ModelInfo>),
    /// The relative l2 error of the networks so far, on a problem whose answer is known.
    Tested(f64),
    /// Followed by its RGBA pixels, and by the field as `f32`, row by row from the top.
    Picture(Box<Picture>),
    /// The same, as was asked for by [`Request::Figure`].
    Figure(Box<Picture>),
    /// The f and g that follow from the exact solution, where they are short enough to show.
    Derived([Option<String>; 2]),
    /// What holds along the boundary.
    Laws(Laws),
    Reading(Reading),
    Found(Box<Findings>),
    /// They come some time after their job is done; `None` if it has none.
    Totals(Option<Totals>),
    Compared(Comparison),
    /// It comes after the totals, if the job shows a check; and again with the eigenvalues.
    Checked(Check),
    /// The fraction done of a long task.
    Progress(f32),
    Running(Backend),
    /// Why the worker chose the device that it did.
    Chose(String),
    /// The table that [`Request::Bench`] asks for.
    Benched(String),
    /// The job's number, and its warnings or why it failed.
    Done(u32, Result<Vec<String>, String>),
    /// Followed by the file's bytes.
    Exported(Table),
}

/// What there is to know about a model.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ModelInfo {
    pub origin: Origin,
    pub name: String,
    #[serde(with = "outlines")]
    pub domain: Domain,
    /// Its outlines as they were drawn.
    pub paths: Vec<Path>,
    /// The parts of the boundary that a click chooses among.
    pub edges: Vec<Edge>,
    /// Every name that a condition may use, in lower case.
    pub names: Vec<String>,
    /// Where the probe starts.
    pub home: Point,
    pub a: String,
    pub r: String,
    pub method: String,
    /// Whether it is a domain alone, with no networks.
    pub is_bare: bool,
    /// `None` until its training is over.
    pub error: Option<f64>,
    pub network_error: f64,
    pub tolerance: f64,
    pub settings: Vec<(String, String)>,
    pub bytes: usize,
    pub blocks: Vec<BlockInfo>,
}

impl ModelInfo {
    /// `a/c` where the probe starts, if no material were there.
    pub fn diffusivity(&self, inputs: &Inputs) -> f64 {
        let value = |text: &str| {
            let formula = inputs.names().read(entries(text)[0].1).ok()?;
            Some(inputs.bind(&formula).value(self.home))
                .filter(|&value| value > 0.0 && value.is_finite())
        };
        let a = value(inputs.physics.text(Term::A).unwrap_or(&self.a));
        a.unwrap_or(1.0) / inputs.physics.text(Term::C).and_then(value).unwrap_or(1.0)
    }

    /// The slits that apply, as edges. They follow the model's own.
    pub fn slits(&self, physics: &Physics) -> Vec<Edge> {
        let edge = |(line, number): (&Vec<Point>, usize)| {
            let name = format!("slit{number}");
            let within = vec![name.clone(), "slits".into(), "all".into()];
            Edge { name, within, partly_within: Vec::new(), lines: vec![line.clone()] }
        };
        physics.slits_on(&self.domain).iter().zip(1..).map(edge).collect()
    }

    /// The inputs without the conditions and the slits that this domain has no place for.
    pub fn applied(&self, inputs: &Inputs) -> Inputs {
        let mut inputs = inputs.clone();
        inputs.conditions =
            conditions::applied(&inputs.conditions, &self.names_with(&inputs.physics));
        inputs.physics.slits = inputs.physics.slits_on(&self.domain).into();
        inputs
    }

    /// Every name that a condition may use beside some `physics`.
    pub fn names_with(&self, physics: &Physics) -> Vec<String> {
        let mut names = self.names.clone();
        for name in self.slits(physics).into_iter().flat_map(|slit| slit.within) {
            names.extend((!names.contains(&name)).then_some(name));
        }
        names
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BlockInfo {
    pub bounds: [f64; 4],
    pub error: f64,
    pub weights: usize,
    /// The step and the loss.
    pub curve: Vec<(u32, f32)>,
}

/// The kind of a boundary condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    /// None, so that `u = g`.
    G,
    Value,
    Insulated,
    Flux,
    Robin,
    /// A flux that is not linear in `u`.
    Nonlinear,
    Periodic,
    Absorbing,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Laws {
    /// For each of [`ModelInfo::edges`]; `None` if it has several.
    pub of_edges: Vec<Option<Kind>>,
    /// Where each condition holds.
    pub lines: Vec<(Kind, Vec<Vec<Point>>)>,
}

/// A number and its estimated error. It may be infinite, and is NaN if it is so with both signs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Total {
    pub value: f64,
    pub error: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Totals {
    pub integral: Total,
    pub energy: Total,
    /// What leaves through all of the boundary, and through edges that cover it once.
    pub flux: Total,
    pub edges: Vec<(String, Total)>,
    /// What leaves through any other parts that the conditions name.
    pub named: Vec<(String, Total)>,
    /// The mean of `u` over each material.
    pub means: Vec<(String, Total)>,
}

/// A coloured field, and what is drawn over it.
#[derive(Debug, Serialize, Deserialize)]
pub struct Picture {
    /// What the colours measure.
    pub symbol: String,
    pub painter: Painter,
    pub camera: Option<Camera>,
    /// What the field spans, and the image of a map.
    pub bounds: [f64; 4],
    /// The size of the image, and of the field.
    pub image: [usize; 2],
    pub field: [usize; 2],
    pub range: [f64; 2],
    /// Whether the field runs past the low and the high end of `range`.
    pub beyond: [bool; 2],
    /// Even samples of the colours from one end of `range` to the other.
    pub colours: Vec<[u8; 3]>,
    pub arrows: Vec<Arrow>,
    /// Field lines, each running with the flux.
    pub lines: Vec<Vec<Point>>,
    /// The distance along the cut, and the value there.
    pub cut: Vec<[f64; 2]>,
    pub mesh: Vec<Vec<Point>>,
    /// The slits, and the curves along which a coefficient jumps.
    pub borders: Vec<Vec<Point>>,
    pub quadrature: Vec<Point>,
    /// The Poisson kernel or the boundary's integrand, along each outline.
    pub boundary: Vec<Vec<(Point, f64)>>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Arrow {
    pub at: Point,
    /// No longer than 1.
    pub flux: [f64; 2],
    /// Whether the colour under it is dark.
    pub on_dark: bool,
}

/// The solution at the probe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    /// The source part and the boundary part, or `None` outside the domain.
    pub parts: Option<[f64; 2]>,
    /// Whether all of `u` stands as the first part, since it was not taken apart.
    pub is_whole: bool,
    pub exact: Option<f64>,
    /// The estimated error of u, in its own units. It is NaN while the model learns.
    pub error: f64,
    /// The size of u over the domain.
    pub scale: f64,
    /// What gave it. It is `Auto` if nothing was solved.
    pub engine: Engine,
}

/// How two methods did at the vertices of one mesh.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    pub vertices: usize,
    /// Of the picture, and what drew that.
    pub picture: Score,
    pub engine: Engine,
    /// Of linear elements.
    pub elements: Option<Score>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Score {
    /// Relative, in l2; `None` with no exact solution.
    pub error: Option<f64>,
    /// Milliseconds spent once for the domain and operator.
    pub set_up: f64,
    /// Milliseconds spent on this f and g.
    pub solve: f64,
}

/// A message of the solver or the parser, which is a phrase, as a sentence. One that begins with
/// the name of a function, such as f or a, keeps its case.
pub fn sentence(phrase: &str) -> String {
    let word = phrase.bytes().take_while(u8::is_ascii_lowercase).count();
    let is_verb =
        |word: &str| ["is", "in", "has", "jumps", "uses", "cannot", "must"].contains(&word);
    let is_article = phrase.starts_with("a ") && !phrase.split(' ').nth(1).is_some_and(is_verb);
    let (first, rest) = phrase.split_at(usize::from(word > 1 || is_article));
    let stop = if rest.ends_with(['.', '?']) { "" } else { "." };
    format!("{}{rest}{stop}", first.to_ascii_uppercase())
}

pub fn not_opened(name: &str, cause: &str) -> String {
    format!("“{name}” could not be opened: {}.", cause.trim_end_matches('.'))
}

/// A phrase for a file that came with others, of which it has no need.
pub fn opened_alone(name: &str) -> String {
    format!("only “{name}” is opened; open the other files one at a time")
}

/// A domain travels as its outlines.
mod outlines {
    use gfnet_geometry::{Domain, Outline};
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

    pub fn serialize<S: Serializer>(domain: &Domain, serializer: S) -> Result<S::Ok, S::Error> {
        (&domain.outlines()[0], &domain.outlines()[1..]).serialize(serializer)
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Domain, D::Error> {
        let (outer, holes) = <(Outline, Vec<Outline>)>::deserialize(deserializer)?;
        Domain::new(outer, holes).map_err(D::Error::custom)
    }
}
