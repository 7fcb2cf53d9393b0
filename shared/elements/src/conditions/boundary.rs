//! Where on the boundary a test holds, and where the two sides of a comparison are the same.

use std::f64::consts::GOLDEN_RATIO;
use std::sync::Arc;

use gfnet_formula::{Formula, Relation};
use gfnet_geometry::parts::{Parts, snapped, united};
use gfnet_geometry::{C, Domain, Station, Stretch, length};
use gfnet_problem::Problem;

use crate::data::Piecewise;
use crate::stretches::{equal_parts, on_curves};

/// The boundary is sampled this often in each unit of the frame, and the next on each curve.
const DENSITY: f64 = 32.0;
const FEWEST: f64 = 3.0;
/// An equation holds within this distance in the frame, so that six digits name a boundary.
pub(super) const SIX_DIGITS: f64 = 1e-6;
/// A curve that leaves another along its tangent stays that near to it for this long.
const TANGENT: f64 = 3e-3;
/// Intervals close in on a change down to this length, and then so many samples take over.
const SHORT: f64 = 1e-3;
const SAMPLES: usize = 8;
/// A circle is searched in this many arcs, each of which its chord's box nearly holds.
const ARCS: usize = 8;

/// A domain's boundary, with its names and some points all along it.
pub struct Boundary {
    pub domain: Arc<Domain>,
    pub parts: Parts,
    /// Where it lies on the axis of a body of revolution, and so is no boundary of that.
    pub axis: Vec<Stretch>,
    /// Whether the `a` of its problem holds `u`.
    pub(super) is_nonlinear: bool,
    stations: Vec<Station>,
    points: Vec<[f64; 2]>,
}

/// The place between two stations at which `holds` stops being what it is at the first.
fn change(between: Stretch, holds: &dyn Fn(Station) -> bool) -> Station {
    let first = holds(between[0]);
    gfnet_base::bisect(between, &|station| holds(station) == first)[1]
}

impl Boundary {
    pub fn new(problem: &Problem) -> Self {
        let (domain, mut stations, mut axis) = (problem.domain(), Vec::new(), Vec::new());
        let is_at_zero =
            |z: C| domain.frame().outward(z)[0].abs() <= SIX_DIGITS * domain.frame().scale;
        for (index, curve) in domain.curves_and_slits().enumerate() {
            if problem.physics().axisymmetric
                && [0.0, 0.5, 1.0].iter().all(|&t| is_at_zero(curve.point(t)))
            {
                axis.push([index as f64, index as f64 + 1.0]);
            }
            let count = (DENSITY * curve.length()).ceil().max(FEWEST);
            // An irrational offset keeps the samples off the round places where tests change.
            let along = |k: u32| (f64::from(k) + GOLDEN_RATIO.fract()) / count;
            stations.extend((0..count as u32).map(|k| index as f64 + along(k)));
        }
        let point = |&station: &Station| domain.boundary_point(domain.point_at(station));
        let points = stations.iter().map(point).collect();
        let (parts, is_nonlinear) = (Parts::new(domain), problem.is_nonlinear());
        Self {
            domain: Arc::new(domain.clone()),
            parts,
            axis: united(axis),
            is_nonlinear,
            stations,
            points,
        }
    }

    pub fn whole(&self) -> Stretch {
        self.domain.whole()
    }

    fn point(&self, station: Station) -> [f64; 2] {
        self.domain.boundary_point(self.domain.point_at(station))
    }

    /// A function's values at points, each with about what it changes by within six digits.
    fn with_slack(&self, function: &Formula, points: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let step = SIX_DIGITS * self.domain.frame().scale;
        let moved = |[dx, dy]: [f64; 2]| {
            function.values(&Vec::from_iter(points.iter().map(|[x, y]| [x + dx, y + dy])))
        };
        let around = [[step, 0.0], [-step, 0.0], [0.0, step], [0.0, -step]].map(moved);
        let slack = |(k, value): (usize, f64)| {
            // The lesser of two sides, since a jump is no slope.
            let rise = |side: usize| (around[side][k] - value).abs();
            [value, rise(0).min(rise(1)) + rise(2).min(rise(3))]
        };
        function.values(points).into_iter().enumerate().map(slack).collect()
    }

    /// Where the sides of a comparison are the same but for rounding.
    fn ties(&self, difference: &Formula, relation: Relation) -> Vec<Stretch> {
        let is_tied = |[value, slack]: [f64; 2]| value.abs() <= slack;
        let tied = |station| is_tied(self.with_slack(difference, &[self.point(station)])[0]);
        let (samples, mut next) = (self.with_slack(difference, &self.points), 0);
        let rounding = self.domain.frame().rounding() / SIX_DIGITS;
        let mut ties = Vec::new();
        for run in samples.chunk_by(|a, b| is_tied(*a) == is_tied(*b)) {
            let first = next;
            next += run.len();
            let wavers = run.iter().any(|s| s[0].partial_cmp(&0.0) != run[0][0].partial_cmp(&0.0));
            // `x < 1e-9` is as near to the edge `x = 0` as a tie, and means what it says.
            let is_rounding = match relation {
                Relation::Equation => true,
                Relation::Weak => wavers || run.iter().all(|s| s[0].abs() <= rounding * s[1]),
                Relation::Strict => wavers,
            };
            if run.len() < 2 || !is_tied(run[0]) || !is_rounding {
                continue;
            }
            let end = |own: usize, other: Option<usize>, last: Station| {
                let beyond = other.and_then(|other| self.stations.get(other));
                let Some(&beyond) = beyond else { return last };
                snapped(&self.domain, change([self.stations[own], beyond], &tied), TANGENT)
            };
            let [start, stop] = self.whole();
            ties.push([end(first, first.checked_sub(1), start), end(next - 1, Some(next), stop)]);
        }
        united(ties)
    }

    /// A formula along the boundary, with each comparison settled wherever its sides are the same.
    pub fn settled(&self, formula: &Formula) -> Vec<(Stretch, Formula)> {
        let comparisons = formula.comparisons();
        if comparisons.is_empty() {
            return vec![(self.whole(), formula.clone())];
        }
        let mut tied = Piecewise::new(&self.domain, vec![false; comparisons.len()]);
        for (index, (difference, relation)) in comparisons.iter().enumerate() {
            for tie in self.ties(difference, *relation) {
                tied.on(tie).iter_mut().for_each(|tied| tied[index] = true);
            }
        }
        let own = |tied: &[bool]| {
            if tied.contains(&true) { formula.settled(tied) } else { formula.clone() }
        };
        tied.iter().map(|(stretch, tied)| (stretch, own(tied))).collect()
    }

    /// Where a test is not zero.
    pub fn holding(&self, test: &Formula) -> Vec<Stretch> {
        let mut found = Vec::new();
        for (stretch, test) in self.settled(test) {
            for part in on_curves(stretch) {
                let arcs = if self.domain.panel(part).curve.start().is_some() { 1 } else { ARCS };
                equal_parts(part, arcs).for_each(|arc| self.search(&test, arc, &mut found));
            }
        }
        let ends = |stretch: Stretch| stretch.map(|end| snapped(&self.domain, end, SIX_DIGITS));
        let is_long = |&[from, to]: &Stretch| {
            to - from >= 1.0 || self.domain.panel([from, to]).length() > SIX_DIGITS
        };
        united(united(found).into_iter().map(ends).filter(is_long).collect())
    }

    /// Adds where a test holds on a stretch of one curve.
    fn search(&self, test: &Formula, [from, to]: Stretch, found: &mut Vec<Stretch>) {
        let panel = self.domain.panel([from, to]);
        let [a, middle, b] = [0.0, 0.5, 1.0].map(|s| panel.point(s));
        let bulge =
            if panel.curve.start().is_some() { 0.0 } else { length(middle - (a + b) / 2.0) };
        let range = test.enclose(self.domain.hull(&[a, b], bulge + 2.0 * self.domain.straying()));
        if range.smooth && (range.low > 0.0 || range.high < 0.0) {
            found.push([from, to]);
        } else if range.low == 0.0 && range.high == 0.0 {
        } else if panel.length() > SHORT {
            let middle = from.midpoint(to);
            [[from, middle], [middle, to]]
                .into_iter()
                .for_each(|half| self.search(test, half, found));
        } else {
            let holds = |station: Station| {
                let z = panel.curve.point(station - from.floor());
                test.value(self.domain.boundary_point(z)).abs() > 0.0
            };
            for [from, to] in equal_parts([from, to], SAMPLES) {
                found.push(match [holds(from), holds(to)] {
                    [true, true] => [from, to],
                    [true, false] => [from, change([from, to], &holds)],
                    [false, true] => [change([from, to], &holds), to],
                    [false, false] => continue,
                });
            }
        }
    }
}
