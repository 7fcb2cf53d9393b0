//! Widens a Krylov space by what a feedback drives.

use super::feedback::Feedback;
use super::inverse::NOISE;
use super::krylov::Krylov;
use crate::executor::Executor;
use gfnet_elements::dense::dot;

/// A field under this fraction of the largest is measured against that fraction.
const ROUGHLY: f64 = 1e-3;
/// A part under this share of an error is not worth a look.
pub(super) const OF_A_LOOK: f64 = 0.2;

/// Adds what the feedback drives at some times and the space lacks, worst first, down to this share
/// of `u`.
pub(super) async fn enrich<E: Executor>(
    executor: &E,
    krylov: &mut Krylov<'_>,
    feedback: &Feedback<'_>,
    looks: Vec<(f64, Vec<f64>)>,
    (allowed, end): (f64, f64),
) -> Result<(), E::Stop> {
    let (inverse, mut candidates) = (krylov.inverse, Vec::new());
    let mass = inverse.form.mass();
    let largest = looks.iter().map(|look| mass.rms(&look.1)).fold(f64::MIN_POSITIVE, f64::max);
    for (index, (time, u)) in looks.iter().enumerate() {
        let Some(source) = feedback.source(*time, u) else { continue };
        let size = mass.rms(u).max(ROUGHLY * largest);
        // The steady response, and the source itself, which is all there is while `u` has no time to spread.
        let steady = inverse.of_samples(&source, &feedback.inflow(*time)(u));
        let noise = NOISE * mass.rms(&steady) / size;
        for (mut field, is_raw) in [(steady, false), (inverse.project(&mass.test(&source)), true)] {
            field.iter_mut().for_each(|value| *value /= size);
            krylov.deflate(&mut field, 0);
            let square = dot(&field, &mass.apply(&field)).max(f64::MIN_POSITIVE);
            let eigenvalue = dot(&field, &inverse.forces(&field)) / square;
            let effect = if is_raw { 1.0 } else { eigenvalue } / (eigenvalue + end.recip());
            candidates.push((field, effect, if is_raw { 0.0 } else { noise }));
        }
        krylov.work += 2.0 * inverse.cost();
        executor.pause(index as f32 / looks.len() as f32).await?;
    }
    loop {
        let effects =
            candidates.iter().map(|(field, effect, noise)| effect * (mass.rms(field) - noise));
        let worst = effects.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((index, _)) = worst.filter(|worst| worst.1 > OF_A_LOOK * allowed) else {
            return Ok(());
        };
        if krylov.add(candidates.swap_remove(index).0).is_some() {
            krylov.start_chain();
            candidates.iter_mut().for_each(|own| krylov.deflate(&mut own.0, krylov.len() - 1));
        }
    }
}
