//! What a wave sounds like at a point.

use gfnet_elements::dense::dot;

use super::evolution::Evolution;
use crate::modes::Lanczos;

/// No ear tells more tones apart.
const TONES: usize = 64;
/// A tone is silent under this fraction of the loudest.
const SILENT: f64 = 1e-6;

impl Evolution {
    /// The tones of a wave that is left alone at its liveliest: each angular frequency, with the amplitude of
    /// its velocity at a point. A Krylov space of the velocity and the acceleration holds the modes that sound.
    pub fn tones(&self, point: [f64; 2]) -> Vec<[f64; 2]> {
        let (mass, space) = (self.system.form.mass(), self.space());
        let moving = self.history[1..]
            .iter()
            .filter_map(|step| Some((step, mass.rms(step.velocity.as_ref()?))));
        let Some((step, _)) = moving.max_by(|a, b| a.1.total_cmp(&b.1)) else { return Vec::new() };
        let loads = [1, 2].map(|derivative| {
            mass.apply(&step.at(step.span[0].midpoint(step.span[1]), derivative))
        });
        let mut lanczos = Lanczos::new(&self.system, Vec::new(), loads.clone());
        while lanczos.basis.len() < TONES {
            lanczos.grow();
        }
        let there =
            Vec::from_iter(lanczos.basis.iter().map(|vector| space.nearest_value(vector, point)));
        let [velocity, acceleration] =
            loads.map(|load| gfnet_elements::dense::dots(&lanczos.basis, &load));
        let tone = |ritz: crate::modes::Ritz| {
            let (frequency, part) =
                ((ritz.value.recip() - self.shift).sqrt(), |of| dot(&ritz.coordinates, of));
            [frequency, part(&velocity).hypot(part(&acceleration) / frequency), part(&there)]
        };
        let mut tones = Vec::from_iter(lanczos.ritz().into_iter().map(tone));
        tones.retain(|[frequency, ..]| {
            frequency * self.end() > SILENT.sqrt() && frequency.is_finite()
        });
        let loudest = tones.iter().map(|tone| tone[1]).fold(0.0, f64::max);
        tones.retain(|tone| tone[1] > SILENT * loudest);
        tones.into_iter().map(|[frequency, swing, there]| [frequency, swing * there]).collect()
    }
}
