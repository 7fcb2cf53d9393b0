//! Where `a` and `r` change too fast for the polynomials of a cell.

use gfnet_geometry::{C, Element};
use gfnet_problem::Problem;

use crate::cell::Cell;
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

pub(super) fn is_rough(problem: &Problem, elements: &[Element], cell: &Cell) -> bool {
    let (domain, duffy) = (problem.domain(), DuffyRule::of(ORDER));
    let hull = domain.hull(&cell.vertices, cell.bulge);
    let bounds = [problem.a(), problem.r()].map(|own| (own, own.enclose(hull)));
    if bounds.iter().all(|own| own.1.smooth) && bounds[0].1.high < 2.0 * bounds[0].1.low {
        return false;
    }
    let points: Vec<_> = cell.plain_nodes(elements, duffy).map(|node| node.z).collect();
    let users: Vec<_> = points.iter().map(|&z| domain.frame().outward(z)).collect();
    let a = range(problem.a().values(&users))[0];
    // A change of `r` matters as much as one of `a` over the square of the cell's size.
    let units = [a, a / (cell.diameter * domain.frame().scale).powi(2)];
    let hides_a_feature = bounds.iter().zip(units).any(|((formula, bound), unit)| {
        let [low, high] = range(formula.values(&users));
        let unseen = bound.high - bound.low - OVERESTIMATE * (high - low);
        !bound.smooth && unseen.is_finite() && unseen > TAIL * unit.max(low)
    });
    hides_a_feature
        || coefficient_tail(problem, &points, cell.diameter, |own| duffy.tail(own)) > TAIL
}
