//! A trained model, and its file.

use std::path::Path;
use std::sync::Arc;

use gfnet_base::{Error, Warning};
use gfnet_green::model::{self, MAX_BYTES};

use crate::files;
use crate::problem::Problem;

/// A learned Green's function, with all that is needed to solve with it. Cloning it is cheap.
///
/// Its file is the one that the command line and the page use. Every later release opens it.
#[derive(Clone, Debug, PartialEq)]
pub struct Model(pub(crate) Arc<model::Model>);

impl Model {
    /// Reads the bytes of a `.gfnet` file.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::ModelFile`](crate::ErrorKind::ModelFile) for a truncated, damaged or foreign
    /// file, and [`ErrorKind::NewerFormat`](crate::ErrorKind::NewerFormat) for one from a later
    /// release.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        model::Model::from_bytes(bytes).map(|model| Self(model.into()))
    }

    /// The bytes of its `.gfnet` file.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    /// Reads a `.gfnet` file.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::ErrorKind::Io), or those of [`Model::from_bytes`]. The text names
    /// the file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::from_bytes(&files::read(path, MAX_BYTES)?).map_err(files::within(path))
    }

    /// Writes its `.gfnet` file in one step: a crash leaves the old file or the new one.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::ErrorKind::Io). Any file that was there is kept.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        gfnet_base::file::replace(path, &self.to_bytes())
            .map_err(|error| files::failed(path, "write", &error))
    }

    /// The version of the file that [`Model::to_bytes`] writes.
    pub fn format_version(&self) -> u32 {
        self.0.format_version()
    }

    /// The problem that it was trained for.
    pub fn problem(&self) -> Problem {
        Problem(self.0.problem().clone())
    }

    /// `gated`, or `gaussian` for the paper's method.
    pub fn method_name(&self) -> &'static str {
        self.0.method_name()
    }

    /// The error that it was trained to, and that its answers aim at by default.
    pub fn tolerance(&self) -> f64 {
        self.0.training().tolerance
    }

    /// The error that validation found in default answers. A file of format version 1 knows only
    /// the [`Model::network_error`], and gives that.
    pub fn estimated_error(&self) -> f64 {
        self.0.estimated_error()
    }

    /// The error that validation found in the worst block, with no defect correction.
    pub fn network_error(&self) -> f64 {
        self.0.network_error()
    }

    /// Why it is not as good as was asked, if it missed its tolerance. Every solution repeats this.
    pub fn warning(&self) -> Option<Warning> {
        self.0.shortfall()
    }
}
