//! The integral of `f` over a cell that one of its comparisons cuts along a nearly straight curve.
//!
//! `f` is a smooth formula on each side. One is integrated over the whole cell, and their difference
//! over the curved triangle that the curve cuts off. That keeps the order of Gauss's rule.

use gfnet_formula::Formula;
use gfnet_geometry::{C, Domain, Element, REFERENCE, cross};

use super::{Function, Interpolant, interpolate_on_cell};
use crate::cell::{Cell, Node};
use crate::reference::DuffyRule;

/// A quadratic has no more roots on an edge than its ends show, if their magnitudes add up to this many
/// times its sag.
const STRAIGHT: f64 = 9.0;
/// The secant method reaches rounding in so many steps on such an edge.
const SECANT_STEPS: usize = 6;

/// For each comparison of a formula: the difference of its sides, and the formula where that is
/// negative and where it is positive.
pub(super) struct Cuts(Vec<(Formula, Option<[Function<'static>; 2]>)>);

/// For each of some rays, the multiple of it at which `level` is zero. It is near a `guess`.
fn roots(level: impl Fn(&[C]) -> Vec<f64>, from: C, rays: &[C], guess: f64) -> Vec<f64> {
    let at = |s: &[f64]| level(&Vec::from_iter(rays.iter().zip(s).map(|(ray, s)| from + ray * s)));
    let (mut last, mut now) = (vec![0.0; rays.len()], vec![guess; rays.len()]);
    let mut of_last = at(&last);
    for _ in 0..SECANT_STEPS {
        let of_now = at(&now);
        for k in 0..rays.len() {
            let step = of_now[k] * (now[k] - last[k]) / (of_now[k] - of_last[k]);
            (last[k], now[k]) = (now[k], if step.is_finite() { now[k] - step } else { now[k] });
        }
        of_last = of_now;
    }
    now
}

impl Cuts {
    pub fn new(f: Option<&Formula>) -> Self {
        let of = |f: &Formula| {
            let levels = f.comparisons().into_iter().enumerate();
            levels
                .map(|(k, (level, _))| (level, f.sides(k).map(|both| both.map(Into::into))))
                .collect()
        };
        Self(f.map_or(Vec::new(), of))
    }

    /// `None` unless just one comparison is in doubt on the cell, and its curve is straight enough. The
    /// cell has these plain `nodes`. The result's `tail` does not count the jump.
    pub fn interpolant(
        &self,
        (domain, element): (&Domain, &Element),
        duffy: &DuffyRule,
        (cell, nodes): (&Cell, &[Node]),
    ) -> Option<Interpolant> {
        let hull = domain.hull(&cell.vertices, cell.bulge);
        let ranges = self.0.iter().map(|cut| (cut, cut.0.enclose(hull)));
        let mut in_doubt = ranges.filter(|(_, range)| range.low <= 0.0 && range.high >= 0.0);
        let ((level, sides), range) = in_doubt.next()?;
        let sides = sides.as_ref().filter(|_| range.smooth && in_doubt.next().is_none())?;
        let point = |&q: &C| domain.frame().outward(element.point(cell.lift(q)));
        let level = |places: &[C]| level.values(&Vec::from_iter(places.iter().map(point)));
        let middles = [0, 1, 2].map(|k| (REFERENCE[k] + REFERENCE[(k + 1) % 3]) / 2.0);
        let values = level(&[REFERENCE, middles].concat());
        let ends = [0, 1, 2].map(|k| [values[k], values[(k + 1) % 3]]);
        let sags =
            ends.iter().zip(&values[3..]).map(|([a, b], middle)| (a.midpoint(*b) - middle).abs());
        let sag = sags.fold(0.0, f64::max);
        if ends.iter().any(|[a, b]| a.abs() + b.abs() < STRAIGHT * sag) {
            return None;
        }
        let on_side =
            |side: usize| interpolate_on_cell(domain, &sides[side], duffy, cell, nodes).ok();
        let signs = [0, 1, 2].map(|k| usize::from(values[k] > 0.0));
        let side = signs.iter().sum::<usize>() / 2;
        let Some(apex) = signs.iter().position(|&sign| sign != side) else { return on_side(side) };
        let (mut whole, other, tip) = (on_side(side)?, on_side(1 - side)?, REFERENCE[apex]);

        let edges = [1, 2].map(|k| REFERENCE[(apex + k) % 3] - tip);
        let reach = roots(level, tip, &edges, 1.0);
        let [a, b] = [0, 1].map(|k| edges[k] * reach[k].clamp(0.0, 1.0));
        let rays = Vec::from_iter(duffy.gauss.nodes.iter().map(|s| a + (b - a) * s));
        let reach = roots(level, tip, &rays, 1.0);
        let mut rule = Vec::new();
        for ((ray, reach), across) in rays.iter().zip(&reach).zip(&duffy.gauss.weights) {
            let area = cross(a, b) * reach * reach * across;
            rule.extend(
                duffy.gauss.points().map(|(s, weight)| (tip + ray * reach * s, area * s * weight)),
            );
        }
        let points = Vec::from_iter(rule.iter().map(|node| point(&node.0)));
        let [outer, inner] = [side, 1 - side].map(|side| sides[side].values(&points));
        let ([p, q, r], mut moved) = (cell.reference, 0.0);
        for (k, &(place, weight)) in rule.iter().enumerate() {
            let weight = Node::on(element, cell.lift(place), weight * cross(q - p, r - p)).weight;
            duffy.spread(place, weight * (inner[k] - outer[k]), &mut whole.weighted);
            moved += weight * (inner[k] - outer[k]).abs();
            whole.mass += weight * (inner[k].abs() - outer[k].abs());
        }
        // Gauss's rule has twice the order of the interpolant, so it errs by the square of the tail.
        whole.error += other.error + moved * duffy.line_tail(reach.iter().copied()).powi(2);
        whole.hidden += other.hidden;
        (whole.peak, whole.bound) = (whole.peak.max(other.peak), whole.bound.max(other.bound));
        whole.error.is_finite().then_some(whole)
    }
}
