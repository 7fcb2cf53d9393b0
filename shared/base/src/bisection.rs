//! The place at which a test changes.

/// Halves an interval until its length is lost in rounding. The test `holds` at its first end and
/// fails at its second, and so it does for the result.
pub fn bisect(interval: [f64; 2], holds: &dyn Fn(f64) -> bool) -> [f64; 2] {
    (0..f64::MANTISSA_DIGITS).fold(interval, |[first, second], _| match first.midpoint(second) {
        middle if holds(middle) => [middle, second],
        middle => [first, middle],
    })
}

#[cfg(test)]
#[test]
fn it_closes_in_from_either_side() {
    let [below, above] = bisect([0.0, 2.0], &|x| x * x < 2.0);
    assert!(below * below < 2.0 && above * above >= 2.0 && above - below < 5e-16);
    assert_eq!(bisect([2.0, 0.0], &|x| x * x >= 2.0), [above, below]);
}
