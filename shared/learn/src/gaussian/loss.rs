//! `L = L_res + λ_b L_bdry + λ_s L_sym`, and its gradient in the network's weights.

use std::f64::consts::TAU;

use gfnet_geometry::C;
use gfnet_network::{Backend, DeviceError, Jets, Matrix, Network};

use super::collocation::{CollocationPoints, Pair, Pairs};
use super::inputs::{features, jets};
use super::options::Options;

/// Pairs in one call of the back end, so that memory does not grow with the batch.
const CHUNK: usize = 8000;

pub struct Loss<'a> {
    pub options: &'a Options,
    pub collocation: &'a CollocationPoints,
    pub sources: &'a [C],
    pub backend: &'a dyn Backend,
}

/// One evaluation under way.
struct Sum<'a> {
    backend: &'a dyn Backend,
    network: &'a Network,
    value: f64,
    gradient: Option<&'a mut [f64]>,
}

impl Sum<'_> {
    /// Adds the gradient of a term, given its derivatives in the output jets.
    fn pull_back(&mut self, inputs: &Jets, seeds: &Jets) -> Result<(), DeviceError> {
        if let Some(gradient) = &mut self.gradient {
            let term = self.backend.gradient(self.network, inputs, seeds)?;
            gradient.iter_mut().zip(term).for_each(|(sum, term)| *sum += f64::from(term));
        }
        Ok(())
    }

    /// Adds `weight · Σ (G - target)²` over `inputs`, and returns its derivative in each `G`.
    fn squares(
        &mut self,
        inputs: Matrix,
        targets: &[f32],
        weight: f64,
    ) -> Result<Vec<f32>, DeviceError> {
        let inputs = Jets { parts: vec![inputs] };
        let mut seeds = self.backend.jets(self.network, &inputs)?;
        for (slot, target) in seeds.parts[0].data.iter_mut().zip(targets) {
            let miss = f64::from(*slot - target);
            self.value += weight * miss * miss;
            *slot = (2.0 * weight * miss) as f32;
        }
        self.pull_back(&inputs, &seeds)?;
        Ok(seeds.parts.swap_remove(0).data)
    }
}

impl Loss<'_> {
    /// The loss over `pairs`. Its gradient is added to `gradient`, if there is one.
    pub fn evaluate<'a>(
        &'a self,
        network: &'a Network,
        pairs: &Pairs,
        gradient: Option<&'a mut [f64]>,
    ) -> Result<f64, DeviceError> {
        let mut sum = Sum { backend: self.backend, network, value: 0.0, gradient };
        for chunk in pairs.interior.chunks(CHUNK) {
            self.interior(&mut sum, chunk, (pairs.interior.len() as f64).recip())?;
        }
        for chunk in pairs.boundary.chunks(CHUNK) {
            let inputs = features(network, chunk.iter().map(|pair| self.points(pair)));
            let weight = self.options.boundary_weight / pairs.boundary.len() as f64;
            sum.squares(inputs, &vec![0.0; chunk.len()], weight)?;
        }
        Ok(sum.value)
    }

    fn points(&self, &[point, source]: &Pair) -> [C; 2] {
        [self.collocation.all[point as usize].z, self.sources[source as usize]]
    }

    /// The residual and symmetry terms, in which each pair has this `share`.
    fn interior(&self, sum: &mut Sum, pairs: &[Pair], share: f64) -> Result<(), DeviceError> {
        let inputs = jets(sum.network, pairs.iter().map(|pair| self.points(pair)));
        let green = self.backend.jets(sum.network, &inputs)?;

        let mut seeds = Jets::zeros(1, pairs.len());
        let variance = self.options.s * self.options.s;
        for (column, pair) in pairs.iter().enumerate() {
            let ([x, xi], point) = (self.points(pair), &self.collocation.all[pair[0] as usize]);
            let rho = (-(x - xi).norm_sqr() / (2.0 * variance)).exp() / (TAU * variance);
            // L G = r G - ∇a·∇G - a ΔG, in the order of a jet's parts.
            let operator = [point.r, -point.slope.re, -point.slope.im, -point.a];
            let parts = green.parts.iter().map(|part| f64::from(part.data[column]));
            let residual = parts.zip(operator).map(|(part, c)| c * part).sum::<f64>() - rho;
            sum.value += share * point.weight * residual * residual;
            for (seed, c) in seeds.parts.iter_mut().zip(operator) {
                seed.data[column] = (2.0 * share * point.weight * residual * c) as f32;
            }
        }

        if self.options.symmetry_weight > 0.0 {
            let swapped = pairs.iter().map(|pair| self.points(pair)).map(|[x, xi]| [xi, x]);
            let weight = share * self.options.symmetry_weight;
            let slopes =
                sum.squares(features(sum.network, swapped), &green.parts[0].data, weight)?;
            seeds.parts[0].data.iter_mut().zip(slopes).for_each(|(seed, slope)| *seed -= slope);
        }
        sum.pull_back(&inputs, &seeds)
    }
}
