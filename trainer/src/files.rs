//! Reading with a limit, and writing that never leaves half a file.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::Failure;

/// The bytes of a file or a pipe, which is refused if it has more than `limit`.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Failure> {
    let unreadable = |error| Failure::in_file(path, format!("cannot read it: {error}"));
    let too_large =
        || Failure::in_file(path, format!("it is larger than the limit of {} MB", limit >> 20));
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > limit as u64 {
        return Err(too_large());
    }
    // A pipe does not know its length.
    let mut bytes = Vec::new();
    file.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > limit { Err(too_large()) } else { Ok(bytes) }
}

/// Finds out, before the work is done, whether [`write_atomically`] could save it at `path`.
pub fn check_writable(path: &Path) -> Result<(), Failure> {
    draft(path).map(drop).map_err(|error| Failure::Input(unwritable(path, &error)))
}

/// Replaces the file at `path` in one step: a crash leaves the old one or the new one.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let write = || {
        let (mut file, target) = draft(path)?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(target)?;
        Ok(())
    };
    write().map_err(|error| Failure::Computation(unwritable(path, &error)))
}

fn unwritable(path: &Path, error: &io::Error) -> String {
    format!("{}: cannot write it: {error}", path.display())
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_replaced_whole_and_nothing_else_is_left() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("u.csv");
        for text in ["the first, and longer", "the second"] {
            check_writable(&path).unwrap();
            write_atomically(&path, text.as_bytes()).unwrap();
            assert_eq!(read(&path, 100).unwrap(), text.as_bytes());
        }
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn a_place_that_cannot_hold_a_file_is_bad_input() {
        let folder = tempfile::tempdir().unwrap();
        for (name, cause) in [("", "a folder"), ("new/", "a folder"), ("new/u.csv", "no folder")] {
            let failure = check_writable(&folder.path().join(name)).unwrap_err();
            assert!(matches!(&failure, Failure::Input(text) if text.contains(cause)), "{failure}");
        }
    }

    #[test]
    fn the_limit_is_named() {
        let file = NamedTempFile::new().unwrap();
        file.as_file().set_len((2 << 20) + 1).unwrap();
        assert!(read(file.path(), 2 << 20).unwrap_err().to_string().contains("limit of 2 MB"));
    }
}
