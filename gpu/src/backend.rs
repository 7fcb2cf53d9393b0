//! The GPU as the trainer calls it: from any thread, and waiting for each answer.

use gfnet_network::{Backend, DeviceError, Jets, Matrix, Network, Pairings};

use crate::device::{Gpu, catch};

impl Gpu {
    /// Threads take turns, so that the device holds only one call's buffers.
    pub fn wait<T>(
        &self,
        work: impl Future<Output = Result<T, DeviceError>>,
    ) -> Result<T, DeviceError> {
        let _turn = self.turn.lock();
        catch(|| pollster::block_on(work))
    }
}

impl Backend for Gpu {
    fn jets(&self, network: &Network, inputs: &Jets) -> Result<Jets, DeviceError> {
        Ok(self.all_jets(&[(network, inputs)])?.swap_remove(0))
    }

    fn normal_equations(
        &self,
        network: &Network,
        inputs: &Jets,
        seeds: &Jets,
        residuals: &[f32],
    ) -> Result<(Matrix, Vec<f32>), DeviceError> {
        Ok(self
            .wait(self.normal_beside(network, (inputs, seeds), residuals, &Pairings::default()))?
            .0)
    }

    fn gradient(
        &self,
        network: &Network,
        inputs: &Jets,
        seeds: &Jets,
    ) -> Result<Vec<f32>, DeviceError> {
        self.wait(self.summed(network, &[(inputs, seeds)]))
    }

    fn is_remote(&self) -> bool {
        true
    }

    fn all_jets(&self, passes: &[(&Network, &Jets)]) -> Result<Vec<Jets>, DeviceError> {
        let mut pairings = Pairings::default();
        passes.iter().for_each(|(network, inputs)| pairings.push_whole(network, &inputs.parts));
        let outputs = self.wait(self.paired(&pairings))?;
        Ok((0..passes.len())
            .map(|entry| Jets { parts: pairings.pick(&outputs, entry, 0) })
            .collect())
    }

    fn normal_equations_and_jets(
        &self,
        network: &Network,
        seeded: (&Jets, &Jets),
        residuals: &[f32],
        other: &Jets,
    ) -> Result<((Matrix, Vec<f32>), Jets), DeviceError> {
        let mut beside = Pairings::default();
        beside.push_whole(network, &other.parts);
        let (normal, outputs) =
            self.wait(self.normal_beside(network, seeded, residuals, &beside))?;
        Ok((normal, Jets { parts: beside.pick(&outputs, 0, 0) }))
    }

    fn total_gradient(
        &self,
        network: &Network,
        terms: &[(&Jets, &Jets)],
    ) -> Result<Vec<f64>, DeviceError> {
        Ok(self.wait(self.summed(network, terms))?.into_iter().map(f64::from).collect())
    }
}
