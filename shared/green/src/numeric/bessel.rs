//! The modified Bessel functions `K₀` and `K₁`, from tables in `log x`.
//!
//! `K₀(kρ)/2π` is the free-space Green's function of `-Δ + k²`.

use std::sync::LazyLock;

/// The tables' range in `log x`. Below it the leading terms are exact, and above it `K₀`
/// underflows.
const LOWEST: f64 = -14.0;
const HIGHEST: f64 = 6.5;
/// Up to here a table holds the values themselves, which spares two exponentials. Further on they
/// fall too steeply for that.
const STEEP: f64 = 1.625;
/// The rows to a unit before and after that. Between rows a cubic keeps eight digits.
const STEPS: [f64; 2] = [128.0, 32.0];
/// Below this step in `log x`, a difference of two values loses too many digits.
pub const SMALL_STEP: f64 = 0.01;
/// A term of the integral ends it once it is `exp(-SPENT)`, which is under rounding.
const SPENT: f64 = 45.0;

/// `K₀` and `x K₁`, each with its derivative in `log x`.
type Row = [[f64; 2]; 2];

/// Times `eˣ`, by the trapezoidal rule on `Kν(x) = ∫ exp(-x cosh t) cosh(νt) dt`, which converges
/// geometrically.
fn scaled_row(x: f64) -> Row {
    let step = 0.25 / (1.0 + x / 4.0).sqrt();
    let cosines =
        (0..).map(|j| ((f64::from(j) + 0.5) * step).cosh()).take_while(|c| x * (c - 1.0) < SPENT);
    let terms = cosines.map(|c| (step * (x * (1.0 - c)).exp(), c));
    let [k0, k1] = terms.fold([0.0; 2], |[k0, k1], (w, c)| [k0 + w, k1 + w * c]);
    [[k0, x * (k0 - k1)], [x * k1, x * x * (k1 - k0)]]
}

fn table([from, to]: [f64; 2], steps: f64, row: fn(f64) -> Row) -> Vec<Row> {
    (0..=((to - from) * steps) as u32).map(|k| row((from + f64::from(k) / steps).exp())).collect()
}

static PLAIN: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let row = |x: f64| {
        scaled_row(x).map(|[value, slope]| [value, slope - x * value].map(|own| own * (-x).exp()))
    };
    table([LOWEST, STEEP], STEPS[0], row)
});
static SCALED: LazyLock<Vec<Row>> = LazyLock::new(|| table([STEEP, HIGHEST], STEPS[1], scaled_row));

/// `K₀(x)` and `x K₁(x)` at `x = exp(s)`.
#[inline(always)]
pub fn k0_and_xk1(s: f64) -> [f64; 2] {
    let (table, from, steps, decay) = match s {
        // log 2 less Euler's constant.
        ..LOWEST => return [0.115_931_515_658_412_45 - s, 1.0],
        ..STEEP => (&PLAIN, LOWEST, STEPS[0], 1.0),
        _ => (&SCALED, STEEP, STEPS[1], (-s.exp()).exp()),
    };
    let place = (s - from) * steps;
    // Rounding may put a place on the last row of the first table.
    let row = (place as usize).min(table.len() - 2);
    if s >= HIGHEST {
        return [0.0; 2];
    }
    let (t, left, right) = (place - row as f64, &table[row], &table[row + 1]);
    let cubic = |i: usize| {
        let rise = right[i][0] - left[i][0];
        let bend = (1.0 - t) * (left[i][1] / steps - rise) - t * (right[i][1] / steps - rise);
        decay * (left[i][0] + t * (rise + (1.0 - t) * bend))
    };
    [cubic(0), cubic(1)]
}

/// `K₀(x) - K₀(x·exp(step))` at `x = exp(s)`, without cancellation when the step is small.
pub fn k0_drop(s: f64, step: f64) -> f64 {
    if step > SMALL_STEP {
        return k0_and_xk1(s)[0] - k0_and_xk1(s + step)[0];
    }
    let offset = step / 12f64.sqrt();
    [-offset, offset].iter().map(|offset| 0.5 * step * k0_and_xk1(s + 0.5 * step + offset)[1]).sum()
}

#[cfg(test)]
#[test]
fn they_match_published_values() {
    let published = [
        (0.1, 2.427_069_024_7, 9.853_844_780_9),
        (1.0, 0.421_024_438_2, 0.601_907_230_2),
        (10.0, 1.778_006_231_6e-5, 1.864_877_345_4e-5),
    ];
    for (x, k0, k1) in published {
        let found = k0_and_xk1(f64::ln(x));
        assert!(
            (found[0] / k0 - 1.0).abs() < 1e-8 && (found[1] / (x * k1) - 1.0).abs() < 1e-8,
            "{x}"
        );
    }
    for x in (0..400).map(|k| (STEEP - 0.0013 * f64::from(k)).exp()) {
        let (found, summed) = (k0_and_xk1(x.ln()), scaled_row(x));
        assert!((0..2).all(|i| (found[i] * x.exp() / summed[i][0] - 1.0).abs() < 1e-8), "{x}");
    }
    assert!((k0_drop(0.0, 1e-12) / 0.601_907_230_2e-12 - 1.0).abs() < 1e-8);
}
