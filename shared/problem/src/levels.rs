//! The curves on which a smooth formula is zero, as Bézier spans in the frame.
//!
//! Interval arithmetic finds a point of each curve, however small it is. From there the curve is followed
//! by steps along its tangent and Newton's method across it.

use gfnet_formula::{Enclosure, Formula};
use gfnet_geometry::{Bezier, C, Domain, Frame, along, dot, length};

/// The search reaches this far past the domain's bounding box. The margins differ, so that no round
/// coordinate lies on the side of a box.
const MARGINS: [C; 2] = [C::new(0.0113, 0.0171), C::new(0.0197, 0.0131)];
/// A span strays no further from its curve than this, or than so many roundings.
const STRAYING: f64 = 1e-10;
const ROUNDINGS: f64 = 50.0;
const DEGREE: usize = 7;
/// The shortest and the longest step along a curve, and the most that one turns, in radians.
const STEPS: [f64; 2] = [1e-7, 0.7];
const MOST_TURNING: f64 = 0.6;
/// No box is smaller than this, and no more are tried than the next.
const SMALLEST_BOX: f64 = 2e-6;
const MOST_BOXES: usize = 40_000;
const NEWTON_STEPS: usize = 12;

struct Level<'a> {
    formula: &'a Formula,
    slopes: [Formula; 2],
    frame: Frame,
    /// The least and the greatest corner of where it is searched.
    window: [C; 2],
    tolerance: f64,
}

fn excludes_zero(range: Enclosure) -> bool {
    range.low > 0.0 || range.high < 0.0
}

/// The parameter at which a span passes through `z`, if it does to within some `distance`.
pub(crate) fn passing(span: &Bezier, z: C, distance: f64) -> Option<f64> {
    let [from, to] = span.ends();
    let t = span.nearest(z, span.nearest(z, along(from, to, z)));
    (length(span.point(t) - z) <= distance).then_some(t)
}

impl Level<'_> {
    fn value(&self, z: C) -> f64 {
        self.formula.value(self.frame.outward(z))
    }

    fn gradient(&self, z: C) -> C {
        let [x, y] = self.slopes.each_ref().map(|slope| slope.value(self.frame.outward(z)));
        C::new(x, y) * self.frame.scale
    }

    /// The direction of the curve, with the positive side on its right.
    fn tangent(&self, z: C) -> C {
        let gradient = self.gradient(z);
        C::I * gradient / gradient.norm()
    }

    /// The point of the curve that is reached from `z` along a unit `direction`.
    fn projected(&self, mut z: C, direction: C) -> Option<C> {
        for _ in 0..NEWTON_STEPS {
            let step = self.value(z) / dot(self.gradient(z), direction);
            z -= direction * step;
            if step.abs() < self.tolerance / 10.0 {
                return Some(z);
            }
        }
        None
    }

    /// The span that goes on from a point of the curve, forwards (1) or backwards (-1).
    fn span(&self, from: C, step: f64, sign: f64) -> Option<Bezier> {
        let tangent = self.tangent(from) * sign;
        let to = self.projected(from + tangent * step, C::I * tangent)?;
        let turns = [self.tangent(to) * sign, to - from].map(|way| (way / tangent).arg().abs());
        if !turns.iter().all(|&turn| turn < MOST_TURNING) {
            return None;
        }
        let across = C::I * (to - from) / length(to - from);
        let point =
            |k: usize| self.projected(from + (to - from) * (k as f64 / DEGREE as f64), across);
        let points = (0..=DEGREE).map(point).collect::<Option<Vec<_>>>()?;
        let is_straight = points.iter().all(|z| dot(z - from, across).abs() < self.tolerance);
        let span =
            if is_straight { Bezier::line(from, to) } else { Bezier::interpolating(&points) };
        let is_close = |&t: &f64| {
            let z = span.point(t);
            self.value(z).abs() <= self.tolerance * self.gradient(z).norm()
        };
        [0.05, 0.5, 0.95].iter().all(is_close).then_some(span)
    }

    /// Adds the spans from a `seed` on, until they leave the window or the curve ends. `true` if it closes.
    fn follow(&self, seed: C, sign: f64, (spans, most): (&mut Vec<Bezier>, usize)) -> bool {
        let (mut at, mut step, [low, high]) = (seed, STEPS[1], self.window);
        let is_inside =
            |z: C| (low.re..=high.re).contains(&z.re) && (low.im..=high.im).contains(&z.im);
        // Rounding may leave a seed on the window's side just outside it.
        while step > STEPS[0] && (is_inside(at) || at == seed) && spans.len() <= most {
            let Some(span) = self.span(at, step, sign) else {
                step /= 2.0;
                continue;
            };
            if let Some(t) = passing(&span, seed, STEPS[0]).filter(|_| at != seed) {
                let [before, _] = span.split(t);
                spans.push(before);
                return true;
            }
            (at, step) = (span.ends()[1], STEPS[1].min(1.5 * step));
            spans.push(span);
        }
        false
    }

    /// Where the sign changes along a side of a box.
    fn crossings(&self, [low, high]: [C; 2]) -> impl Iterator<Item = C> {
        let corners = [low, C::new(high.re, low.im), high, C::new(low.re, high.im)];
        (0..4).filter_map(move |k| {
            let mut ends = [corners[k], corners[(k + 1) % 4]];
            let sign = self.value(ends[0]).signum();
            (sign == -self.value(ends[1]).signum()).then_some(())?;
            while length(ends[1] - ends[0]) > STEPS[0] / 10.0 {
                let middle = (ends[0] + ends[1]) / 2.0;
                ends[usize::from(self.value(middle).signum() != sign)] = middle;
            }
            // A jump of the formula changes its sign too, and is no zero.
            let zero = self.projected(ends[0], C::I * self.tangent(ends[0]));
            zero.filter(|zero| length(zero - ends[0]) < STEPS[0])
        })
    }
}

/// The search ends once it has more than the `most` spans.
pub(crate) fn zeros(formula: &Formula, domain: &Domain, most: usize) -> Vec<Bezier> {
    let ([x0, y0, x1, y1], frame) = (domain.bounds(), domain.frame());
    let level = Level {
        formula,
        slopes: [0, 1].map(|axis| formula.derivative(axis)),
        frame,
        window: [frame.inward([x0, y0]) - MARGINS[0], frame.inward([x1, y1]) + MARGINS[1]],
        tolerance: STRAYING.max(ROUNDINGS * frame.rounding()),
    };
    let (mut spans, mut boxes) = (Vec::new(), vec![level.window]);
    let is_flat = level.slopes.iter().all(|slope| slope.as_constant() == Some(0.0));
    for index in 0..MOST_BOXES {
        let Some(&[low, high]) = boxes.get(index).filter(|_| !is_flat && spans.len() <= most)
        else {
            break;
        };
        let [[x0, y0], [x1, y1]] = [low, high].map(|z| frame.outward(z));
        let range = formula.enclose([x0, y0, x1, y1]);
        if excludes_zero(range) {
            continue;
        }
        for seed in level.crossings([low, high]) {
            if !spans.iter().any(|span| passing(span, seed, 10.0 * STEPS[0]).is_some())
                && !level.follow(seed, 1.0, (&mut spans, most))
            {
                level.follow(seed, -1.0, (&mut spans, most));
            }
        }
        // A closed curve within the box would hold an extreme.
        let is_monotone =
            level.slopes.iter().any(|slope| excludes_zero(slope.enclose([x0, y0, x1, y1])));
        let size = length(high - low);
        if size > SMALLEST_BOX && (!is_monotone || range.may_jump && size > STEPS[1] / 20.0) {
            let half = (high - low) / 2.0;
            let starts = [C::ZERO, C::new(half.re, 0.0), C::new(0.0, half.im), half];
            boxes.extend(starts.map(|start| [low + start, low + start + half]));
        }
    }
    spans
}
