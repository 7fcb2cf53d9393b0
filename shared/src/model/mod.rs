//! A trained model, and its `.gfnet` file.

mod block;
pub(crate) mod bounded;
mod envelope;

pub use block::{Block, MAX_DEPTH, MAX_WIDTH};
use bounded::at_most;
pub use envelope::{Envelope, MAX_BYTES};
use serde::{Deserialize, Serialize};

use crate::error::{Error, place, refuse};
use crate::formula::Formula;
use crate::geometry::{Domain, MAX_VERTICES};
use crate::prior::Piece;
use crate::problem::Problem;

pub const MAX_BLOCKS: usize = 4096;

/// Version 2 is the [`Body`] and then the error of corrected answers; version 1 is the body alone.
const MODEL: Envelope = Envelope { magic: *b"\x89GFNET\r\n", version: 2, kind: "model" };
const VERSION_1: Envelope = Envelope { version: 1, ..MODEL };
/// Shards begin with this, so that one offered as a model can be named.
pub const SHARD_MAGIC: [u8; 8] = *b"\x89GFPART\n";

/// How the networks' outputs make `G`. Points are in the domain's frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Method {
    /// A prior with a learned correction; each block's `ansatz` has the rest.
    Gated {
        #[serde(deserialize_with = "at_most::<_, _, MAX_VERTICES>")]
        pieces: Vec<Piece>,
        /// Whether the singularity is `K₀(kρ)` with `k² = r(ξ)/a(ξ)`, rather than `-log ρ`.
        screened: bool,
    },
    /// The paper's: the one output is `G`, for a Gaussian source of this `width`.
    Gaussian {
        width: f64,
        /// Whether the inputs `x, ξ` are followed by `x - ξ`.
        auxiliary: bool,
    },
}

/// How a model was trained.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Training {
    pub seed: u64,
    pub tolerance: f64,
    /// The other keys of the `[training]` table, with their values as TOML.
    #[serde(deserialize_with = "at_most::<_, _, 256>")]
    pub settings: Vec<(String, String)>,
}

/// A learned Green's function, with all that is needed to solve with it.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    problem: Problem,
    method: Method,
    training: Training,
    blocks: Vec<Block>,
    /// Of default answers, if validation has measured it.
    answer_error: Option<f64>,
}

/// A change to any type in it needs a new version and a migration.
#[derive(Serialize, Deserialize)]
struct Body {
    name: String,
    domain: Domain,
    a: String,
    r: String,
    method: Method,
    training: Training,
    #[serde(deserialize_with = "at_most::<_, _, MAX_BLOCKS>")]
    blocks: Vec<Block>,
}

impl Model {
    /// Refuses parts that do not fit together, and numbers that are not finite.
    #[doc(hidden)]
    pub fn new(
        problem: Problem,
        method: Method,
        training: Training,
        blocks: Vec<Block>,
    ) -> Result<Self, Error> {
        let sound = match &method {
            Method::Gated { pieces, .. } => {
                !pieces.is_empty()
                    && pieces
                        .iter()
                        .all(|p| p.multiplicity.unsigned_abs() == 1 && p.region.is_sound())
            }
            Method::Gaussian { width, .. } => width.is_normal() && *width > 0.0,
        };
        if !sound || !training.tolerance.is_finite() {
            refuse!("its method is not well formed");
        }
        if !(1..=MAX_BLOCKS).contains(&blocks.len()) {
            refuse!("it has {} blocks, and must have from 1 to {MAX_BLOCKS}", blocks.len());
        }
        if let Some(index) = blocks.iter().position(|block| !block.fits(&method)) {
            refuse!(
                "block {} has numbers that are not finite, or a network of the wrong shape",
                index + 1
            );
        }
        Ok(Self { problem, method, training, blocks, answer_error: None })
    }

    /// The same model, with the error that validation found in its corrected answers.
    #[doc(hidden)]
    pub fn validated(self, error: f64) -> Result<Self, Error> {
        if !(0.0..f64::INFINITY).contains(&error) {
            refuse!("its estimated error is not a finite number");
        }
        Ok(Self { answer_error: Some(error), ..self })
    }

    /// Reads a `.gfnet` file. A truncated, damaged, foreign or newer one is refused as such.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        if bytes.starts_with(&SHARD_MAGIC) {
            refuse!(
                "this is one shard of a model, not a whole one; join the shards with `gfnet merge`"
            );
        }
        let (body, answer_error): (Body, _) = match Envelope::version_of(bytes) {
            Some(1) => (VERSION_1.open(bytes)?, None),
            _ => MODEL.open(bytes).map(|(body, error)| (body, Some(error)))?,
        };
        let formula = |text: &str| {
            Formula::parse(text).map_err(|_| MODEL.damaged("a coefficient cannot be read"))
        };
        Problem::stored(body.name, body.domain, formula(&body.a)?, formula(&body.r)?)
            .and_then(|problem| Self::new(problem, body.method, body.training, body.blocks))
            .and_then(|model| answer_error.into_iter().try_fold(model, Self::validated))
            .map_err(|error| MODEL.damaged(&error.0))
    }

    /// The `.gfnet` file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let body = Body {
            name: self.problem.name().into(),
            domain: self.problem.domain().clone(),
            a: self.problem.a().to_string(),
            r: self.problem.r().to_string(),
            method: self.method.clone(),
            training: self.training.clone(),
            blocks: self.blocks.clone(),
        };
        match self.answer_error {
            Some(error) => MODEL.seal(&(body, error)),
            None => VERSION_1.seal(&body),
        }
    }

    /// The version of the file that [`Self::to_bytes`] writes.
    pub fn format_version(&self) -> u32 {
        if self.answer_error.is_some() { MODEL.version } else { VERSION_1.version }
    }

    #[doc(hidden)]
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// `gated` or `gaussian`.
    pub fn method_name(&self) -> &'static str {
        match self.method {
            Method::Gated { .. } => "gated",
            Method::Gaussian { .. } => "gaussian",
        }
    }

    /// The relative l2 error that validation found in default answers. A file of format version 1
    /// knows only the [`Self::network_error`], and gives that.
    pub fn estimated_error(&self) -> f64 {
        self.answer_error.unwrap_or_else(|| self.network_error())
    }

    /// The relative l2 error that validation found in the worst block, with no defect correction.
    pub fn network_error(&self) -> f64 {
        self.blocks.iter().map(|block| block.error).fold(0.0, f64::max)
    }

    /// The warning for a model that missed the tolerance it was trained to.
    #[doc(hidden)]
    pub fn shortfall(&self) -> Option<String> {
        let (error, tolerance) = (self.estimated_error(), self.training.tolerance);
        let [x0, y0, x1, y1] =
            self.blocks.iter().max_by(|a, b| a.error.total_cmp(&b.error))?.bounds;
        (error > tolerance).then(|| {
            format!(
                "this model missed its tolerance of {tolerance:e}: its estimated error is \
                 {error:.1e}, and its network is worst between {} and {}",
                place([x0, y0]),
                place([x1, y1])
            )
        })
    }

    #[doc(hidden)]
    pub fn method(&self) -> &Method {
        &self.method
    }

    #[doc(hidden)]
    pub fn training(&self) -> &Training {
        &self.training
    }

    #[doc(hidden)]
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The index of the first block that holds `ξ`, or of the nearest.
    #[doc(hidden)]
    pub fn block_at(&self, [x, y]: [f64; 2]) -> usize {
        let outside = |&index: &usize| {
            let [x0, y0, x1, y1] = self.blocks[index].bounds;
            (x0 - x).max(x - x1).max(y0 - y).max(y - y1).max(0.0)
        };
        (0..self.blocks.len()).min_by(|a, b| outside(a).total_cmp(&outside(b))).unwrap_or(0)
    }
}
