//! A field's values for a picture, without the ripples that polynomials add beside a jump of `g`.

use gfnet_elements::Lattice;
use gfnet_elements::conditions::Posed;
use gfnet_elements::data::boundary_values;
use gfnet_problem::Problem;
use gfnet_quadrature::kernel::Field;

use crate::check_points::points_along;

/// An overshoot below this fraction of the range shows in no colour, and is not worth a search of `g`.
const UNSEEN: f32 = 1e-4;
/// Where the two parts cancel to this fraction of their own variation, their error is all that is left.
const CANCELLED: f32 = 1e-3;

fn range(values: impl IntoIterator<Item = f32>) -> [f32; 2] {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.fold([f32::MAX, f32::MIN], |[low, high], value| [low.min(value), high.max(value)])
}

/// The boundary part at the lattice's points. By the maximum principle it lies within the range of
/// `g`, to which a reaction adds zero.
pub fn drawn_boundary_part(
    problem: &Problem,
    posed: &Posed,
    field: &Field,
    lattice: &Lattice,
) -> Vec<f32> {
    let mut values = lattice.values(&field.space, &field.parts[1]);
    let Some(data) = posed.given() else { return values };
    let zero =
        problem.media().iter().any(|medium| medium.r.as_constant() != Some(0.0)).then_some(0.0);
    let known = field.given.into_iter().map(|g| g as f32).chain(zero);
    let ([low, high], [least, most]) = (range(known), range(values.iter().copied()));
    if (low - least).max(most - high) > UNSEEN * (high - low) {
        let points = points_along(problem.domain().curves());
        let sampled =
            boundary_values(problem.domain(), &data.g, &points).into_iter().map(|g| g as f32);
        let [low, high] = range(sampled.chain([low, high]));
        let finite = values.iter_mut().filter(|value| value.is_finite());
        finite.for_each(|value| *value = value.max(low).min(high));
    }
    values
}

/// `u` at the lattice's points.
pub fn drawn(problem: &Problem, posed: &Posed, field: &Field, lattice: &Lattice) -> Vec<f32> {
    let is_zero = |part: usize| field.parts[part].iter().all(|&value| value == 0.0);
    if is_zero(0) {
        return drawn_boundary_part(problem, posed, field, lattice);
    }
    let mut values = lattice.values(&field.space, &field.parts[0]);
    if !is_zero(1) {
        let [least, most] = range(values.iter().copied());
        let boundary = drawn_boundary_part(problem, posed, field, lattice);
        values.iter_mut().zip(boundary).for_each(|(value, boundary)| *value += boundary);
        let [low, high] = range(values.iter().copied());
        if high - low < CANCELLED * (most - least) && values.iter().all(|u| u.is_finite()) {
            values.fill(low.midpoint(high));
        }
    }
    values
}
