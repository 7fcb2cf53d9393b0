//! When the data switches, and how long a step may be if its samples are to miss nothing.
//!
//! Interval arithmetic answers both, so no pulse is too short and no source too quick to be seen.

use gfnet_elements::data::{Function, TIME, UNKNOWN};
use gfnet_elements::mesh::Mesh;
use gfnet_elements::size::{peak, range};
use gfnet_formula::Formula;

use super::radau::RADAU;
use super::timed::Transient;

/// Two moments are told apart if they differ by this fraction.
const INSTANT: f64 = 1e-15;
/// The search for switches ends after so many calm intervals, which no march could afford.
const MOST_INTERVALS: usize = 50_000;
/// Bounds over a step may be this many times wider than those at its nodes, before something must lie between.
const OVERESTIMATE: f64 = 4.0;
/// A feature counts down to this fraction of the most that its term ever is.
const NEGLIGIBLE: f64 = 1e-12;

pub(super) struct Schedule {
    /// Zero, each moment at which the data jumps or has a kink, and the end.
    pub switches: Vec<f64>,
    /// The parts of the data that hold `t` alone, with x in its place.
    parts: Vec<Formula>,
    /// Each term that holds both `t` and a coordinate.
    moving: Vec<Moving>,
}

struct Moving {
    formula: Formula,
    /// The boxes that cover where it acts, and the most that it is in them.
    hulls: Vec<[f64; 4]>,
    bound: f64,
}

/// Whether a function does far more over a `span` than at a step's nodes, and more than is `negligible`.
fn hides(
    bounds: impl Fn([f64; 2]) -> [f64; 2],
    span @ [from, to]: [f64; 2],
    negligible: f64,
) -> bool {
    let width = |[low, high]: [f64; 2]| high - low;
    let seen = || RADAU.nodes.iter().flat_map(|s| bounds([from + s * (to - from); 2]));
    let whole = width(bounds(span));
    whole > negligible && whole.is_finite() && whole > OVERESTIMATE * width(range(seen()))
}

/// A function of x alone is calm where a few samples miss nothing of it.
fn switches(parts: &[Formula], end: f64) -> Vec<f64> {
    let is_calm = |from, to| parts.iter().all(|part| part.enclose([from, 0.0, to, 0.0]).smooth);
    let instant = |time: f64| INSTANT * time.max(INSTANT.sqrt() * end);
    let (mut found, mut now, mut leap) = (vec![0.0], 0.0, 0.0);
    for _ in 0..MOST_INTERVALS {
        let [mut calm, mut rough] = [if is_calm(now, end) { end } else { now }, end];
        while rough - calm > instant(calm) / 2.0 {
            let middle = calm.midpoint(rough);
            *if is_calm(now, middle) { &mut calm } else { &mut rough } = middle;
        }
        if calm - now > instant(now) {
            (now, leap) = (calm, 0.0);
        } else {
            if leap == 0.0 && now - found[found.len() - 1] > 64.0 * instant(now) {
                found.push(now);
            }
            // Leaps grow where nothing is calm, as in a branch that has no value yet.
            leap = instant(now).max(2.0 * leap);
            now += leap;
        }
        if now >= end - 64.0 * instant(end) {
            break;
        }
    }
    found.push(end);
    found
}

impl Schedule {
    pub fn new(transient: &Transient, mesh: &Mesh) -> Self {
        let (Transient { timed, posed, .. }, domain) = (transient, transient.problem.domain());
        let hull = |cell: usize| domain.hull(&mesh.cells[cell].vertices, mesh.cells[cell].bulge);
        let along = |[from, to]: [f64; 2]| {
            let segments =
                mesh.segments.iter().filter(|segment| (from..to).contains(&segment.station));
            let ends =
                segments.map(|s| ([0.0, 1.0].map(|end| mesh.along(s.side, end).0), s.side.0));
            Vec::from_iter(ends.map(|(ends, cell)| domain.hull(&ends, mesh.cells[cell].bulge)))
        };
        let laws = posed.h.iter().filter_map(|(stretch, h)| Some((stretch, h.as_ref()?)));
        let on_boundary = posed.data.g.along(domain).into_iter().chain(laws);
        let functions = on_boundary.map(|(stretch, function)| (function, along(stretch)));
        let outflows = Vec::from_iter(
            posed
                .outflow
                .iter()
                .filter_map(|(stretch, flux)| Some((Function::from(flux.clone()?), stretch))),
        );
        let functions =
            functions.chain(outflows.iter().map(|(flux, stretch)| (flux, along(*stretch))));
        let functions =
            functions.chain([(&timed.statement.data.f, (0..mesh.cells.len()).map(hull).collect())]);
        let strengths = timed.sources.iter().map(|source| (&source.1, Vec::new()));
        let (mut parts, mut moving) = (Vec::new(), Vec::new());
        for (formula, hulls) in
            functions.filter_map(|(f, hulls)| Some((f.formula()?, hulls))).chain(strengths)
        {
            parts.extend(formula.parts_in(TIME));
            let terms = formula.bind(&[(UNKNOWN, 1.0)]).products(TIME).into_iter();
            for [_, formula] in terms.filter(|[_, timed]| timed.varies() && timed.has(TIME)) {
                let ranges = hulls.iter().map(|&hull| formula.enclose_over(hull, [0.0, timed.end]));
                let bound =
                    peak(ranges.map(|range| range.high - range.low).filter(|w| w.is_finite()));
                moving.push(Moving { formula, hulls: hulls.clone(), bound });
            }
        }
        Self { switches: switches(&parts, timed.end), parts, moving }
    }

    /// The part of a span that is safely between two switches.
    pub fn inside(&self, [from, to]: [f64; 2]) -> [f64; 2] {
        let next = self.switches.partition_point(|&switch| switch < from.midpoint(to)).max(1);
        let margin = |time: f64| {
            8.0 * INSTANT * time.max(INSTANT.sqrt() * self.switches[self.switches.len() - 1])
        };
        let [first, last] = [self.switches[next - 1], self.switches[next]];
        [from, to].map(|time| time.max(first + margin(first)).min(last - margin(last)))
    }

    /// Whether the nodes of a step would see all that the data does during it.
    pub fn is_calm(&self, step: [f64; 2]) -> bool {
        let span @ [from, to] = self.inside(step);
        let is_seen = |part: &Formula| {
            let whole = part.enclose([from, 0.0, to, 0.0]);
            let bounds = |[from, to]: [f64; 2]| {
                let range = part.enclose([from, 0.0, to, 0.0]);
                [range.low, range.high]
            };
            // A root such as that of `sqrt(t)` is rough on every step that it ends.
            whole.smooth || (span != step || !whole.high.is_finite()) && !hides(bounds, span, 0.0)
        };
        let is_followed = |Moving { formula, hulls, bound }: &Moving| {
            hulls.iter().all(|&hull| {
                let bounds = |span| {
                    let range = formula.enclose_over(hull, span);
                    [range.low, range.high]
                };
                formula.enclose_over(hull, span).smooth || !hides(bounds, span, NEGLIGIBLE * bound)
            })
        };
        self.parts.iter().all(is_seen) && self.moving.iter().all(is_followed)
    }
}

#[cfg(test)]
#[test]
fn only_jumps_and_kinks_are_switches() {
    let found = |text: &str| switches(&Formula::parse(text).unwrap().parts_in(TIME), 100.0);
    let pulse = found("x (abs(t - 30) < 1e-6) + y (t < 100)");
    let expected = [0.0, 30.0 - 1e-6, 30.0 + 1e-6, 100.0];
    assert!(
        pulse.len() == 4 && pulse.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12),
        "{pulse:?}"
    );
    assert_eq!(found("x sin(9t) + sqrt(t) + y exp(-((t - 7)/1e-4)^2)"), [0.0, 100.0]);
    assert!((found("min(t, 2)")[1] - 2.0).abs() < 1e-13);
}
