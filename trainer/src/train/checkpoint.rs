//! Finished tasks, kept beside the output until it is written, so that a stopped run can resume.

use std::fs;
use std::path::{Path, PathBuf};

use gfnet_green::model::Block;
use gfnet_learn::shard::Shard;

use super::shards;
use crate::failure::Failure;
use crate::files;

pub struct Checkpoint<'a> {
    folder: PathBuf,
    training: &'a Shard,
}

impl<'a> Checkpoint<'a> {
    pub fn new(output: &Path, training: &'a Shard) -> Self {
        Self { folder: output.with_added_extension("parts"), training }
    }

    /// The fingerprint keeps a run with other settings from overwriting this one's work.
    fn path(&self, task: usize) -> PathBuf {
        self.folder.join(format!("{:08x}-{task}.part", self.training.fingerprint()))
    }

    /// A file that is damaged or foreign counts as no file: its task is simply done again.
    pub fn load(&self, task: usize) -> Option<Vec<Block>> {
        let mut saved = shards::read(&self.path(task)).ok()?;
        let sound = self.training.difference(&saved).is_none() && saved.model().is_ok();
        saved.tasks.remove(&task).filter(|_| sound)
    }

    pub fn save(&self, task: usize, blocks: &[Block]) -> Result<(), Failure> {
        let part = self.training.with([(task, blocks.to_vec())].into());
        part.model().map_err(|error| {
            Failure::Computation(format!("training failed and nothing of it is written: {error}"))
        })?;
        fs::create_dir_all(&self.folder).map_err(|error| {
            Failure::Computation(format!(
                "{}: cannot save finished blocks there: {error}",
                self.folder.display()
            ))
        })?;
        files::write_atomically(&self.path(task), &part.to_bytes())
    }

    /// Leaves whatever is not this training's. Nothing is lost if it fails.
    pub fn clear(&self, tasks: &[usize]) {
        for &task in tasks {
            let _ = fs::remove_file(self.path(task));
        }
        let _ = fs::remove_dir(&self.folder);
    }
}
