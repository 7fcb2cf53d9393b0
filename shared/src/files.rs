//! Reading files, with errors that name them.

use std::io;
use std::path::Path;

use gfnet_base::{Error, ErrorKind, file};

pub(crate) fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Error> {
    file::read(path, limit).map_err(|error| failed(path, "read", &error))
}

pub(crate) fn failed(path: &Path, verb: &str, error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("{}: cannot {verb} it: {error}", path.display()))
}

/// Puts a file's name before an error in its contents.
pub(crate) fn within(path: &Path) -> impl Fn(Error) -> Error {
    move |error| Error::new(error.kind(), format!("{}: {error}", path.display()))
}
