//! Shards as files, and how they are joined.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gfnet_green::model::{MAX_BYTES, Model};
use gfnet_learn::shard::{Shard, Share};

use crate::failure::Failure;
use crate::files;

pub fn read(path: &Path) -> Result<Shard, Failure> {
    Shard::from_bytes(&files::read(path, MAX_BYTES)?).map_err(|error| Failure::in_file(path, error))
}

/// Expands `*` and `?` in names that are no file's, as the shells of Windows do not.
pub fn expanded(names: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut paths = Vec::new();
    for name in names {
        let Some(text) = name.to_str().filter(|text| text.contains(['*', '?']) && !name.exists())
        else {
            paths.push(name.clone());
            continue;
        };
        // Brackets are common in the names of folders, and stand for themselves.
        let found = glob::glob(&text.replace('[', "[[]")).into_iter().flatten().flatten();
        let count = paths.len();
        paths.extend(found);
        if paths.len() == count {
            return Err(Failure::in_file(
                name,
                "no file has such a name; check the folder and the pattern",
            ));
        }
    }
    Ok(paths)
}

/// Joins shards, refusing any that is missing, doubled or of another training.
pub fn join(paths: &[PathBuf]) -> Result<Model, Failure> {
    let mut whole = read(&paths[0])?;
    let mut seen = BTreeMap::from([(whole.share.index, &paths[0])]);
    for path in &paths[1..] {
        let shard = read(path)?;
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
