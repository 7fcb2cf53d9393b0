//! A folder's files, in memory.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

/// Contents, by their paths within the site.
pub type Files = BTreeMap<String, Vec<u8>>;

/// What cargo leaves in an example that someone has run.
const BUILT: [&str; 2] = ["target", "Cargo.lock"];

/// Every file under `folder`, named after `prefix`, but hidden files, backups and cargo's own.
pub fn read_tree(folder: &Path, prefix: &str) -> Result<Files> {
    let mut files = Files::new();
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?
    {
        let entry = entry?;
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        if name.starts_with('.') || name.ends_with('~') || BUILT.contains(&name.as_str()) {
            continue;
        }
        if path.is_dir() {
            files.extend(read_tree(&path, &format!("{prefix}{name}/"))?);
        } else {
            let bytes =
                fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
            files.insert(format!("{prefix}{name}"), bytes);
        }
    }
    Ok(files)
}
