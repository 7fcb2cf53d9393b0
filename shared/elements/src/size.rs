//! The size of some numbers, in any units.

/// Larger numbers would overflow in sums of squares.
pub const LARGEST: f64 = 1e150;
/// Rounding leaves about this fraction of a sum over a whole mesh, such as a total or an eigenvalue.
pub const ROUNDING_OF_A_SUM: f64 = 1e-11;

/// The largest magnitude, or else a tiny number that can still be divided by.
pub fn peak(values: impl IntoIterator<Item = f64>) -> f64 {
    values
        .into_iter()
        .fold(f64::MIN_POSITIVE, |peak, value| if value.abs() > peak { value.abs() } else { peak })
}

/// The least and the greatest.
pub fn range(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::MAX, f64::MIN], |[low, high], v| [low.min(v), high.max(v)])
}

/// The Euclidean norm, for numbers whose squares may overflow.
pub fn norm(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::hypot)
}

/// The root mean square of the values that are finite.
pub fn rms(values: impl IntoIterator<Item = f64>) -> f64 {
    let finite: Vec<_> = values.into_iter().filter(|value| value.is_finite()).collect();
    let unit = peak(finite.iter().copied());
    let squares: f64 = finite.iter().map(|value| (value / unit).powi(2)).sum();
    unit * (squares / finite.len().max(1) as f64).sqrt()
}

/// The point of their range that is nearest to zero, or zero if there are none.
pub fn nearest_zero(values: impl IntoIterator<Item = f64>) -> f64 {
    let [low, high] = range(values);
    if low <= high { 0.0f64.clamp(low, high) } else { 0.0 }
}

/// Kahan's sum, whose rounding does not grow with the number of terms.
pub(crate) fn compensated_sum(terms: &[f64]) -> f64 {
    let add = |(sum, excess): (f64, f64), term: &f64| {
        let next = sum + (term - excess);
        (next, (next - sum) - (term - excess))
    };
    terms.iter().fold((0.0, 0.0), add).0
}
