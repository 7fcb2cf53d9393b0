//! A trained model, and its file.

use std::path::Path;
use std::sync::Arc;

use gfnet_base::{Error, Warning, file};
use gfnet_green::model::{self, MAX_BYTES};

use crate::files;
use crate::network::Network;
use crate::problem::Problem;
use crate::threads::Threads;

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
        file::replace(path, &self.to_bytes()).map_err(file::failed(path, "write"))
    }

    /// The bytes of a `safetensors` file of its networks, which PyTorch loads and
    /// [`Import`](crate::Import) reads back. The manual's page on weights describes it.
    pub fn to_safetensors(&self) -> Vec<u8> {
        gfnet_weights::export(&self.0)
    }

    /// Writes that file in one step.
    ///
    /// # Errors
    ///
    /// As [`Model::save`].
    pub fn export(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        file::replace(path, &self.to_safetensors()).map_err(file::failed(path, "write"))
    }

    /// The network of each block. That of a `gaussian` model gives `G` from `x`, `ξ` and, if it has six
    /// inputs, `x - ξ`, all in the model's [`frame`](Self::frame).
    pub fn networks(&self) -> Vec<Network> {
        self.0.blocks().iter().map(|block| Network(block.network.clone())).collect()
    }

    /// `[x0, y0, x1, y1]` of each block. A source uses the first that holds it, or else the nearest.
    pub fn blocks(&self) -> Vec<[f64; 4]> {
        self.0.blocks().iter().map(|block| block.bounds).collect()
    }

    /// A centre and a length. The networks see a point `p` as `(p - centre) / length`.
    pub fn frame(&self) -> ([f64; 2], f64) {
        let frame = self.0.problem().domain().frame();
        (frame.centre, frame.scale)
    }

    /// The same model with other networks, validated afresh. Their hidden layers may differ from its own.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) unless there is one for each block, with the inputs
    /// and outputs that the block's had.
    pub fn with_networks(&self, networks: Vec<Network>) -> Result<Self, Error> {
        let (networks, threads) =
            (networks.into_iter().map(|own| own.0).collect(), Threads::new(false));
        let model = pollster::block_on(gfnet_weights::with_networks(&self.0, networks, &threads))?;
        Ok(Self(model.into()))
    }

    /// The version of the file that [`Model::to_bytes`] writes.
    pub fn format_version(&self) -> u32 {
        self.0.format_version()
    }

    /// The problem that it was trained for.
    pub fn problem(&self) -> Problem {
        Problem(self.0.problem().clone())
    }

    /// `gated`, or `gaussian` for a network that gives `G` itself, as the paper's and imported ones do.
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
