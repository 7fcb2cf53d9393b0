//! Writing that never leaves half a file, for the library and the command line.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Finds out, before the work is done, whether [`replace`] could save it at `path`.
pub fn check(path: &Path) -> io::Result<()> {
    draft(path).map(drop)
}

/// Replaces the file at `path` in one step: a crash leaves the old one or the new one.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let (mut file, target) = draft(path)?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(target)?;
    Ok(())
}

/// An empty temporary file, and the file beside it that it is to replace.
fn draft(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    // A symbolic link stays one, and its target is replaced.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(&target).ok();
    if path.file_name().is_none()
        || path.to_string_lossy().ends_with(std::path::is_separator)
        || old.as_ref().is_some_and(|old| !old.is_file())
    {
        return Err(io::Error::other("it is a folder or a device; give the name of a file"));
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("it is read-only"));
    }
    let folder = target.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(io::Error::other(format!("there is no folder {}", folder.display())));
    }
    // `File::create_new` gives the usual permissions, where a temporary file is private.
    let file =
        tempfile::Builder::new().prefix(".gfnet-").make_in(folder, |p| File::create_new(p))?;
    if let Some(old) = old {
        // Some file systems have no permissions to keep.
        let _ = file.as_file().set_permissions(old.permissions());
    }
    Ok((file, target))
}
