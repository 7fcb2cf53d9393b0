//! What training asks of a device.

use gfnet_base::{Error, ErrorKind};

use crate::matrix::{Jets, Matrix};
use crate::network::Network;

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

    /// Whether each call ends in a wait for a read-back, so that a step should make few and large
    /// ones, by the methods below.
    fn is_remote(&self) -> bool {
        false
    }

    fn all_jets(&self, passes: &[(&Network, &Jets)]) -> Result<Vec<Jets>, DeviceError> {
        passes.iter().map(|(network, inputs)| self.jets(network, inputs)).collect()
    }

    /// The same, rounded on the CPU as in every release. Thousands of steps of L-BFGS magnify the
    /// rounding, so only this lets a seed give the `gaussian` model that it always has.
    fn steady_jets(&self, passes: &[(&Network, &Jets)]) -> Result<Vec<Jets>, DeviceError> {
        self.all_jets(passes)
    }

    /// The normal equations, and the jets of some `other` inputs.
    fn normal_equations_and_jets(
        &self,
        network: &Network,
        (inputs, seeds): (&Jets, &Jets),
        residuals: &[f32],
        other: &Jets,
    ) -> Result<((Matrix, Vec<f32>), Jets), DeviceError> {
        Ok((self.normal_equations(network, inputs, seeds, residuals)?, self.jets(network, other)?))
    }

    /// The sum of the gradients for several inputs, each with its seeds.
    fn total_gradient(
        &self,
        network: &Network,
        terms: &[(&Jets, &Jets)],
    ) -> Result<Vec<f64>, DeviceError> {
        let mut total = vec![0.0; network.weights.len()];
        for (inputs, seeds) in terms {
            let term = self.gradient(network, inputs, seeds)?;
            total.iter_mut().zip(term).for_each(|(sum, term)| *sum += f64::from(term));
        }
        Ok(total)
    }
}
