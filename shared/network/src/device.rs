//! What solving and training ask of a device.

use gfnet_base::{Error, ErrorKind};

use crate::matrix::{Jets, Matrix};
use crate::network::Network;

/// Evaluates networks for the solver. It cannot fail: one that loses its device falls back on
/// the CPU.
#[allow(async_fn_in_trait, reason = "the page's futures are not Send")]
pub trait Evaluator {
    /// How many samples one call should carry to hide its overhead.
    fn batch(&self) -> usize;

    /// The outputs for inputs that have a row per feature and a column per sample.
    async fn forward(&self, network: &Network, inputs: &Matrix) -> Matrix;
}

/// A device that failed, in its own words.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct DeviceError(pub String);

impl From<DeviceError> for Error {
    fn from(error: DeviceError) -> Self {
        Self::new(ErrorKind::Training, error)
    }
}

/// Differentiates networks for the trainer.
///
/// `seeds` has the shape of the output jets. It defines, for each sample `s`, the number
/// `ℓₛ = Σ seeds[part][output][s] · outputs[part][output][s]`. Row `s` of the Jacobian `J` is
/// the gradient of `ℓₛ` in the weights.
pub trait Backend: Sync {
    /// Pushes jets forward through the layers.
    fn jets(&self, network: &Network, inputs: &Jets) -> Result<Jets, DeviceError>;

    /// `JᵀJ`, of which only `[row][column ≤ row]` is meaningful, and `Jᵀ·residuals`.
    fn normal_equations(
        &self,
        network: &Network,
        inputs: &Jets,
        seeds: &Jets,
        residuals: &[f32],
    ) -> Result<(Matrix, Vec<f32>), DeviceError>;

    /// The sum of the rows of `J`.
    fn gradient(
        &self,
        network: &Network,
        inputs: &Jets,
        seeds: &Jets,
    ) -> Result<Vec<f32>, DeviceError>;
}
