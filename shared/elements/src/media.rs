//! The coefficients of a problem at the nodes of a rule.

use gfnet_base::{Error, brief, place, refuse};
use gfnet_formula::Formula;
use gfnet_problem::Medium;

use crate::rule::Rule;

/// The entries `xx`, `yy` and `xy` of a conductivity.
pub type Tensor = [f64; 3];

/// The geometric mean of its two principal values. NaN unless both are positive.
pub fn mean([xx, yy, xy]: Tensor) -> f64 {
    match () {
        _ if !(xx > 0.0 && xx.is_finite()) => f64::NAN,
        _ if xx == yy && xy == 0.0 => xx,
        _ => Some(xx * (yy / xx - (xy / xx).powi(2)).sqrt())
            .filter(|a| a.is_normal())
            .unwrap_or(f64::NAN),
    }
}

/// What `of` gives for each medium, at the nodes of its cells and for their part of some `samples`.
fn by_media<T: Copy + Default>(
    (rule, media): (&Rule, &[Medium]),
    samples: &[f64],
    of: impl Fn(&Medium, &[[f64; 2]], &[f64]) -> Vec<T>,
) -> Vec<T> {
    let (mut values, count) = (Vec::with_capacity(rule.points.len()), rule.duffy.nodes.len());
    for run in rule.mesh.media().chunk_by(|a, b| a == b) {
        let nodes = values.len()..values.len() + run.len() * count;
        values.extend(of(
            &media[run[0] as usize],
            &rule.points[nodes.clone()],
            samples.get(nodes).unwrap_or_default(),
        ));
    }
    values
}

pub fn scalars(rule: &Rule, media: &[Medium], which: impl Fn(&Medium) -> &Formula) -> Vec<f64> {
    by_media((rule, media), &[], |medium, points, _| match which(medium).as_constant() {
        Some(value) => vec![value; points.len()],
        None => which(medium).values(points),
    })
}

/// For these samples of `u`.
pub fn tensors(rule: &Rule, media: &[Medium], u: &[f64]) -> Vec<Tensor> {
    by_media((rule, media), u, |medium, points, u| medium.a.values(points, u))
}

/// The coefficients were checked on the polygon, and may fail between it and a true curve. There the last
/// sound value serves.
pub fn mend<T: Copy>(values: &mut [T], is_sound: impl Fn(T) -> bool) -> Option<()> {
    let mut last = values.iter().copied().find(|&value| is_sound(value))?;
    for value in values {
        *value = if is_sound(*value) { *value } else { last };
        last = *value;
    }
    Some(())
}

/// The conductivity for the one `u` that a mesh has frozen it at.
pub fn frozen(rule: &Rule, media: &[Medium]) -> Result<Vec<Tensor>, Error> {
    let u = rule.mesh.demands.frozen_at;
    let mut tensors = tensors(rule, media, &vec![u; rule.points.len()]);
    if mend(&mut tensors, |tensor| !mean(tensor).is_nan()).is_none() {
        refuse!(
            Coefficient,
            "a is not above 0 at {} when u is {}; it must be, so mend it, or give an initial u near the solution",
            place(rule.points[0]),
            brief(u)
        );
    }
    Ok(tensors)
}
