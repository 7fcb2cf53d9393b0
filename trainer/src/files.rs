//! Reading with a limit, and writing that never leaves half a file.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use gfnet_base::file;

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
    file::check(path).map_err(|error| Failure::Input(unwritable(path, &error)))
}

/// Refuses an output that cannot be written, or that would replace one of the inputs.
pub fn check_output(output: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    let same = |input: &PathBuf| {
        input
            .canonicalize()
            .is_ok_and(|input| output.canonicalize().is_ok_and(|output| input == output))
    };
    if inputs.iter().any(same) {
        return Err(Failure::in_file(
            output,
            "it is an input too, and would be lost; give the output another name",
        ));
    }
    check_writable(output)
}

/// Replaces the file at `path` in one step: a crash leaves the old one or the new one.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    file::replace(path, bytes).map_err(|error| Failure::Computation(unwritable(path, &error)))
}

fn unwritable(path: &Path, error: &io::Error) -> String {
    format!("{}: cannot write it: {error}", path.display())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use tempfile::NamedTempFile;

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
