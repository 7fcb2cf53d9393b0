//! Part of a model: the file of one shard, and of each finished task while training runs.

use std::collections::BTreeMap;
use std::str::FromStr;

use gfnet_base::{Error, refuse};
use gfnet_green::model::{Block, Envelope, Method, Model, SHARD_MAGIC};
use serde::{Deserialize, Serialize};

use super::trainer::Trainer;

const SHARD: Envelope = Envelope { magic: SHARD_MAGIC, version: 1, kind: "shard" };

/// No model has more blocks.
const MAX_SHARDS: usize = 4096;

/// The blocks of each task that is done.
pub type Finished = BTreeMap<usize, Vec<Block>>;

/// `I/N`: every `N`th task, from the `I`th.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Share {
    pub index: usize,
    pub count: usize,
}

impl Share {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    fn is_sound(self) -> bool {
        (1..=self.count).contains(&self.index) && self.count <= MAX_SHARDS
    }

    pub fn tasks(self, total: usize) -> impl Iterator<Item = usize> {
        (self.index - 1..total).step_by(self.count)
    }
}

impl FromStr for Share {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(i, n)| {
            Some(Self { index: i.trim().parse().ok()?, count: n.trim().parse().ok()? })
        });
        numbers.filter(|share| share.is_sound()).ok_or_else(|| {
            format!("write it as I/N, such as 1/4, with I from 1 to N and N at most {MAX_SHARDS}")
        })
    }
}

#[derive(Serialize, Deserialize)]
pub struct Shard {
    /// The version of the trainer, since another may cut or fit the blocks differently.
    trainer: String,
    /// A model of the problem, method and settings, with no block that means anything.
    header: Vec<u8>,
    /// The tasks of all shards together.
    pub total: usize,
    pub share: Share,
    pub tasks: Finished,
}

impl Shard {
    pub fn empty(trainer: &dyn Trainer, share: Share) -> Result<Self, Error> {
        let header =
            trainer.assemble(vec![Block::placeholder(trainer.integrator().green.method())])?;
        Ok(Self {
            trainer: env!("CARGO_PKG_VERSION").into(),
            header: header.to_bytes(),
            total: trainer.tasks(),
            share,
            tasks: BTreeMap::new(),
        })
    }

    /// The same training, with these tasks done.
    pub fn with(&self, tasks: Finished) -> Self {
        Self { trainer: self.trainer.clone(), header: self.header.clone(), tasks, ..*self }
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        if Model::from_bytes(bytes).is_ok() {
            refuse!(ModelFile, "this is a whole model, not a shard; it needs no merging");
        }
        let shard: Self = SHARD.open(bytes)?;
        if !shard.share.is_sound() {
            return Err(SHARD.damaged("its number is out of range"));
        }
        Ok(shard)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        SHARD.seal(self)
    }

    /// Tells this training's saved work from another's.
    pub fn fingerprint(&self) -> u32 {
        // A CRC over data and its own CRC is a constant, so that is left out.
        crc32fast::hash(&self.header[..self.header.len() - 4])
    }

    /// What the two trainings differ in, if anything.
    pub fn difference(&self, other: &Self) -> Option<&'static str> {
        let (Ok(a), Ok(b)) = (Model::from_bytes(&self.header), Model::from_bytes(&other.header))
        else {
            return Some("format");
        };
        let differences = [
            (self.trainer != other.trainer, "version of gfnet"),
            (a.problem() != b.problem(), "problem"),
            (a.training().seed != b.training().seed, "seed"),
            (a.training().tolerance != b.training().tolerance, "tolerance"),
            (
                a.training() != b.training()
                    || a.method_name() != b.method_name()
                    || self.total != other.total,
                "settings",
            ),
            // Each network corrects its own prior, and is wrong with any other.
            (!a.method().resembles(b.method()), "prior"),
        ];
        differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
    }

    /// The tolerance that each block is held to. Only the paper's method has one.
    pub fn block_tolerance(&self) -> Option<f64> {
        let header = Model::from_bytes(&self.header).ok()?;
        matches!(header.method(), Method::Gaussian { .. }).then(|| header.training().tolerance)
    }

    /// Refuses blocks whose numbers are not finite.
    pub fn model(&self) -> Result<Model, Error> {
        let header = Model::from_bytes(&self.header)?;
        let blocks = self.tasks.values().flatten().cloned().collect();
        Model::new(
            header.problem().clone(),
            header.method().clone(),
            header.training().clone(),
            blocks,
        )
    }
}

#[cfg(test)]
mod tests {
    use gfnet_green::prior::{Piece, Region};
    use gfnet_problem::input::ProblemFile;

    use super::*;
    use crate::choose::{Overrides, trainer};

    #[test]
    fn shards_differ_in_their_priors_but_not_by_rounding() {
        let file = ProblemFile::parse(b"[domain]\nshape = 'annulus'").unwrap();
        let shard =
            Shard::empty(&*trainer(file, Overrides::default()).unwrap(), Share::WHOLE).unwrap();
        let difference = |change: fn(&mut Vec<Piece>, &mut bool)| {
            let model = Model::from_bytes(&shard.header).unwrap();
            let Method::Gated { mut pieces, mut screened } = model.method().clone() else {
                panic!()
            };
            change(&mut pieces, &mut screened);
            let (problem, training) = (model.problem().clone(), model.training().clone());
            let other = Model::new(
                problem,
                Method::Gated { pieces, screened },
                training,
                model.blocks().to_vec(),
            );
            shard.difference(&Shard {
                header: other.unwrap().to_bytes(),
                ..shard.with(Finished::new())
            })
        };
        fn swell(piece: &mut Piece, by: f64) {
            let Region::Circle { radius, .. } = &mut piece.region else { panic!() };
            *radius += by;
        }
        assert_eq!(difference(|pieces, _| swell(&mut pieces[1], 1e-12)), None);
        assert_eq!(difference(|pieces, _| swell(&mut pieces[1], 1e-3)), Some("prior"));
        assert_eq!(difference(|pieces, _| pieces.truncate(1)), Some("prior"));
        assert_eq!(difference(|_, screened| *screened = true), Some("prior"));
    }
}
