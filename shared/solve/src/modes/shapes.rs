//! Copies of one eigenvalue have no shapes of their own. They are given the textbook's: products on a
//! rectangle, and a cosine and a sine on a disc.

use std::ops::Range;

use gfnet_elements::Form;
use gfnet_elements::dense::{add_combination, dots};
use gfnet_green::numeric::eigen::Eigen;

/// Tilts the choice of a sign, so that the two lobes of a symmetric mode do not tie.
const TILT: [f64; 2] = [-0.11, 0.07];

/// The runs of eigenvalues that differ by less than their errors, each with its distance from the others.
pub(super) fn clusters(eigenvalues: &[f64], errors: &[f64]) -> Vec<(Range<usize>, f64)> {
    let gap_before = |k: usize| match (k.checked_sub(1), eigenvalues.get(k)) {
        (Some(before), Some(value)) => value - eigenvalues[before],
        _ => f64::INFINITY,
    };
    let all = Vec::from_iter(0..eigenvalues.len());
    let runs = all.chunk_by(|&a, &b| gap_before(b) < errors[a] + errors[b]);
    runs.map(|run| run[0]..run[0] + run.len())
        .map(|run| (run.clone(), gap_before(run.start).min(gap_before(run.end))))
        .collect()
}

/// Turns the shapes of one cluster so that a weight that grows with x does not couple them, and gives each
/// a sign.
pub(super) fn choose(form: &Form, shapes: &mut [Vec<f64>]) {
    let inward = |point: &[f64; 2]| form.space.frame.inward(*point);
    if shapes.len() > 1 {
        let weighted = |shape: &Vec<f64>| {
            let samples = form.samples(shape).into_iter().zip(&form.rule.points);
            form.moments(&Vec::from_iter(
                samples.zip(&form.c).map(|((u, at), c)| c * u * (2.0 * inward(at).re).exp()),
            ))
        };
        let moments = Vec::from_iter(shapes.iter().map(|shape| dots(shapes, &weighted(shape))));
        let (old, turns) = (shapes.to_vec(), Eigen::new(&moments).unwrap_or_default().vectors);
        for (shape, factors) in shapes.iter_mut().zip(turns.iter().rev()) {
            shape.fill(0.0);
            add_combination(shape, factors, &old);
        }
    }
    let tilts = form
        .space
        .nodes()
        .iter()
        .map(inward)
        .map(|z| (1.0 + TILT[0] * z.re) * (1.0 + TILT[1] * z.im));
    for shape in shapes {
        let tilted = shape.iter().zip(tilts.clone()).map(|(u, tilt)| u * tilt);
        let peak = tilted.fold(0.0f64, |peak, u| if u.abs() > peak.abs() { u } else { peak });
        shape.iter_mut().for_each(|value| *value = *value * peak.signum() + 0.0);
    }
}
