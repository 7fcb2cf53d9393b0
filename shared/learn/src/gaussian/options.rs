//! The keys of `[training]` for the `gaussian` method. The defaults are the paper's.

use std::ops::RangeInclusive;

use gfnet_base::Error;
use gfnet_network::Activation;
use gfnet_problem::input::Settings;

use crate::settings::{COMMON_KEYS, within};

/// The largest network that is trained. A model file can hold a larger one that was imported.
const MAX_WIDTH: usize = 512;
const MAX_DEPTH: usize = 16;
/// The widths that the source may have.
pub const WIDTHS: RangeInclusive<f64> = 0.001..=0.5;
const DECAYS: [(&str, Decay); 2] = [("steps", Decay::Steps), ("linear", Decay::Linear)];
const VERTICES: RangeInclusive<usize> = 10..=200_000;
const STEPS: RangeInclusive<usize> = 0..=100_000_000;

/// How Adam's learning rate falls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decay {
    /// By a factor of 0.7 every 2,000 steps.
    Steps,
    /// To zero at the last step, which quiets the noise of mini-batches.
    Linear,
}

/// Lengths are in the domain's frame, where half the longer side is 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    pub layers: usize,
    pub width: usize,
    pub activation: Activation,
    pub auxiliary: bool,
    /// The standard deviation of the Gaussian that stands for δ.
    pub s: f64,
    /// Vertices of the mesh of sources `ξ`.
    pub sources: usize,
    /// Vertices of the three meshes of points `x`, the one nearest to `ξ` first.
    pub meshes: [usize; 3],
    pub c1: f64,
    pub c2: f64,
    pub boundary_weight: f64,
    pub symmetry_weight: f64,
    pub learning_rate: f64,
    pub adam_steps: usize,
    pub adam_tolerance: f64,
    /// Each is up to 20 iterations.
    pub lbfgs_steps: usize,
    pub lbfgs_tolerance: f64,
    /// Interior pairs in a step of Adam; 0 for all of them.
    pub batch: usize,
    pub decay: Decay,
    /// The weight of the squared residual on each of the three meshes.
    pub mesh_weights: [f64; 3],
    /// Multiplies the first, random weights of `x - ξ`.
    pub auxiliary_gain: f64,
    pub precondition: bool,
    pub warm_start: bool,
    pub mirror: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            layers: 6,
            width: 50,
            activation: Activation::Sin,
            auxiliary: true,
            s: 0.02,
            sources: 545,
            meshes: [32_753, 8_265, 2_105],
            c1: 5.0,
            c2: 10.0,
            boundary_weight: 400.0,
            symmetry_weight: 1.0,
            learning_rate: 1e-3,
            adam_steps: 20_000,
            adam_tolerance: 0.5,
            lbfgs_steps: 10_000,
            lbfgs_tolerance: 1e-4,
            batch: 0,
            decay: Decay::Steps,
            mesh_weights: [1.0; 3],
            auxiliary_gain: 1.0,
            precondition: false,
            warm_start: false,
            mirror: false,
        }
    }
}

impl Options {
    pub fn read(settings: &Settings) -> Result<Self, Error> {
        let paper = Self::default();
        let own = paper.entries().map(|(key, _)| key);
        settings.expect_only(&[&COMMON_KEYS[..], &own].concat())?;
        let count =
            |key, range, default| within(settings, key, settings.count(key)?, range, default);
        let number =
            |key, range, default| within(settings, key, settings.number(key)?, range, default);
        let flag = |key, default| settings.flag(key).map(|flag| flag.unwrap_or(default));
        let options = Self {
            layers: count("layers", 1..=MAX_DEPTH, paper.layers)?,
            width: count("width", 1..=MAX_WIDTH, paper.width)?,
            activation: choose(settings, "activation", &Activation::NAMED)?,
            auxiliary: flag("auxiliary", paper.auxiliary)?,
            s: number("s", WIDTHS, paper.s)?,
            sources: count("sources", VERTICES, paper.sources)?,
            meshes: three(settings, "meshes", settings.counts("meshes")?, VERTICES, paper.meshes)?,
            c1: number("c1", 0.0..=1e3, paper.c1)?,
            c2: number("c2", 0.0..=1e3, paper.c2)?,
            boundary_weight: number("boundary_weight", 0.0..=1e9, paper.boundary_weight)?,
            symmetry_weight: number("symmetry_weight", 0.0..=1e9, paper.symmetry_weight)?,
            learning_rate: number("learning_rate", 1e-9..=100.0, paper.learning_rate)?,
            adam_steps: count("adam_steps", STEPS, paper.adam_steps)?,
            adam_tolerance: number("adam_tolerance", 0.0..=1e9, paper.adam_tolerance)?,
            lbfgs_steps: count("lbfgs_steps", STEPS, paper.lbfgs_steps)?,
            lbfgs_tolerance: number("lbfgs_tolerance", 0.0..=1e9, paper.lbfgs_tolerance)?,
            batch: count("batch", 0..=1_000_000, paper.batch)?,
            decay: choose(settings, "decay", &DECAYS)?,
            mesh_weights: {
                let given = settings.numbers("mesh_weights")?;
                three(settings, "mesh_weights", given, 1e-6..=1e6, paper.mesh_weights)?
            },
            auxiliary_gain: number("auxiliary_gain", 0.0..=100.0, paper.auxiliary_gain)?,
            precondition: flag("precondition", paper.precondition)?,
            warm_start: flag("warm_start", paper.warm_start)?,
            mirror: flag("mirror", paper.mirror)?,
        };
        if options.c1 > options.c2 {
            return Err(
                settings.refuse("c1", format!("must be at most c2, which is {}", options.c2))
            );
        }
        Ok(options)
    }

    /// Every key, with its value as TOML.
    pub fn entries(&self) -> [(&'static str, String); 23] {
        [
            ("layers", self.layers.to_string()),
            ("width", self.width.to_string()),
            ("activation", quoted(&Activation::NAMED, self.activation)),
            ("auxiliary", self.auxiliary.to_string()),
            ("s", self.s.to_string()),
            ("sources", self.sources.to_string()),
            ("meshes", format!("{:?}", self.meshes)),
            ("c1", self.c1.to_string()),
            ("c2", self.c2.to_string()),
            ("boundary_weight", self.boundary_weight.to_string()),
            ("symmetry_weight", self.symmetry_weight.to_string()),
            ("learning_rate", self.learning_rate.to_string()),
            ("adam_steps", self.adam_steps.to_string()),
            ("adam_tolerance", self.adam_tolerance.to_string()),
            ("lbfgs_steps", self.lbfgs_steps.to_string()),
            ("lbfgs_tolerance", self.lbfgs_tolerance.to_string()),
            ("batch", self.batch.to_string()),
            ("decay", quoted(&DECAYS, self.decay)),
            ("mesh_weights", format!("{:?}", self.mesh_weights)),
            ("auxiliary_gain", self.auxiliary_gain.to_string()),
            ("precondition", self.precondition.to_string()),
            ("warm_start", self.warm_start.to_string()),
            ("mirror", self.mirror.to_string()),
        ]
    }

    /// The inputs, each hidden layer, and the output.
    pub fn widths(&self) -> Vec<usize> {
        [vec![if self.auxiliary { 6 } else { 4 }], vec![self.width; self.layers], vec![1]].concat()
    }
}

/// One value for each mesh.
fn three<T: Copy + PartialOrd + std::fmt::Debug>(
    settings: &Settings,
    key: &str,
    given: Option<Vec<T>>,
    range: RangeInclusive<T>,
    default: [T; 3],
) -> Result<[T; 3], Error> {
    let Some(given) = given else { return Ok(default) };
    let (low, high) = (range.start(), range.end());
    let sound = |values: &[T; 3]| values.iter().all(|value| range.contains(value));
    given.try_into().ok().filter(sound).ok_or_else(|| {
        let why = format!("must be three numbers from {low:?} to {high:?}, such as {default:?}");
        settings.refuse(key, why)
    })
}

/// The first choice is the default.
fn choose<T: Copy>(settings: &Settings, key: &str, all: &[(&str, T)]) -> Result<T, Error> {
    let word = settings.choice(key, &all.iter().map(|&(word, _)| word).collect::<Vec<_>>())?;
    Ok(all.iter().find(|choice| Some(choice.0) == word).unwrap_or(&all[0]).1)
}

fn quoted<T: PartialEq>(all: &[(&str, T)], value: T) -> String {
    all.iter().filter(|choice| choice.1 == value).map(|(word, _)| format!("{word:?}")).collect()
}
