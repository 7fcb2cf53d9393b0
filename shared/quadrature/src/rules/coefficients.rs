//! Splits cells and panels where `a` or `r` changes too fast for a rule, as `G` then does.

use gfnet_elements::mesh::{Cell, coefficient_tail};
use gfnet_elements::reference::DuffyRule;
use gfnet_geometry::{Element, Panel};
use gfnet_problem::Problem;

/// The same for every rule, so that all have the same cells.
const ORDER: usize = 8;
/// The fraction of `G` that interpolation may miss. Gauss's rule misses about its square.
const TAIL: f64 = 1e-3;
/// What these many more parts cannot follow is left to the estimate.
const MOST: usize = 1500;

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
        coefficient_tail(problem, &points, cell.diameter, |term| duffy.tail(term))
    };
    let whole = (0..elements.len() as u32).map(|element| Cell::whole(elements, element));
    refined(whole.collect(), tail, |cell| cell.quarters(elements))
}

pub(super) fn panels(problem: &Problem, panels: Vec<Panel>) -> Vec<Panel> {
    let duffy = DuffyRule::of(ORDER);
    let tail = |panel: &Panel| {
        let points: Vec<_> = duffy.gauss.nodes.iter().map(|&s| panel.point(s)).collect();
        coefficient_tail(problem, &points, panel.length(), |term| {
            duffy.line_tail(term.iter().copied())
        })
    };
    refined(panels, tail, Panel::halves)
}
