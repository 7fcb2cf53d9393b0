//! Which of the points that are asked for need solving, and at which an error is measured.

use gfnet_base::{Warning, WarningKind, place};
use gfnet_elements::conditions::Posed;
use gfnet_elements::data::boundary_values;
use gfnet_elements::mesh::Mesh;
use gfnet_geometry::{C, Curve, Domain, Place};
use gfnet_quadrature::Value;

/// More than this many add little to a root mean square.
const MOST: usize = 48;
/// At fewer, two wrong values could agree by chance.
const FEWEST: usize = 4;
/// How far a stand-in may lie from the point that it stands for, in the frame.
const STRAY: f64 = 0.15;
/// So many points, spread over the domain, give the size of `u`.
const SPREAD_POINTS: usize = 8;
/// The boundary is sampled at this spacing in the frame.
const SPACING: f64 = 1.0 / 128.0;

/// Whether `u` at a point is no more than was said of it: a given value on the boundary, or none outside.
pub fn is_given(domain: &Domain, posed: &Posed, point: [f64; 2]) -> bool {
    let z = domain.frame().inward(point);
    match domain.locate(point) {
        // The domain counts the sliver between a curve and its polygon as boundary.
        Place::Boundary => {
            let is_in_a_sliver = domain.on_curve(z).is_some() && !domain.is_on_curve(z);
            !is_in_a_sliver && posed.h.at(domain.station(z)).is_none()
        }
        place => place == Place::Outside,
    }
}

/// The warning for the first of some points that lies on a slit, where `u` has a value on either side.
pub(crate) fn on_a_slit(domain: &Domain, points: &[[f64; 2]]) -> Option<Warning> {
    let is_on_one = |&&point: &&[f64; 2]| {
        let station = || domain.station(domain.frame().inward(point));
        !domain.slits().is_empty()
            && domain.locate(point) == Place::Boundary
            && station() > domain.curves().len() as f64
    };
    let message = format!(
        "{} lies on a slit, where u has a value on each side, and this is one of them; move the point a little to \
         the side that is meant",
        place(*points.iter().find(is_on_one)?)
    );
    Some(Warning::new(WarningKind::Unbounded, message))
}

/// The values that are given, with `None` for the others; and the indices of those that must be solved for.
pub(crate) fn given_values(
    domain: &Domain,
    posed: &Posed,
    points: &[[f64; 2]],
) -> (Vec<Option<Value>>, Vec<usize>) {
    let (mut values, mut free, g) = (vec![None; points.len()], Vec::new(), &posed.data.g);
    for (index, &point) in points.iter().enumerate() {
        if !is_given(domain, posed, point) {
            free.push(index);
        } else if domain.locate(point) == Place::Boundary {
            let projected =
                || boundary_values(domain, g, &[domain.project(domain.frame().inward(point))]);
            let typed = Some(g.value(point)).filter(|g| !g.is_nan());
            values[index] =
                Some(Value { source: 0.0, boundary: typed.unwrap_or_else(|| projected()[0]) });
        }
    }
    (values, free)
}

/// Some points, shared between the check points and the rest.
pub(crate) struct CheckPoints {
    /// Those that were asked for come first, and then any stand-ins near them.
    pub points: Vec<[f64; 2]>,
    /// The index of each that was asked for.
    pub indices: Vec<usize>,
    /// The indices of the others.
    pub rest: Vec<usize>,
}

impl CheckPoints {
    /// Among the points of these `indices`, which lie in the domain.
    pub fn new(domain: &Domain, points: &[[f64; 2]], inside: &[usize]) -> Self {
        let (frame, mut indices, mut rest) = (domain.frame(), Vec::new(), Vec::new());
        // Steps of the golden ratio fall in with no pattern of a mesh or a table.
        let golden = |k: usize| (k as f64 * std::f64::consts::GOLDEN_RATIO).fract();
        for (k, &index) in inside.iter().enumerate() {
            let chosen = golden(k) * (inside.len() as f64) < MOST as f64;
            if chosen { &mut indices } else { &mut rest }.push(index);
        }
        let mut checks: Vec<_> = indices.iter().map(|&index| points[index]).collect();
        for (k, &index) in (indices.len()..FEWEST).zip(indices.iter().cycle()) {
            let z = frame.inward(points[index]);
            let step = (0.5 * (domain.distance(z) - domain.straying())).clamp(0.0, STRAY);
            checks.push(frame.outward(z + C::from_polar(step, std::f64::consts::TAU * golden(k))));
        }
        Self { points: checks, indices, rest }
    }
}

/// A few points that are spread over a mesh by area.
pub(crate) fn spread_points(mesh: &Mesh) -> Vec<[f64; 2]> {
    let step = mesh.cells.iter().map(|cell| cell.area()).sum::<f64>() / SPREAD_POINTS as f64;
    let mut covered = step / 2.0;
    let chosen = mesh.cells.iter().zip(&mesh.elements).filter(|(cell, _)| {
        covered += cell.area();
        let reached = covered >= step;
        covered %= step;
        reached
    });
    chosen
        .map(|own| mesh.frame.outward(own.1.point(C::new(0.29, 0.37))))
        .take(SPREAD_POINTS)
        .collect()
}

/// Evenly spaced points of the frame along some curves, with at least one on each.
pub(crate) fn points_along<'a>(curves: impl Iterator<Item = &'a Curve>) -> Vec<C> {
    let on = |curve: &'a Curve| {
        let count = (curve.length() / SPACING).ceil();
        (0..count as u32).map(move |k| curve.point((f64::from(k) + 0.5) / count))
    };
    curves.flat_map(on).collect()
}
