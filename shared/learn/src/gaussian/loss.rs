//! `L = L_res + λ_b L_bdry + λ_s L_sym`, and its gradient in the network's weights.

use gfnet_geometry::C;
use gfnet_green::learned::plain::{features, gaussian, jets};
use gfnet_network::{Backend, DeviceError, Jets, Network};

use super::collocation::{CollocationPoints, Pair, Pairs};
use super::options::Options;

/// Pairs in one call of the back end, so that memory does not grow with the batch. A GPU takes all
/// of a usual block's.
const CHUNK: usize = 8000;
const REMOTE_CHUNK: usize = 1 << 17;

pub struct Loss<'a> {
    pub options: &'a Options,
    pub collocation: &'a CollocationPoints,
    pub sources: &'a [C],
    pub backend: &'a dyn Backend,
}

impl Loss<'_> {
    /// The loss over `pairs`. Its gradient is added to `gradient`, if there is one.
    pub fn evaluate(
        &self,
        network: &Network,
        pairs: &Pairs,
        mut gradient: Option<&mut [f64]>,
    ) -> Result<f64, DeviceError> {
        let size = if self.backend.is_remote() { REMOTE_CHUNK } else { CHUNK };
        let [mut interior, mut boundary] =
            [&pairs.interior, &pairs.boundary].map(|own| own.chunks(size));
        let share = (pairs.interior.len() as f64).recip();
        let boundary_weight = self.options.boundary_weight / pairs.boundary.len() as f64;
        let mut value = 0.0;
        while interior.len() + boundary.len() > 0 {
            let [inner, outer] = [interior.next(), boundary.next()].map(Option::unwrap_or_default);
            let mirrored = if self.options.symmetry_weight > 0.0 { inner } else { &[] };
            let swapped = mirrored.iter().map(|pair| self.points(pair)).map(|[x, xi]| [xi, x]);
            let inputs = [
                jets(network, inner.iter().map(|pair| self.points(pair))),
                Jets { parts: vec![features(network, swapped)] },
                Jets { parts: vec![features(network, outer.iter().map(|pair| self.points(pair)))] },
            ];
            // Each term's outputs give way to its derivatives in them.
            let mut seeds =
                self.backend.steady_jets(&inputs.each_ref().map(|inputs| (network, inputs)))?;
            let green = seeds[0].parts[0].data.clone();
            value += self.residuals(inner, share, &mut seeds[0]);
            value += squares(&mut seeds[1], green, share * self.options.symmetry_weight);
            value += squares(&mut seeds[2], std::iter::repeat(0.0), boundary_weight);
            let (own, others) = seeds.split_at_mut(1);
            let slopes = own[0].parts[0].data.iter_mut().zip(&others[0].parts[0].data);
            slopes.for_each(|(seed, slope)| *seed -= slope);
            if let Some(gradient) = &mut gradient {
                let terms: Vec<_> = inputs.iter().zip(&seeds).collect();
                let found = self.backend.total_gradient(network, &terms)?;
                gradient.iter_mut().zip(found).for_each(|(sum, term)| *sum += term);
            }
        }
        Ok(value)
    }

    fn points(&self, &[point, source]: &Pair) -> [C; 2] {
        [self.collocation.all[point as usize].z, self.sources[source as usize]]
    }

    /// The residual term, in which each pair has this `share`. The jets of `green` become its
    /// derivatives in them.
    fn residuals(&self, pairs: &[Pair], share: f64, green: &mut Jets) -> f64 {
        let mut value = 0.0;
        for (column, pair) in pairs.iter().enumerate() {
            let ([x, xi], point) = (self.points(pair), &self.collocation.all[pair[0] as usize]);
            let rho = gaussian(x - xi, self.options.s);
            // L G = r G - ∇a·∇G - a ΔG, in the order of a jet's parts.
            let operator = [point.r, -point.slope.re, -point.slope.im, -point.a];
            let parts = green.parts.iter().map(|part| f64::from(part.data[column]));
            let residual = parts.zip(operator).map(|(part, c)| c * part).sum::<f64>() - rho;
            value += share * point.weight * residual * residual;
            for (seed, c) in green.parts.iter_mut().zip(operator) {
                seed.data[column] = (2.0 * share * point.weight * residual * c) as f32;
            }
        }
        value
    }
}

/// `weight · Σ (G - target)²`. The values of `green` become its derivatives in them.
fn squares(green: &mut Jets, targets: impl IntoIterator<Item = f32>, weight: f64) -> f64 {
    let mut value = 0.0;
    for (slot, target) in green.parts[0].data.iter_mut().zip(targets) {
        let miss = f64::from(*slot - target);
        value += weight * miss * miss;
        *slot = (2.0 * weight * miss) as f32;
    }
    value
}
