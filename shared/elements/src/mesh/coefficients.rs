//! Where the coefficients change too fast for the polynomials of a cell.

use gfnet_formula::Formula;
use gfnet_geometry::C;
use gfnet_problem::{Medium, Problem, UNKNOWN};

use super::finished::Mesh;
use crate::data::OVERESTIMATE;
use crate::reference::DuffyRule;
use crate::size::range;

/// The order of the rule at whose nodes the coefficients are sampled.
const ORDER: usize = 6;
/// The last Legendre terms of a coefficient, relative to its size, that a cell may have.
const TAIL: f64 = 1e-2;

/// The size of the last terms of `log a`, and of `r/a` as a fraction of what rules `u` over a
/// length of this `size`. `tail` finds them from the values at the `points`.
pub fn coefficient_tail(
    problem: &Problem,
    points: &[C],
    size: f64,
    tail: impl Fn(&[f64]) -> f64,
) -> f64 {
    let frame = problem.domain().frame();
    let a = problem.a().values(&points.iter().map(|&z| frame.outward(z)).collect::<Vec<_>>());
    let reactions = problem.reactions(points);
    let unit = reactions.iter().sum::<f64>() / points.len() as f64 + size.powi(-2);
    let terms: [Vec<_>; 2] =
        [a.into_iter().map(f64::ln).collect(), reactions.into_iter().map(|k| k / unit).collect()];
    terms.iter().map(|term| tail(term)).sum()
}

pub(super) fn is_rough(problem: &Problem, mesh: &Mesh, index: usize) -> bool {
    let (domain, duffy, cell) = (problem.domain(), DuffyRule::of(ORDER), &mesh.cells[index]);
    let Medium { a, r, c } = &problem.media()[mesh.media()[index] as usize];
    let (hull, size) =
        (domain.hull(&cell.vertices, cell.bulge), cell.diameter * domain.frame().scale);
    let frozen = |entry: &Formula| entry.bind(&[(UNKNOWN, mesh.demands.frozen_at)]);
    // Each is measured against itself, but for `r` and `b`, which compete with `a` over the cell's size.
    let positive = a.entries().iter().take(2).chain([c]).map(|entry| (frozen(entry), None));
    let others =
        [(r, size * size)].into_iter().chain(problem.physics().b.iter().map(|part| (part, size)));
    let all = positive.chain(others.map(|(formula, length)| (formula.clone(), Some(length))));
    let varying = Vec::from_iter(
        all.filter(|term| term.0.varies())
            .map(|(formula, length)| (formula.enclose(hull), formula, length)),
    );
    if varying.iter().all(|(bound, _, length)| {
        bound.smooth && (length.is_some() || bound.high < 2.0 * bound.low)
    }) {
        return false;
    }
    let points = Vec::from_iter(
        cell.plain_nodes(&mesh.elements, duffy).map(|node| domain.frame().outward(node.z)),
    );
    let conductivities = frozen(&a.entries()[0]).values(&points);
    let (least_a, mut tails) = (range(conductivities.iter().copied())[0], 0.0);
    for (bound, formula, length) in varying {
        let mut values = formula.values(&points);
        let [low, high] = range(values.iter().copied());
        let unseen = bound.high - bound.low - OVERESTIMATE * (high - low);
        // The mesh follows each jump already, though the box around a cell may reach across one.
        let is_followed = bound.may_jump && problem.obstacle().is_some();
        if !bound.smooth
            && !is_followed
            && unseen.is_finite()
            && unseen > TAIL * length.map_or(0.0, |length| least_a / length).max(low)
        {
            return true;
        }
        if let Some(length) = length {
            values.iter_mut().zip(&conductivities).for_each(|(value, a)| *value *= length / a);
            let unit =
                1.0 + values.iter().map(|value| value.abs()).sum::<f64>() / values.len() as f64;
            tails += duffy.tail(&values) / unit;
        } else {
            tails += duffy.tail(&Vec::from_iter(values.into_iter().map(f64::ln)));
        }
    }
    tails > TAIL
}
