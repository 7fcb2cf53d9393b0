//! Splits cells and panels where `a` or `r` changes too fast for a rule, as `G` then does.

use gfnet_geometry::{C, Element, Panel};
use gfnet_problem::Problem;

use super::{Cell, DuffyRule};

/// The same for every rule, so that all have the same cells.
const ORDER: usize = 8;
/// The share of `G` that interpolation may miss. Gauss's rule misses about its square.
const TAIL: f64 = 1e-3;
/// What these many more parts cannot follow is left to the estimate.
const MOST: usize = 1500;

/// `log a`, and `r/a` as a share of what rules `G` over this `size`.
fn terms(problem: &Problem, points: &[C], size: f64) -> [Vec<f64>; 2] {
    let frame = problem.domain().frame();
    let a = problem.a().values(&points.iter().map(|&z| frame.outward(z)).collect::<Vec<_>>());
    let reactions = problem.reactions(points);
    let unit = reactions.iter().sum::<f64>() / points.len() as f64 + size.powi(-2);
    [a.into_iter().map(f64::ln).collect(), reactions.into_iter().map(|k| k / unit).collect()]
}

/// Splits every rough part, round by round, and keeps their order.
fn refined<T: Copy, const N: usize>(
    mut parts: Vec<T>,
    tail: impl Fn(&T) -> f64,
    split: impl Fn(&T) -> [T; N],
) -> Vec<T> {
    let most = parts.len() + MOST;
    loop {
        let own = |part: &T| if tail(part) > TAIL { split(part).to_vec() } else { vec![*part] };
        let next: Vec<_> = parts.iter().flat_map(own).collect();
        if next.len() == parts.len() || next.len() > most {
            return parts;
        }
        parts = next;
    }
}

pub(super) fn cells(problem: &Problem, elements: &[Element]) -> Vec<Cell> {
    let duffy = DuffyRule::of(ORDER);
    let tail = |cell: &Cell| {
        let points: Vec<_> = cell.plain_nodes(elements, duffy).map(|node| node.z).collect();
        terms(problem, &points, cell.diameter).iter().map(|term| duffy.tail(term)).sum()
    };
    let whole = (0..elements.len() as u32).map(|element| Cell::whole(elements, element));
    refined(whole.collect(), tail, |cell| cell.quarters(elements))
}

pub(super) fn panels(problem: &Problem, panels: Vec<Panel>) -> Vec<Panel> {
    let duffy = DuffyRule::of(ORDER);
    let tail = |panel: &Panel| {
        let points: Vec<_> = duffy.gauss.nodes.iter().map(|&s| panel.point(s)).collect();
        let terms = terms(problem, &points, panel.length());
        terms.iter().map(|term| duffy.line_tail(term.iter().copied())).sum()
    };
    refined(panels, tail, Panel::halves)
}
