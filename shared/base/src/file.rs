//! Files, for the library and the command line: reading with a limit, and writing that never leaves
//! half of one.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, ErrorKind};

/// Makes the error for a file that could not be read or written, as the `verb` says.
pub fn failed(path: &Path, verb: &str) -> impl Fn(io::Error) -> Error {
    move |error| Error::new(ErrorKind::Io, format!("{}: cannot {verb} it: {error}", path.display()))
}

/// The file that another one names, from that one's folder. A path from Windows works anywhere.
pub fn beside(path: &Path, name: &str) -> PathBuf {
    let folder = path.parent().unwrap_or(Path::new(""));
    Some(folder.join(name))
        .filter(|named| named.exists())
        .unwrap_or_else(|| folder.join(name.replace('\\', "/")))
}

/// The bytes of a plain file, but only one past `limit`, which is enough to be refused.
pub fn read(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is a folder or a device; give the name of a file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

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
