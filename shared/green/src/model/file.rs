//! From a model to its `.gfnet` file, and back.

use gfnet_base::{Error, refuse};
use gfnet_formula::Formula;
use gfnet_geometry::Domain;
use gfnet_problem::Problem;

use super::trained::Model;
use super::versions::{self, Contents, NEWEST, Version1};

/// Shards begin with this, so that one offered as a model can be named.
pub const SHARD_MAGIC: [u8; 8] = *b"\x89GFPART\n";

impl Model {
    /// Whether these bytes begin as a model or a shard does, sound or not.
    pub fn recognises(bytes: &[u8]) -> bool {
        bytes.starts_with(&NEWEST.magic) || bytes.starts_with(&SHARD_MAGIC)
    }

    /// A truncated, damaged, foreign or newer file is refused as such.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        if bytes.starts_with(&SHARD_MAGIC) {
            refuse!(
                ModelFile,
                "this is one shard of a model, not a whole one; join the shards with `gfnet merge`"
            );
        }
        let Contents { body, answer_error, curves } = versions::read(bytes)?;
        let formula = |text: &str| {
            Formula::parse(text).map_err(|_| NEWEST.damaged("a coefficient cannot be read"))
        };
        let (a, r) = (formula(&body.a)?, formula(&body.r)?);
        (curves.into_iter().try_fold(body.domain, Domain::with_curves))
            .and_then(|domain| Problem::stored(body.name, domain, a, r))
            .and_then(|problem| Self::new(problem, body.method, body.training, body.blocks))
            .and_then(|model| answer_error.into_iter().try_fold(model, Self::validated))
            .map_err(|error| NEWEST.damaged(&error.to_string()))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let problem = self.problem();
        let body = Version1 {
            name: problem.name().into(),
            domain: problem.domain().clone(),
            a: problem.a().to_string(),
            r: problem.r().to_string(),
            method: self.method().clone(),
            training: self.training().clone(),
            blocks: self.blocks().to_vec(),
        };
        let curves = problem.domain().true_curves().cloned();
        versions::write(Contents { body, answer_error: self.answer_error, curves })
    }

    /// The version of the file that [`Self::to_bytes`] writes.
    pub fn format_version(&self) -> u32 {
        match (self.answer_error, self.problem().domain().true_curves()) {
            (None, None) => 1,
            (Some(_), None) => 2,
            (_, Some(_)) => 3,
        }
    }
}
