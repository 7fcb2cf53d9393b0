//! From values to colours.

use std::sync::LazyLock;

/// So many that no band shows in 8-bit colour.
const LEVELS: usize = 1024;
/// RGBA. The entry after the last level is transparent.
type Table = [[u8; 4]; LEVELS + 1];

static SEQUENTIAL: LazyLock<Table> = LazyLock::new(|| table(colorous::VIRIDIS, |t| t));
static DIVERGING: LazyLock<Table> = LazyLock::new(|| table(colorous::RED_BLUE, |t| 1.0 - t));

/// An excursion across zero below this share of the peak is the solver's error, not a sign change.
const NOISE: f64 = 5e-3;
/// The narrowest range, as a share of the peak, so that a constant field looks constant.
const NARROWEST: f64 = 1e-3;
/// A field that varies by less than this share of its peak shows nothing but the solver's error.
const FLAT: f64 = 1e-4;

fn table(gradient: colorous::Gradient, order: fn(f64) -> f64) -> Table {
    std::array::from_fn(|i| {
        let t = i.min(LEVELS - 1) as f64 / (LEVELS - 1) as f64;
        let (red, green, blue) = gradient.eval_continuous(order(t)).into_tuple();
        [red, green, blue, if i < LEVELS { 255 } else { 0 }]
    })
}

/// Whether white stands out on a colour. Green carries most of the lightness in both maps.
pub fn is_dark([_, green, _]: [u8; 3]) -> bool {
    const MID_GREEN: u8 = 130;
    green < MID_GREEN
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
    is_flat: bool,
    pub(crate) marks_zero: bool,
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
            return Self { is_flat: true, ..Self::between(-1.0, 1.0) };
        }
        if low < 0.0 && high > 0.0 {
            if (-low).min(high) > NOISE * peak {
                let density = LEVELS as f64 / (2.0 * peak);
                return Self {
                    low,
                    high,
                    origin: -peak,
                    density,
                    table: &DIVERGING,
                    is_flat: false,
                    marks_zero: true,
                };
            }
            (low, high) = if high == peak { (0.0, high) } else { (low, 0.0) };
        }
        let is_flat = high - low < FLAT * peak;
        let margin = (NARROWEST * peak - (high - low)).max(0.0) / 2.0;
        (low, high) = (low - margin, high + margin);
        Self {
            low,
            high,
            origin: low,
            density: LEVELS as f64 / (high - low),
            table: &SEQUENTIAL,
            is_flat,
            marks_zero: true,
        }
    }

    /// The scale for the same values, with ends that a user has chosen.
    pub fn locked(&self, low: f64, high: f64) -> Self {
        let chosen = Self { is_flat: self.is_flat, ..Self::between(low, high) };
        match chosen.range() == (low, high) {
            true => chosen,
            false => {
                Self { low, high, origin: low, density: LEVELS as f64 / (high - low), ..chosen }
            }
        }
    }

    /// With no contour at zero: ahead of a front, `u` is noise about that.
    pub fn for_fronts(self) -> Self {
        Self { marks_zero: false, ..self }
    }

    /// Whether its values are one constant, which has no contours and no slope.
    pub fn is_flat(&self) -> bool {
        self.is_flat
    }

    /// The values at the bottom and the top of the colour bar.
    pub fn range(&self) -> (f64, f64) {
        (self.low, self.high)
    }

    /// The sRGB colour of `value`. Beyond the map's ends it is the nearer end's.
    pub fn colour(&self, value: f32) -> [u8; 3] {
        let [red, green, blue, _] = self.table[self.entry()(value) as usize];
        [red, green, blue]
    }

    /// The RGBA colour of each value. NaN is transparent.
    pub fn colours(&self, values: &[f32]) -> Vec<[u8; 4]> {
        let (entry, mut entries) = (self.entry(), [0; 256]);
        let mut colours = Vec::with_capacity(values.len());
        // Apart from the look-ups, the arithmetic vectorises.
        for values in values.chunks(entries.len()) {
            entries.iter_mut().zip(values).for_each(|(slot, &value)| *slot = entry(value));
            let found = entries[..values.len()].iter();
            colours.extend(found.map(|&entry| self.table[(entry as usize).min(LEVELS)]));
        }
        colours
    }

    /// From a value to its place in the table.
    fn entry(&self) -> impl Fn(f32) -> u32 {
        /// Adding this rounds to a whole number, and leaves that number in the lowest bits.
        const ROUNDER: f32 = (1 << 23) as f32;
        // The density itself may be beyond the range of `f32`.
        let (origin, root) = (self.origin as f32, self.density.sqrt() as f32);
        move |value| {
            let level = ((value - origin) * root * root - 0.5).clamp(0.0, (LEVELS - 1) as f32);
            if value.is_nan() { LEVELS as u32 } else { (level + ROUNDER).to_bits() % LEVELS as u32 }
        }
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
    fn the_colours_span_the_map_in_any_units() {
        for unit in [1e-41, 1.0, 1e37] {
            let values = [0.0, 2.0, 4.0, f32::NAN].map(|value| value * unit);
            let colours = Scale::of(&values).colours(&values);
            assert_eq!([colours[0], colours[2]], [SEQUENTIAL[0], SEQUENTIAL[LEVELS - 1]]);
            assert!(SEQUENTIAL[LEVELS / 2 - 1..=LEVELS / 2].contains(&colours[1]), "{unit}");
            assert_eq!(colours[3][3], 0);
        }
    }

    #[test]
    fn noise_across_zero_is_no_sign_change() {
        assert_eq!(Scale::of(&[-1e-5, 0.25]).range(), (0.0, 0.25));
        assert_eq!(Scale::of(&[-0.25, 1e-5]).range(), (-0.25, 0.0));
        assert_eq!(Scale::of(&[-1e-5, 0.25]).table, &*SEQUENTIAL);
        assert_eq!(Scale::of(&[-1e-20, 1e-20]).table, &*DIVERGING);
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
