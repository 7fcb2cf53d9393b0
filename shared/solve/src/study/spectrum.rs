//! The lowest eigenpairs of `L` on one mesh.

use gfnet_green::numeric::eigen::Eigen;

use super::inverse::Inverse;
use super::krylov::{Krylov, combined};
use crate::executor::Executor;
use gfnet_elements::dense::{add_times, dots};

/// So many random starts find as many copies of one eigenvalue. More follow if all are used up.
const STARTS: usize = 3;
/// Eigenvalues within this share of each other may be copies, as far as a short chain can tell.
const CLOSE: f64 = 2e-3;
/// Each eigenvalue needs about so many vectors before it is worth a look.
const VECTORS_EACH: usize = 3;
/// The eigenvalues may still move by this share of what is asked, or of the mesh's own error.
const SETTLED: f64 = 0.02;
/// Tilts the choice of a sign, so that the two lobes of a symmetric mode do not tie.
const TILT: [f64; 2] = [-0.11, 0.07];

pub(crate) struct Spectrum {
    pub eigenvalues: Vec<f64>,
    /// At the nodes, with `∫ u² = 1`.
    pub shapes: Vec<Vec<f64>>,
    /// What each eigenvalue fell by in the last step.
    pub changes: Vec<f64>,
    /// The energy that the polynomials miss of each shape, which is about what they add to its
    /// eigenvalue.
    pub missed: Vec<f64>,
    /// The same by cell, each shape's as a share of its eigenvalue.
    pub by_cell: Vec<f64>,
}

/// A field with a share of every mode, the same each time.
fn random(inverse: &Inverse, seed: usize) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(seed as u64);
    let mut nodal: Vec<_> = (0..inverse.form.nodes()).map(|_| rng.f64() - 0.5).collect();
    inverse.constrain(&mut nodal);
    inverse.of_field(&nodal)
}

/// What an eigenvalue's error is relative to: itself, or the next if it is zero.
pub(crate) fn scale(eigenvalues: &[f64], index: usize) -> f64 {
    eigenvalues[index..].iter().copied().find(|&value| value > 0.0).unwrap_or(f64::INFINITY)
}

impl Spectrum {
    /// `None` if the mesh or the budget has no room for so many.
    pub async fn new<E: Executor>(
        executor: &E,
        inverse: &Inverse<'_>,
        count: usize,
        (tolerance, budget): (f64, f64),
    ) -> Result<Option<Self>, E::Stop> {
        let (mut krylov, mut seeds, mut starts) = (Krylov::new(inverse), 0.., STARTS);
        let (mut last, mut allowed) = (Vec::new(), None);
        loop {
            let more = starts.saturating_sub(seeds.start);
            for seed in seeds.by_ref().take(more) {
                if krylov.add(random(inverse, seed)).is_some() {
                    krylov.start_chain();
                }
            }
            let least = (VECTORS_EACH * (count + STARTS)).saturating_sub(krylov.len());
            krylov.grow(executor, least.max(2 * krylov.chains())).await?;
            let Some(eigen) = krylov.ritz_pairs().filter(|own| own.values.len() > count) else {
                return Ok(None);
            };
            // One more, which may turn out to be a copy of the last.
            let values = &eigen.values[..=count];
            let change =
                |k: usize| last.get(k).map_or(f64::INFINITY, |last: &f64| last - values[k]);
            let changes: Vec<_> = (0..count).map(|k| change(k).abs()).collect();
            let copies = values.chunk_by(|a, b| b - a < CLOSE * b).map(<[f64]>::len).max();
            let is_short = copies >= Some(starts);
            starts += if is_short { STARTS } else { 0 };
            let worst = (0..count).map(|k| changes[k] / scale(values, k)).fold(0.0, f64::max);
            let is_spent = !krylov.can_grow(budget);
            if is_spent || !is_short && worst <= allowed.unwrap_or(CLOSE) {
                let found = Self::of(&krylov, &eigen, changes);
                let missed = (0..count).map(|k| found.missed[k] / scale(values, k));
                let wanted = SETTLED * missed.fold(tolerance, f64::max);
                if is_spent || worst <= *allowed.insert(wanted) {
                    return Ok(Some(found));
                }
            }
            last = values.to_vec();
        }
    }

    fn of(krylov: &Krylov, eigen: &Eigen, changes: Vec<f64>) -> Self {
        let (form, count) = (&krylov.inverse.form, changes.len());
        let shape = |vector: &Vec<f64>| combined(form.nodes(), vector, &krylov.vectors);
        // The last one's copies are needed to choose among them.
        let is_copy = |&k: &usize| eigen.values[k] < (1.0 + CLOSE) * eigen.values[count - 1];
        let kept = count + (count..eigen.values.len()).take_while(is_copy).count();
        let cells = vec![0.0; form.space.cells.len()];
        let mut spectrum = Self {
            eigenvalues: eigen.values[..kept].to_vec(),
            shapes: eigen.vectors[..kept].iter().map(shape).collect(),
            changes,
            missed: Vec::new(),
            by_cell: cells,
        };
        for (index, shape) in spectrum.shapes.iter().enumerate() {
            let energies = form.missed_energies(shape);
            spectrum.missed.push(energies.iter().sum());
            add_times(&mut spectrum.by_cell, scale(&eigen.values, index).recip(), &energies);
        }
        spectrum
    }

    /// Eigenvalues that differ by less than their `errors` have no shapes of their own. This makes
    /// theirs the textbook's, products on a rectangle and a cosine and a sine on a disc, gives
    /// each a sign, and keeps as many as there are errors.
    pub fn choose_shapes(&mut self, inverse: &Inverse, errors: &[f64]) {
        let (mass, space) = (inverse.form.mass(), &inverse.form.space);
        let weights: Vec<_> =
            mass.points.iter().map(|&point| (2.0 * space.frame.inward(point).re).exp()).collect();
        let weighted = |shape: &Vec<f64>| {
            let samples = mass.samples(shape).into_iter().zip(&weights);
            mass.test(&Vec::from_iter(samples.map(|(u, weight)| u * weight)))
        };
        let (values, all) = (&self.eigenvalues, Vec::from_iter(0..self.eigenvalues.len()));
        let error = |k: usize| errors[k.min(errors.len() - 1)].min(CLOSE * values[k]);
        for copies in all.chunk_by(|&a, &b| values[b] - values[a] < error(a) + error(b)) {
            let shapes = &mut self.shapes[copies[0]..][..copies.len()];
            let moments = shapes.iter().map(|shape| dots(shapes, &weighted(shape)));
            if let Some(eigen) = Eigen::new(&moments.collect::<Vec<_>>()) {
                let turned = eigen.vectors.iter().map(|own| combined(shapes[0].len(), own, shapes));
                let turned: Vec<_> = turned.rev().collect();
                shapes.clone_from_slice(&turned);
            }
        }
        self.shapes.truncate(errors.len());
        self.eigenvalues.truncate(errors.len());
        let tilt = |&point: &[f64; 2]| {
            let z = space.frame.inward(point);
            (TILT[0] * z.re + TILT[1] * z.im + TILT[0] * TILT[1] * z.re * z.im).exp()
        };
        let tilts: Vec<_> = mass.points.iter().map(tilt).collect();
        for shape in &mut self.shapes {
            let samples = mass.samples(shape).into_iter().zip(&tilts).map(|(u, tilt)| u * tilt);
            let peak = samples.fold(0.0f64, |peak, u| if u.abs() > peak.abs() { u } else { peak });
            shape.iter_mut().for_each(|value| *value = *value * peak.signum() + 0.0);
        }
    }
}
