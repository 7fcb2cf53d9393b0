//! A trained model, and what validation found of it.

use gfnet_base::{Error, Warning, WarningKind, at_most, place, refuse};
use gfnet_problem::Problem;
use serde::{Deserialize, Serialize};

use super::block::Block;
use super::method::Method;

/// Bounds what a file can make its reader allocate.
pub const MAX_BLOCKS: usize = 4096;

/// The setting that marks weights which another program trained.
pub const IMPORTED: &str = "imported";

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
    pub(super) answer_error: Option<f64>,
}

impl Model {
    /// Refuses parts that do not fit together, and numbers that are not finite.
    pub fn new(
        problem: Problem,
        method: Method,
        training: Training,
        blocks: Vec<Block>,
    ) -> Result<Self, Error> {
        problem.check_storable()?;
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
            refuse!(ModelFile, "its method is not well formed");
        }
        if !(1..=MAX_BLOCKS).contains(&blocks.len()) {
            refuse!(
                ModelFile,
                "it has {} blocks, and must have from 1 to {MAX_BLOCKS}",
                blocks.len()
            );
        }
        if let Some(index) = blocks.iter().position(|block| !block.fits(&method)) {
            refuse!(
                ModelFile,
                "block {} has numbers that are not finite, or a network of the wrong shape",
                index + 1
            );
        }
        Ok(Self { problem, method, training, blocks, answer_error: None })
    }

    /// The same model, with the error that validation found in its corrected answers.
    pub fn validated(self, error: f64) -> Result<Self, Error> {
        if !(0.0..f64::INFINITY).contains(&error) {
            refuse!(ModelFile, "its estimated error is not a finite number");
        }
        Ok(Self { answer_error: Some(error), ..self })
    }

    /// The same model with other blocks, and still with the errors that it had.
    pub fn with_blocks(&self, blocks: Vec<Block>) -> Result<Self, Error> {
        let new =
            Self::new(self.problem.clone(), self.method.clone(), self.training.clone(), blocks)?;
        Ok(Self { answer_error: self.answer_error, ..new })
    }

    /// The same model, judged by another tolerance.
    pub fn held_to(mut self, tolerance: f64) -> Self {
        self.training.tolerance = tolerance;
        self
    }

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

    /// Whether its weights were trained by another program.
    pub fn is_imported(&self) -> bool {
        self.training.settings.iter().any(|setting| setting.0 == IMPORTED)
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
    pub fn shortfall(&self) -> Option<Warning> {
        let (error, tolerance) = (self.estimated_error(), self.training.tolerance);
        let [x0, y0, x1, y1] =
            self.blocks.iter().max_by(|a, b| a.error.total_cmp(&b.error))?.bounds;
        (error > tolerance).then(|| {
            Warning::new(
                WarningKind::ModelMissedTolerance,
                format!(
                    "this model missed its tolerance of {tolerance:e}: its estimated error is \
                 {error:.1e}, and its network is worst between {} and {}",
                    place([x0, y0]),
                    place([x1, y1])
                ),
            )
        })
    }

    pub fn method(&self) -> &Method {
        &self.method
    }

    pub fn training(&self) -> &Training {
        &self.training
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The index of the first block that holds `ξ`, or of the nearest.
    pub fn block_at(&self, [x, y]: [f64; 2]) -> usize {
        let outside = |&index: &usize| {
            let [x0, y0, x1, y1] = self.blocks[index].bounds;
            (x0 - x).max(x - x1).max(y0 - y).max(y - y1).max(0.0)
        };
        (0..self.blocks.len()).min_by(|a, b| outside(a).total_cmp(&outside(b))).unwrap_or(0)
    }
}
