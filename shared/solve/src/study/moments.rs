//! The moments at which formulas switch, or must be looked at afresh.
//!
//! Interval arithmetic finds them, so no pulse is too short to be seen.

use gfnet_formula::Formula;

use super::reaction::TIME;

/// Moments are told apart to this share of the whole time.
pub(super) const INSTANT: f64 = 1e-13;
/// Past so many, the formulas are followed no further.
pub(super) const MOST_INTERVALS: usize = 3000;

/// The ends of intervals from zero to `end`, within each of which a few samples miss nothing of
/// what depends on time alone.
pub(super) fn moments<'a>(formulas: impl Iterator<Item = &'a Formula>, end: f64) -> Vec<f64> {
    let parts: Vec<_> = formulas.flat_map(|formula| formula.parts_in(TIME)).collect();
    let is_calm = |from, to| parts.iter().all(|part| part.enclose([from, 0.0, to, 0.0]).smooth);
    let (instant, mut ends) = (INSTANT * end, vec![0.0]);
    let (mut now, mut leap) = (0.0, instant);
    while now < end && ends.len() < MOST_INTERVALS {
        let [mut calm, mut rough] = [if is_calm(now, end) { end } else { now }, end];
        while rough - calm > instant / 2.0 {
            let middle = calm.midpoint(rough);
            *if is_calm(now, middle) { &mut calm } else { &mut rough } = middle;
        }
        // Leaps grow where nothing is calm, as in a branch that has no value yet.
        let is_stuck = calm - now < leap;
        (now, leap) = if is_stuck { (now + leap, 2.0 * leap) } else { (calm, instant) };
        if now - ends[ends.len() - 1] > 16.0 * instant && now < end - 16.0 * instant {
            ends.push(now);
        }
    }
    ends.push(end);
    ends
}

#[cfg(test)]
#[test]
fn a_short_pulse_has_an_interval_of_its_own() {
    let ends = |text: &str| moments([Formula::parse(text).unwrap()].iter(), 100.0);
    let found = ends("x (abs(t - 30) < 1e-6) + y (t < 100)");
    let expected = [0.0, 30.0 - 1e-6, 30.0 + 1e-6, 100.0];
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-10), "{found:?}");
    assert_eq!(found.len(), 4);
    assert_eq!(ends("x t + y"), [0.0, 100.0]);
    assert!(ends("y exp(-((t - 7)/1e-4)^2)").windows(2).any(|w| w[0] > 6.999 && w[1] < 7.001));
}
