//! Bounds on a formula over a box, and whether samples there can be trusted.
//!
//! Each operation is applied to intervals in place of numbers (Moore, *Interval Analysis*, 1966).

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::bessel::Bessel;
use super::interval::{Enclosure, GROWTH, Interval, RATIO};
use super::measured::Measured;
use super::node::{Binary, Lookup, Node, Symbol, Unary};

/// The span allowed to the argument of a smooth step, such as tanh, near its steep part.
const STEP: f64 = 4.0;
/// Beyond these arguments, tanh and erf are flat to ten digits.
const FLAT_TANH: f64 = 12.0;
const FLAT_ERF: f64 = 5.0;

/// Any free letter runs over the `span`.
pub(super) fn enclose(
    steps: &[Node],
    measured: &[Measured],
    [x0, y0, x1, y1]: [f64; 4],
    span: [f64; 2],
) -> Enclosure {
    let mut ranges: Vec<Interval> = Vec::with_capacity(steps.len());
    for &step in steps {
        let range = match step {
            Node::Symbol(Symbol::X) => Interval::point(x0).over(&[x0, x1]),
            Node::Symbol(Symbol::Y) => Interval::point(y0).over(&[y0, y1]),
            Node::Symbol(Symbol::Letter(_)) => Interval::point(span[0]).over(&span),
            Node::Number(_) | Node::Symbol(_) => {
                Interval::point(step.as_number().unwrap_or(f64::NAN))
            }
            Node::Unary(op, a) => unary(op, ranges[a]),
            Node::Binary(op, a, b) => binary(op, ranges[a], ranges[b]),
            // No cell straddles the border of a region, though the box around one may.
            Node::If(c, a, b) if steps[c].is_region() && ranges[c].width() > 0.0 => {
                let (a, b) = (ranges[a], ranges[b]);
                a.and(b).over(&[a.low, a.high, b.low, b.high])
            }
            Node::If(c, a, b) => branch(ranges[c], ranges[a], ranges[b]),
            Node::Lookup(lookup, a, b) => looked_up(lookup, measured, ranges[a], ranges[b]),
        };
        ranges.push(range.settled());
    }
    let range @ Interval { low, high, rough, jumps, .. } = ranges[steps.len() - 1];
    Enclosure { low, high, smooth: !rough && range.is_finite(), may_jump: jumps }
}

fn unary(op: Unary, a: Interval) -> Interval {
    use Unary::*;
    let image = |a: Interval| a.map(|v| op.apply(v));
    let shifted = |by: f64| a.add(Interval::point(by));
    let wide = |span: f64| a.width() > span;
    match op {
        Neg => a.neg(),
        Sin => wave(op, a, FRAC_PI_2),
        Cos => wave(op, a, 0.0),
        Tan | Cot => {
            let below = unary(if op == Tan { Cos } else { Sin }, a);
            if below.contains(0.0) {
                below.unbounded()
            } else {
                image(a).rough_if(below.nears_zero())
            }
        }
        Sec => unary(Cos, a).recip(),
        Csc => unary(Sin, a).recip(),
        Csch => unary(Sinh, a).recip(),
        Coth => unary(Tanh, a).recip(),
        Asin | Acos | Atanh => image(a.within(-1.0, 1.0))
            .rough_if(shifted(1.0).nears_zero() || shifted(-1.0).nears_zero()),
        Acosh => image(a.within(1.0, f64::INFINITY)).rough_if(shifted(-1.0).nears_zero()),
        // These two level off only as a power does.
        Atan | Asinh => image(a).rough_if(wide(STEP) && a.nears_zero()),
        Tanh => image(a).rough_if(wide(STEP) && a.abs().low < FLAT_TANH),
        Erf => image(a).rough_if(wide(STEP) && a.abs().low < FLAT_ERF),
        Erfc => image(a).rough_if(wide(STEP) && a.high > -FLAT_ERF).calm_if_negligible(),
        Sech => image(a.abs()).rough_if(wide(STEP)).calm_if_negligible(),
        Sinh => image(a).rough_if(wide(GROWTH)),
        Cosh => image(a.abs()).rough_if(wide(GROWTH)),
        Exp => image(a).rough_if(wide(GROWTH)).calm_if_negligible(),
        Log | Log2 | Log10 | Sqrt => image(a.within(0.0, f64::INFINITY)).rough_if(a.nears_zero()),
        Cbrt => image(a).rough_if(a.nears_zero()),
        Abs => a.abs().rough_if(a.low < 0.0 && 0.0 < a.high),
        Sign | Heaviside | Floor | Ceil | Round => {
            let steps = image(a);
            steps.jumps_if(steps.low < steps.high)
        }
    }
}

/// Sine or cosine, which has a crest at `crest`.
fn wave(op: Unary, a: Interval, crest: f64) -> Interval {
    if a.width() > TAU || !a.is_finite() {
        return a.over(&[-1.0, 1.0]).rough_if(true).undefined_if(!a.is_finite());
    }
    let reaches = |phase: f64| ((a.low - phase) / TAU).ceil() <= (a.high - phase) / TAU;
    let ends = a.map(|v| op.apply(v));
    let low = if reaches(crest + PI) { -1.0 } else { ends.low };
    ends.over(&[low, if reaches(crest) { 1.0 } else { ends.high }])
}

fn binary(op: Binary, a: Interval, b: Interval) -> Interval {
    use Binary::*;
    let [no, yes] = [0.0, 1.0].map(|value| Interval::new(value, value));
    match op {
        Add => a.add(b),
        Sub => a.add(b.neg()),
        Mul => a.mul(b),
        Div => a.div(b),
        Pow if b.width() == 0.0 => a.power(b.low).and(b),
        Pow if a.low < 0.0 => a.and(b).over(&[f64::NAN]),
        Pow => {
            let Interval { low, high, .. } = a.abs().corners(b, f64::powf);
            unary(Unary::Exp, b.mul(unary(Unary::Log, a))).over(&[low, high])
        }
        Min => minimum(a, b),
        Max => minimum(a.neg(), b.neg()).neg(),
        Mod => {
            let whole = unary(Unary::Floor, a.div(b)).settled();
            if whole.width() == 0.0 {
                a.add(b.mul(whole).neg())
            } else {
                whole.over(&[0.0, b.low, b.high]).undefined_if(!whole.is_finite() || !b.is_finite())
            }
        }
        Atan2 => angle(a, b),
        Binary::Bessel(kind) if a.width() == 0.0 => bessel(kind, a.low, b).and(a),
        Binary::Bessel(_) | BesselZero => a.and(b).over(&[f64::NAN]),
        Less | LessEqual | Greater | GreaterEqual => {
            let truth = a.corners(b, |a, b| op.apply(a, b));
            truth.jumps_if(truth.low < truth.high)
        }
        Equal | NotEqual => {
            let apart = a.high < b.low || b.high < a.low;
            if apart || (a.width() == 0.0 && b.width() == 0.0) {
                a.and(b).over(&[op.apply(a.low, b.low)])
            } else {
                a.and(b).over(&[0.0, 1.0]).jumps_if(true)
            }
        }
        And => branch(a, branch(b, yes, no), no),
        Or => branch(a, yes, branch(b, yes, no)),
    }
}

fn looked_up(lookup: Lookup, measured: &[Measured], a: Interval, b: Interval) -> Interval {
    let Some(data) = lookup.among(measured) else { return a.over(&[f64::NAN]) };
    let (range, is_covered) = data.table.enclose(lookup.orders, [a.low, b.low, a.high, b.high]);
    let doubts = a.and(b).rough_if(!range.smooth).jumps_if(range.may_jump);
    doubts.over(&[range.low, range.high]).undefined_if(!is_covered)
}

fn bessel(kind: Bessel, order: f64, x: Interval) -> Interval {
    let image = |x: Interval| x.map(|v| kind.value(order, v));
    // Where they oscillate, `J` and `Y` and their second derivatives are at most 1 in size.
    let waves = |x: Interval| {
        let (ends, sag) = (image(x), x.width().powi(2) / 8.0);
        ends.over(&[(ends.low - sag).max(-1.0), (ends.high + sag).min(1.0)])
    };
    // Up to this argument, `J` and `Y` have no extreme on the right of zero.
    let turning = order.abs();
    let positive = x.within(0.0, f64::INFINITY);
    let range = match kind {
        Bessel::J if x.abs().high > turning => waves(x),
        Bessel::J | Bessel::I => {
            let [ends, nearest] = [x, Interval::point(0f64.max(x.low).min(x.high))].map(image);
            ends.over(&[ends.low, ends.high, nearest.low])
        }
        Bessel::Y if x.high > turning + 1.0 => {
            let [near, far] = [
                image(positive.map(|v| v.min(turning + 1.0))),
                waves(positive.map(|v| v.max(turning + 1.0))),
            ];
            let near = if x.low < turning + 1.0 { near } else { far };
            near.over(&[near.low, near.high, far.low, far.high])
        }
        Bessel::Y | Bessel::K => image(positive),
    };
    let is_singular = matches!(kind, Bessel::Y | Bessel::K) && x.nears_zero();
    range.rough_if(x.width() > TAU || is_singular)
}

fn minimum(a: Interval, b: Interval) -> Interval {
    if a.high <= b.low {
        a.undefined_if(b.undefined)
    } else if b.high <= a.low {
        b.undefined_if(a.undefined)
    } else {
        a.corners(b, f64::min).rough_if(true)
    }
}

/// atan2(y, x). Away from its cut and the origin, its extremes are at corners.
fn angle(y: Interval, x: Interval) -> Interval {
    let corners = y.corners(x, |y, x| Binary::Atan2.apply(y, x));
    if x.low < 0.0 && y.low < 0.0 && y.high >= 0.0 {
        return corners.over(&[-PI, PI]).jumps_if(true);
    }
    let square = x.power(2.0).add(y.power(2.0));
    corners.jumps_if(square.low == 0.0).rough_if(square.high > RATIO * square.low)
}

fn branch(condition: Interval, a: Interval, b: Interval) -> Interval {
    let chosen = if !condition.contains(0.0) {
        a
    } else if condition.width() == 0.0 {
        b
    } else {
        a.and(b).over(&[a.low, a.high, b.low, b.high]).jumps_if(true)
    };
    chosen.undefined_if(condition.undefined)
}
