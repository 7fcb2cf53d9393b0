//! Reading files, with errors that name them.

use std::path::Path;

use gfnet_base::{Error, file};

pub(crate) fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Error> {
    file::read(path, limit).map_err(file::failed(path, "read"))
}

/// Puts a file's name before an error in its contents.
pub(crate) fn within(path: &Path) -> impl Fn(Error) -> Error {
    move |error| Error::new(error.kind(), format!("{}: {error}", path.display()))
}
