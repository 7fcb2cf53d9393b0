//! The size of some numbers, in any units.

/// The Euclidean norm, for numbers of any size.
pub(super) fn norm(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::hypot)
}

/// The root mean square of the values that are finite.
pub(super) fn rms(values: impl IntoIterator<Item = f64>) -> f64 {
    let finite: Vec<_> = values.into_iter().filter(|value| value.is_finite()).collect();
    let count = finite.len().max(1) as f64;
    norm(finite) / count.sqrt()
}
