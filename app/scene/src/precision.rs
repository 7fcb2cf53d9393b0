//! The one rule for digits: a number is shown to the place of its error, and so are its parts.

use crate::number::significant;
use crate::protocol::{Reading, Total};

/// No number is shown as if its error were under this fraction of it.
const FINEST: f64 = 1e-10;

#[derive(Clone, Copy)]
pub struct Precision {
    /// The power of ten of the last digit.
    place: i32,
    error: f64,
}

/// The power of ten of a number's first digit, once it is rounded to so many.
fn decade(number: f64, digits: usize) -> i32 {
    let text = format!("{number:.*e}", digits - 1);
    text.split_once('e').and_then(|(_, power)| power.parse().ok()).unwrap_or(0)
}

impl Precision {
    /// For numbers of up to this `size`. With no error it gets six digits, and with an unknown one three.
    pub fn new(size: f64, error: f64) -> Self {
        let size = if size.is_finite() { size.abs() } else { 0.0 };
        let error = if error > 0.0 { error.max(FINEST * size) } else { error };
        let place = match error {
            0.0 => decade(size, 6) - 5,
            _ if error.is_finite() => decade(error, 1),
            _ => decade(size, 3) - 2,
        };
        Self { place: place.max(f64::MIN_10_EXP), error }
    }

    pub fn of(Total { value, error }: Total) -> Self {
        Self::new(value, error)
    }

    pub fn text(self, value: f64) -> String {
        let unit = 10f64.powi(self.place);
        match (value / unit).round() {
            f64::INFINITY => "∞".into(),
            f64::NEG_INFINITY => "−∞".into(),
            units => significant(units * unit, (decade(units, 15) + 1).min(15) as usize),
        }
    }

    /// `± error`, unless there is none or it is unknown.
    pub fn margin(self) -> Option<String> {
        (self.error > 0.0).then(|| format!("± {}", significant(self.error, 1)))
    }

    /// The parts of a sum, each rounded up or down so that they add up to the rounded sum.
    pub fn parts(self, parts: &[f64]) -> Vec<String> {
        let unit = 10f64.powi(self.place);
        let mut units = Vec::from_iter(parts.iter().map(|part| (part / unit).round()));
        let missing = (parts.iter().sum::<f64>() / unit).round() - units.iter().sum::<f64>();
        for _ in 0..(missing.abs() as usize).min(if missing.is_finite() { parts.len() } else { 0 })
        {
            let lost = |k: usize| (parts[k] / unit - units[k]) * missing;
            let most = (0..parts.len()).max_by(|&a, &b| lost(a).total_cmp(&lost(b))).unwrap_or(0);
            units[most] += missing.signum();
        }
        units.into_iter().map(|units| self.text(units * unit)).collect()
    }
}

impl Reading {
    pub fn precision(&self) -> Precision {
        let finite = self.parts.into_iter().flatten().filter(|part| part.is_finite());
        Precision::new(finite.fold(self.scale, |size, part| part.abs().max(size)), self.error)
    }
}

/// Eigenvalues in rising order, where those that their errors cannot tell apart have become one number.
pub fn with_equal_copies(eigenvalues: &[Total]) -> Vec<Total> {
    let copies = eigenvalues.chunk_by(|a, b| b.value - a.value <= a.error + b.error);
    let merged = |copies: &[Total]| {
        let value = copies.iter().map(|copy| copy.value).sum::<f64>() / copies.len() as f64;
        let errors = copies.iter().map(|copy| copy.error + (copy.value - value).abs());
        vec![Total { value, error: errors.fold(f64::NAN, f64::max) }; copies.len()]
    };
    copies.flat_map(merged).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(value: f64, error: f64) -> String {
        let precision = Precision::new(value, error);
        [precision.text(value)].into_iter().chain(precision.margin()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_number_ends_at_the_place_of_its_error() {
        assert_eq!(shown(404.0528, 1.2e-3), "404.053 ± 1×10⁻³");
        assert_eq!(shown(5.783185963, 8e-7), "5.7831860 ± 8×10⁻⁷");
        assert_eq!(shown(-0.99996, 9.6e-5), "−1.0000 ± 1×10⁻⁴");
        assert_eq!(shown(1234.5, 70.0), "1230 ± 70");
        assert_eq!(shown(8.854e-12, 3e-15), "8.854×10⁻¹² ± 3×10⁻¹⁵");
        assert_eq!(shown(3e-5, 4e-4), "0 ± 4×10⁻⁴");
        assert_eq!(shown(2.0, 1e-16), "2.0000000000 ± 2×10⁻¹⁰");
        let unknown =
            [(12.0, 0.0), (0.0, 0.0), (0.29468, f64::NAN), (f64::NAN, 0.0), (-f64::INFINITY, 0.0)];
        assert_eq!(
            unknown.map(|(value, error)| shown(value, error)),
            ["12.0000", "0", "0.295", "–", "−∞"]
        );
    }

    #[test]
    fn parts_add_up_as_they_are_shown() {
        let mut random = fastrand::Rng::with_seed(3);
        let read = |text: &String| text.replace('−', "-").parse::<f64>().unwrap();
        for _ in 0..1000 {
            let parts =
                Vec::from_iter((0..random.usize(2..9)).map(|_| 200.0 * random.f64() - 100.0));
            let (sum, precision) = (parts.iter().sum(), Precision::new(100.0, 0.03));
            let shown = Vec::from_iter(precision.parts(&parts).iter().map(read));
            assert!((shown.iter().sum::<f64>() - read(&precision.text(sum))).abs() < 1e-9);
            assert!(shown.iter().zip(&parts).all(|(shown, part)| (shown - part).abs() < 0.01));
        }
    }

    #[test]
    fn a_double_eigenvalue_reads_the_same_twice() {
        let found = [(14.682, 1e-4), (26.37449, 2e-3), (26.37461, 4e-4)];
        let merged = with_equal_copies(&found.map(|(value, error)| Total { value, error }));
        let texts =
            Vec::from_iter(merged.iter().map(|&total| Precision::of(total).text(total.value)));
        assert_eq!(texts, ["14.6820", "26.375", "26.375"]);
    }
}
