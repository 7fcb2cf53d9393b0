//! From values to colours.

use std::sync::LazyLock;

const LEVELS: usize = 1024;
type Table = [[u8; 3]; LEVELS];

static SEQUENTIAL: LazyLock<Table> = LazyLock::new(|| table(colorous::VIRIDIS, |t| t));
static DIVERGING: LazyLock<Table> = LazyLock::new(|| table(colorous::RED_BLUE, |t| 1.0 - t));

/// An excursion across zero below this share of the peak is the solver's error, not a sign change.
const NOISE: f64 = 5e-3;
/// The narrowest range, as a share of the peak, so that a constant field looks constant.
const NARROWEST: f64 = 1e-3;

fn table(gradient: colorous::Gradient, order: fn(f64) -> f64) -> Table {
    std::array::from_fn(|i| {
        gradient.eval_continuous(order(i as f64 / (LEVELS - 1) as f64)).into_array()
    })
}

/// A perceptual colour map over a range of values: blue to red about zero when the sign changes,
/// and viridis when it does not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    low: f64,
    high: f64,
    /// The value of the table's first colour, and the table's entries per unit of value.
    origin: f64,
    density: f64,
    table: &'static Table,
}

impl Scale {
    /// The scale that covers the finite ones among `values`.
    pub fn of(values: &[f32]) -> Self {
        let (low, high) = (values.iter().filter(|v| v.is_finite()))
            .fold((f32::INFINITY, f32::NEG_INFINITY), |(low, high), &v| (low.min(v), high.max(v)));
        Self::between(low.into(), high.into())
    }

    /// The scale for values from `low` to `high`. Its own range is never empty.
    pub fn between(mut low: f64, mut high: f64) -> Self {
        let peak = low.abs().max(high.abs());
        if !(low <= high && peak.is_normal()) {
            return Self::between(-1.0, 1.0);
        }
        if low < 0.0 && high > 0.0 {
            if (-low).min(high) > NOISE * peak {
                let density = LEVELS as f64 / (2.0 * peak);
                return Self { low, high, origin: -peak, density, table: &DIVERGING };
            }
            (low, high) = if high == peak { (0.0, high) } else { (low, 0.0) };
        }
        let margin = (NARROWEST * peak - (high - low)).max(0.0) / 2.0;
        (low, high) = (low - margin, high + margin);
        Self { low, high, origin: low, density: LEVELS as f64 / (high - low), table: &SEQUENTIAL }
    }

    /// The values at the bottom and the top of the colour bar.
    pub fn range(&self) -> (f64, f64) {
        (self.low, self.high)
    }

    /// Whether the colours diverge about zero.
    pub fn diverges(&self) -> bool {
        self.low < 0.0 && self.high > 0.0
    }

    /// The sRGB colour of `value`. Beyond the map's ends it is the nearer end's.
    #[inline]
    pub fn colour(&self, value: f32) -> [u8; 3] {
        let level = (f64::from(value) - self.origin) * self.density;
        self.table[(level as usize).min(LEVELS - 1)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zero_is_white_when_the_sign_changes() {
        let scale = Scale::of(&[-1.0, f32::NAN, 4.0, f32::INFINITY]);
        assert_eq!(scale.range(), (-1.0, 4.0));
        assert!(scale.colour(0.0).iter().all(|&channel| channel > 230));
        let ([red, _, blue], [cold_red, _, cold_blue]) = (scale.colour(4.0), scale.colour(-1.0));
        assert!(red > blue && cold_blue > cold_red);
    }

    #[test]
    fn noise_across_zero_is_no_sign_change() {
        assert_eq!(Scale::of(&[-1e-5, 0.25]).range(), (0.0, 0.25));
        assert_eq!(Scale::of(&[-0.25, 1e-5]).range(), (-0.25, 0.0));
        assert!(!Scale::of(&[-1e-5, 0.25]).diverges());
        assert!(Scale::of(&[-1e-20, 1e-20]).diverges());
    }

    #[test]
    fn a_constant_field_has_one_colour() {
        let scale = Scale::of(&[2.999_997, 3.000_003]);
        let (a, b) = (scale.colour(2.999_997), scale.colour(3.000_003));
        assert!((0..3).all(|i| a[i].abs_diff(b[i]) <= 2), "{a:?} {b:?}");
        for nothing in [&[][..], &[0.0], &[f32::NAN]] {
            assert_eq!(Scale::of(nothing).range(), (-1.0, 1.0));
        }
    }
}
