//! From a checkpoint and a problem to a validated model.

use std::f64::consts::TAU;

use gfnet_base::{Error, refuse};
use gfnet_geometry::Frame;
use gfnet_green::ansatz::Ansatz;
use gfnet_green::learned::plain;
use gfnet_green::model::{Block, IMPORTED, MAX_BYTES, Method, Model, Training};
use gfnet_import::text::quoted;
use gfnet_learn::gaussian::TOLERANCE;
use gfnet_learn::gaussian::options::{Options, WIDTHS};
use gfnet_learn::revalidate::revalidate;
use gfnet_learn::settings::positive;
use gfnet_network::{Activation, Network};
use gfnet_problem::Problem;
use gfnet_problem::input::Settings;
use gfnet_solve::executor::Executor;

use crate::checkpoint::{Checkpoint, within};
use crate::description::checksum;

/// The width of the source is read off the network at this many sources.
const PEAKS: usize = 33;
/// Another activation is named as the likely one if it errs this many times less.
const FAR_BETTER: f64 = 2.0;

/// What a checkpoint does not say of itself.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Choices {
    /// The sine, unless an export names its own.
    pub activation: Option<Activation>,
    /// The factor on the sum of each hidden neuron. It is 1 by default.
    pub scale: Option<f64>,
    /// The width of the Gaussian that stood for δ, in the frame. By default it is measured.
    pub s: Option<f64>,
    /// A model that errs by more than this draws a warning.
    pub tolerance: Option<f64>,
}

pub struct Imported {
    pub model: Model,
    /// What was assumed or passed over.
    pub notes: Vec<String>,
}

impl Choices {
    /// Fills what these choices leave open from the `[training]` table of a problem file.
    pub fn or_from(self, settings: &Settings) -> Result<Self, Error> {
        let activation = settings.choice("activation", &Activation::NAMED.map(|own| own.0))?;
        let s = settings.number("s")?.map(|s| s.clamp(*WIDTHS.start(), *WIDTHS.end()));
        // The tolerance of a `gated` model is that of corrected answers, which no plain network meets.
        let is_plain = settings.word("method")?.as_deref() == Some("gaussian");
        Ok(Self {
            activation: self.activation.or(activation.and_then(Activation::named)),
            s: self.s.or(s),
            tolerance: self.tolerance.or(positive(settings, "tolerance")?.filter(|_| is_plain)),
            ..self
        })
    }
}

/// An export needs no `problem`. A poor network is no error: its model has a shortfall.
pub async fn import<E: Executor>(
    checkpoint: &Checkpoint,
    problem: Option<&Problem>,
    choices: Choices,
    executor: &E,
) -> Result<Imported, Error>
where
    Error: From<E::Stop>,
{
    if let Some(scale) = choices.scale.filter(|scale| !scale.is_normal()) {
        refuse!(
            Input,
            "the scale is {scale}; give the number that multiplied each hidden sum in training, such as 1"
        );
    }
    let (own, mut notes) = (checkpoint.problem(), checkpoint.notes.clone());
    let is_own = problem.is_none_or(|given| own.is_some_and(|own| own.resembles(given)));
    if let Some(original) = checkpoint.original.as_ref().filter(|_| is_own) {
        let model = restored(checkpoint, &original.model, choices)?;
        let is_validated = checksum(model.blocks()) == original.checksum;
        let model = if is_validated { model } else { revalidate(&model, executor).await? };
        return Ok(Imported { model, notes });
    }
    let Some(problem) = problem else {
        refuse!(
            Input,
            "weights do not say which domain and coefficients they are for; give their problem file"
        );
    };
    if checkpoint.gated().is_some() {
        refuse!(
            Input,
            "these networks correct the prior of another problem; give the one that they were exported from, or none"
        );
    }
    notes.extend(own.map(|_| "these networks were exported from another problem".into()));
    notes.extend(checkpoint.cover(problem.domain())?);
    let model = revalidate(&plain_model(checkpoint, problem, choices)?, executor).await?;
    let is_assumed = choices.activation.is_none() && !checkpoint.has_activation();
    notes.extend(
        is_assumed
            .then(|| "the weights do not name their activation, so it is taken to be sin".into()),
    );
    if model.shortfall().is_some() {
        let mut advice =
            "if it did better in training, check the activation, the scale, the domain and \
                          the coefficients"
                .to_owned();
        for (name, other) in Activation::NAMED.into_iter().skip(1).filter(|_| is_assumed) {
            let Ok(other) =
                plain_model(checkpoint, problem, Choices { activation: Some(other), ..choices })
            else {
                continue;
            };
            let error = revalidate(&other, executor).await?.network_error();
            if FAR_BETTER * error < model.network_error().min(1.0) {
                advice = format!("with the activation {name} its error would be {error:.1e}");
            }
        }
        notes.push(advice);
    }
    Ok(Imported { model, notes })
}

/// The same model with other networks, one for each block, and validated afresh.
pub async fn with_networks<E: Executor>(
    model: &Model,
    networks: Vec<Network>,
    executor: &E,
) -> Result<Model, Error>
where
    Error: From<E::Stop>,
{
    if networks.len() != model.blocks().len() {
        refuse!(
            Input,
            "the model has {} blocks, and was given {} networks; give one for each",
            model.blocks().len(),
            networks.len()
        );
    }
    let mut blocks = model.blocks().to_vec();
    for (index, (block, network)) in blocks.iter_mut().zip(networks).enumerate() {
        let [old, new] = [&block.network, &network].map(|own| [own.inputs(), own.outputs()]);
        if old != new {
            refuse!(
                Input,
                "network {index} has {} inputs and {} outputs; give it {} and {}, as its block has",
                new[0],
                new[1],
                old[0],
                old[1]
            );
        }
        block.network = network;
    }
    revalidate(&fitting(model.with_blocks(blocks)?)?, executor).await
}

/// Refuses a model that is too large for its file to be read back.
fn fitting(model: Model) -> Result<Model, Error> {
    if model.to_bytes().len() > MAX_BYTES {
        refuse!(Input, "the model would pass the limit of 64 MB; use fewer or smaller networks");
    }
    Ok(model)
}

/// The blocks of those parts that have a network.
fn blocks(
    checkpoint: &Checkpoint,
    problem: &Problem,
    choices: Choices,
) -> Result<Vec<Block>, Error> {
    let (ours, mut blocks) = (problem.domain().frame(), Vec::new());
    let theirs = checkpoint.frame.unwrap_or(Frame { centre: [0.0; 2], scale: 1.0 });
    let centre = theirs.inward(ours.centre);
    let frame = Frame { centre: [centre.re, centre.im], scale: ours.scale / theirs.scale };
    for (index, part) in checkpoint.parts.iter().enumerate() {
        let Some(perceptron) = &part.perceptron else { continue };
        let own =
            checkpoint.original.as_ref().map(|own| own.model.blocks()[index].network.activation);
        let activation = choices.activation.or(own).unwrap_or(Activation::Sin);
        // The inputs of a `gated` network are not coordinates.
        let frame = checkpoint.gated().is_none().then_some(frame);
        let network = perceptron.network(activation, choices.scale.unwrap_or(1.0), frame);
        blocks.push(Block {
            bounds: part.bounds.unwrap_or(problem.domain().bounds()),
            ansatz: Ansatz::default(),
            network: network.map_err(within(&part.file))?,
            error: 0.0,
            steps: 0,
            curve: Vec::new(),
        });
    }
    if let Some(odd) =
        blocks.iter().position(|own| own.network.inputs() != blocks[0].network.inputs())
        && checkpoint.gated().is_none()
    {
        let files = checkpoint.parts.iter().filter(|part| part.perceptron.is_some());
        let file = files.map(|part| quoted(&part.file)).nth(odd).unwrap_or_default();
        refuse!(
            Input,
            "a block in {file} has another `fc0.weight` than the first; give the blocks of one training"
        );
    }
    Ok(blocks)
}

/// The model that was exported, with the checkpoint's networks.
fn restored(checkpoint: &Checkpoint, original: &Model, choices: Choices) -> Result<Model, Error> {
    let pairs = blocks(checkpoint, original.problem(), choices)?.into_iter().zip(original.blocks());
    let blocks =
        pairs.map(|(new, old)| Block { bounds: new.bounds, network: new.network, ..old.clone() });
    let model = original.with_blocks(blocks.collect())?;
    fitting(match choices.tolerance {
        Some(tolerance) => model.held_to(tolerance),
        None => model,
    })
}

/// A model of the checkpoint's plain networks, whose errors are yet to be measured.
fn plain_model(
    checkpoint: &Checkpoint,
    problem: &Problem,
    choices: Choices,
) -> Result<Model, Error> {
    let blocks = blocks(checkpoint, problem, choices)?;
    let Some(Block { network, .. }) = blocks.first() else {
        refuse!(Input, "there is no block's file, such as 0.pth.tar; give those too");
    };
    let (auxiliary, activation) = (network.inputs() == 6, network.activation.name());
    let mut training = Training {
        seed: 0,
        tolerance: choices.tolerance.unwrap_or(TOLERANCE),
        settings: Vec::new(),
    };
    let method = |width| Method::Gaussian { width, auxiliary };
    let usual = Options::default().s;
    let draft = Model::new(problem.clone(), method(usual), training.clone(), blocks)?;
    let s = choices.s.or_else(|| source_width(&draft)).unwrap_or(usual);
    let settings = [
        (IMPORTED, "true".into()),
        ("activation", format!("{activation:?}")),
        ("scale", choices.scale.unwrap_or(1.0).to_string()),
        ("s", s.to_string()),
    ];
    training.settings.extend(settings.map(|(key, value)| (key.into(), value)));
    fitting(Model::new(problem.clone(), method(s), training, draft.blocks().to_vec())?)
}

/// `L G` is the Gaussian source, whose peak at `x = ξ` is `1/(2πs²)`. It gives `s` to two digits.
fn source_width(model: &Model) -> Option<f64> {
    let (problem, domain) = (model.problem(), model.problem().domain());
    let peak = |source: [f64; 2]| {
        let network = &model.blocks()[model.block_at(source)].network;
        plain::operator(problem, network, &[[domain.frame().inward(source); 2]])[0]
    };
    let mut peaks = Vec::from_iter(domain.scattered(PEAKS).into_iter().map(peak));
    peaks.sort_by(f64::total_cmp);
    let width = (TAU * peaks[peaks.len() / 2]).sqrt().recip();
    format!("{width:.1e}").parse().ok().filter(|width| WIDTHS.contains(width))
}
