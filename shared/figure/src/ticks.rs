//! Round numbers along an axis.

/// Steps finer than this share of the values are lost in rounding.
const RESOLUTION: f64 = 1e-15;
/// An end of the range within this many steps of a tick gets it, whatever the rounding.
const SLACK: f64 = 1e-5;

/// About `about` round values from `low` to `high`, each with a label that tells it from its
/// neighbours. There are none if the range is empty or beyond what `f64` can divide.
pub fn ticks(low: f64, high: f64, about: usize) -> Vec<(f64, String)> {
    let rough = (high - low) / about.max(1) as f64;
    let peak = low.abs().max(high.abs());
    if !(rough.is_normal() && rough > peak * RESOLUTION) {
        return Vec::new();
    }
    let decade = rough.log10().floor() as i32;
    let (digit, exponent) = match rough / 10f64.powi(decade) {
        ..1.5 => (1, decade),
        ..3.2 => (2, decade),
        ..7.1 => (5, decade),
        _ => (1, decade + 1),
    };
    let step = digit as f64 * 10f64.powi(exponent);
    // Ends that are round but for rounding, of an `f32` too, keep their tick.
    let (first, last) = ((low / step - SLACK).ceil() as i64, (high / step + SLACK).floor() as i64);
    let tick = |i: i64| {
        // Through text, since 3 × 0.1 is not the number nearest to 0.3.
        let value: f64 = format!("{}e{exponent}", i * digit).parse().ok()?;
        let label = if i == 0 {
            "0".to_owned()
        } else if (1e-3..1e6).contains(&peak) || (peak >= 1e6 && exponent < 4) {
            format!("{value:.*}", (-exponent).max(0) as usize)
        } else {
            format!("{value:e}")
        };
        Some((value, label))
    };
    (first..=last).filter_map(tick).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: f64, high: f64) -> String {
        ticks(low, high, 4).into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn labels_suit_any_position_and_scale() {
        assert_eq!(labels(-1.0, 1.0), "-1.0 -0.5 0 0.5 1.0");
        assert_eq!(labels(0.0, 0.3), "0 0.1 0.2 0.3");
        assert_eq!(labels(0.0, 120.0), "0 20 40 60 80 100 120");
        assert_eq!(labels(0.0, 2e-9), "0 5e-10 1e-9 1.5e-9 2e-9");
        assert_eq!(labels(-4e12, 4e12), "-4e12 -2e12 0 2e12 4e12");
        assert_eq!(
            labels(5e6, 5e6 + 1.0),
            "5000000.0 5000000.2 5000000.4 5000000.6 5000000.8 5000001.0"
        );
    }

    #[test]
    fn a_range_that_cannot_be_divided_has_no_ticks() {
        for (low, high) in [(1.0, 1.0), (2.0, 1.0), (f64::NAN, 1.0), (f64::MIN, f64::MAX)] {
            assert_eq!(labels(low, high), "");
        }
    }
}
