//! How many digits of a value its error supports.

/// The significant digits of `value` down to the place of the least power of ten that is no less
/// than `error`, so that the last is off by one at most. Zero if the value is lost in the error.
pub fn supported(value: f64, error: f64) -> usize {
    /// All that an `f64` is sure to hold.
    const ALL: f64 = 15.0;
    let digits = value.abs().log10().floor() - error.log10().ceil() + 1.0;
    if value.abs() > error { digits.clamp(1.0, ALL) as usize } else { 0 }
}

#[cfg(test)]
#[test]
fn the_last_digit_is_no_finer_than_the_error() {
    let cases = [(0.294685, 3e-5), (-0.294685, 1e-5), (1234.5, 7.0), (0.03, 0.02), (0.01, 0.02)];
    assert_eq!(cases.map(|(value, error)| supported(value, error)), [4, 5, 3, 1, 0]);
    assert_eq!([supported(1.0, 0.0), supported(0.0, 0.0), supported(1.0, f64::NAN)], [15, 0, 0]);
}
