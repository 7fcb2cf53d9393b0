//! Part of a model: the file of one shard, and of each finished task while training runs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use gfnet_shared::Model;
use gfnet_shared::model::{Block, Envelope, MAX_BYTES, Method, SHARD_MAGIC};
use serde::{Deserialize, Serialize};

use super::recipe::Recipe;
use crate::failure::Failure;
use crate::files;

const SHARD: Envelope = Envelope { magic: SHARD_MAGIC, version: 1, kind: "shard" };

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
    total: usize,
    share: Share,
    pub tasks: Finished,
}

impl Shard {
    pub fn empty(recipe: &dyn Recipe, share: Share) -> Result<Self, Failure> {
        let green = &recipe.integrator().green;
        let blocks = vec![Block::placeholder(green.method())];
        let header =
            Model::new(green.problem().clone(), green.method().clone(), recipe.training(), blocks)
                .map_err(Failure::input)?;
        Ok(Self {
            trainer: env!("CARGO_PKG_VERSION").into(),
            header: header.to_bytes(),
            total: recipe.tasks(),
            share,
            tasks: BTreeMap::new(),
        })
    }

    /// The same training, with these tasks done.
    pub fn with(&self, tasks: Finished) -> Self {
        Self { trainer: self.trainer.clone(), header: self.header.clone(), tasks, ..*self }
    }

    pub fn read(path: &Path) -> Result<Self, Failure> {
        let bytes = files::read(path, MAX_BYTES)?;
        if Model::from_bytes(&bytes).is_ok() {
            return Err(Failure::in_file(
                path,
                "this is a whole model, not a shard; it needs no merging",
            ));
        }
        let shard: Self = SHARD.open(&bytes).map_err(|error| Failure::in_file(path, error))?;
        if !shard.share.is_sound() {
            return Err(Failure::in_file(path, SHARD.damaged("its number is out of range")));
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

    /// What the two trainings differ in, if anything. The prior is not compared: it follows from
    /// the rest, but its last digits depend on the processor.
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
        ];
        differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
    }

    /// The tolerance that each block is held to. Only the paper's method has one.
    pub fn block_tolerance(&self) -> Option<f64> {
        let header = Model::from_bytes(&self.header).ok()?;
        matches!(header.method(), Method::Gaussian { .. }).then(|| header.training().tolerance)
    }

    /// Refuses blocks whose numbers are not finite.
    pub fn model(&self) -> Result<Model, gfnet_shared::Error> {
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

/// Joins shards, refusing any that is missing, doubled or of another training.
pub fn join(paths: &[PathBuf]) -> Result<Model, Failure> {
    let mut whole = Shard::read(&paths[0])?;
    let mut seen = BTreeMap::from([(whole.share.index, &paths[0])]);
    for path in &paths[1..] {
        let shard = Shard::read(path)?;
        if let Some(what) = whole
            .difference(&shard)
            .or((whole.share.count != shard.share.count).then_some("number of shards"))
        {
            let why = format!(
                "it differs from {} in its {what}; train every shard with the same file and options",
                paths[0].display()
            );
            return Err(Failure::in_file(path, why));
        }
        if let Some(twin) = seen.insert(shard.share.index, path) {
            let Share { index, count } = shard.share;
            return Err(Failure::in_file(
                path,
                format!(
                    "it is shard {index}/{count}, and so is {}; give each shard once",
                    twin.display()
                ),
            ));
        }
        whole.tasks.extend(shard.tasks);
    }
    let count = whole.share.count;
    let missing: Vec<_> = (1..=count)
        .filter(|index| !seen.contains_key(index))
        .map(|index| format!("{index}/{count}"))
        .collect();
    if let Some(first) = missing.first() {
        return Err(Failure::Input(format!(
            "missing shards: {}; train each, as with `--shard {first}`, and give them all",
            missing.join(", ")
        )));
    }
    if !whole.tasks.keys().copied().eq(0..whole.total) {
        return Err(Failure::input(
            "some blocks are missing from these shards; run each `gfnet train --shard` again, to \
             its end",
        ));
    }
    whole
        .model()
        .map_err(|error| Failure::Input(format!("the shards do not make a model: {error}")))
}
