//! What a wave sounds like at a point.

use gfnet_elements::dense::{dot, dots};
use gfnet_elements::{Space, System};

use super::step::Step;
use crate::modes::Lanczos;

/// No ear tells more tones apart.
const TONES: usize = 64;
/// A tone is silent under this fraction of the loudest.
const SILENT: f64 = 1e-6;

/// The modes that sound. They are found once, and then serve any point.
#[derive(Default)]
pub(super) struct Tones {
    /// The Krylov space that holds them.
    basis: Vec<Vec<f64>>,
    /// Each angular frequency, with the coordinates in that space of its part of the velocity.
    tones: Vec<(f64, Vec<f64>)>,
}

impl Tones {
    /// Those of a wave that is left alone at its liveliest, from a Krylov space of its velocity and its
    /// acceleration then. The `system` has this `shift`.
    pub fn new(system: &System, shift: f64, history: &[Step]) -> Self {
        let (mass, end) = (system.form.mass(), history[history.len() - 1].span[1]);
        let moving =
            history[1..].iter().filter_map(|step| Some((step, mass.rms(step.velocity.as_ref()?))));
        let Some((step, _)) = moving.max_by(|a, b| a.1.total_cmp(&b.1)) else {
            return Self::default();
        };
        let loads = [1, 2].map(|derivative| {
            mass.apply(&step.at(step.span[0].midpoint(step.span[1]), derivative))
        });
        let mut lanczos = Lanczos::new(system, Vec::new(), loads.to_vec());
        while lanczos.basis.len() < TONES {
            lanczos.grow();
        }
        let [velocity, acceleration] = loads.map(|load| dots(&lanczos.basis, &load));
        let mut tones = Vec::new();
        for ritz in lanczos.ritz() {
            let (frequency, part) =
                ((ritz.value.recip() - shift).sqrt(), |of| dot(&ritz.coordinates, of));
            if frequency * end > SILENT.sqrt() && frequency.is_finite() {
                tones.push((
                    frequency,
                    part(&velocity).hypot(part(&acceleration) / frequency),
                    ritz.coordinates,
                ));
            }
        }
        let loudest = tones.iter().map(|tone| tone.1).fold(0.0, f64::max);
        tones.retain(|tone| tone.1 > SILENT * loudest);
        let scaled = |(frequency, swing, shape): (f64, f64, Vec<f64>)| {
            (frequency, shape.iter().map(|part| swing * part).collect())
        };
        Self { basis: lanczos.basis, tones: tones.into_iter().map(scaled).collect() }
    }
    /// Each angular frequency, with the amplitude of its velocity at a point.
    pub fn at(&self, space: &Space, point: [f64; 2]) -> Vec<[f64; 2]> {
        let there =
            Vec::from_iter(self.basis.iter().map(|vector| space.nearest_value(vector, point)));
        self.tones.iter().map(|(frequency, shape)| [*frequency, dot(shape, &there)]).collect()
    }
}
