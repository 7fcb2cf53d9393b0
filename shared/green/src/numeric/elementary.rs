//! `exp` and `log` in `f32` without branches or calls, so that loops over them vectorise.

use std::f32::consts::{LN_2, LOG2_E, SQRT_2};

/// `exp` of this, and of its negative, are normal numbers with room to spare.
const REACH: f32 = 80.0;

#[inline(always)]
pub fn exp(x: f32) -> f32 {
    // The sum rounds to an integer, which it leaves in its low bits.
    const SHIFT: f32 = 12_582_912.0;
    let x = x.clamp(-REACH, REACH);
    let shifted = x * LOG2_E + SHIFT;
    let power = shifted - SHIFT;
    let r = x - power * 0.693_359_4 + power * 2.121_944_4e-4;
    let tail = 1.0 / 24.0 + r * (1.0 / 120.0 + r * (1.0 / 720.0 + r * (1.0 / 5040.0)));
    let series = 1.0 + r * (1.0 + r * (0.5 + r * (1.0 / 6.0 + r * tail)));
    series * f32::from_bits(shifted.to_bits().wrapping_add(127) << 23)
}

/// `log((1 + s) / (1 - s))` for `|s| < 0.18`.
#[inline(always)]
fn log_ratio(s: f32) -> f32 {
    let q = s * s;
    2.0 * s * (1.0 + q * (1.0 / 3.0 + q * (0.2 + q * (1.0 / 7.0 + q * (1.0 / 9.0)))))
}

/// A positive `x` as a power of two and a mantissa between `1/√2` and `√2`.
#[inline(always)]
fn split(x: f32) -> (f32, f32) {
    let power = (x.to_bits() as i32).wrapping_sub((SQRT_2 / 2.0).to_bits() as i32) >> 23;
    (power as f32, f32::from_bits(x.to_bits().wrapping_sub((power << 23) as u32)))
}

#[inline(always)]
pub fn ln(x: f32) -> f32 {
    let (power, mantissa) = split(x);
    power * LN_2 + log_ratio((mantissa - 1.0) / (mantissa + 1.0))
}

#[inline(always)]
pub fn ln_1p(x: f32) -> f32 {
    let (power, mantissa) = split(1.0 + x);
    let excess = if power == 0.0 { x } else { mantissa - 1.0 };
    power * LN_2 + log_ratio(excess / (excess + 2.0))
}

#[cfg(test)]
#[test]
fn they_agree_with_the_standard_library() {
    for k in -2000..2000 {
        let x = k as f32 / 51.0;
        let close = |found: f32, exact: f64| (f64::from(found) - exact).abs() <= 4e-7 * exact.abs();
        let y = x.exp();
        assert!(close(exp(x), f64::from(x).exp()), "exp {x}");
        assert!(close(ln(y), f64::from(y).ln()), "ln {y}");
        assert!(close(ln_1p(y), f64::from(y).ln_1p()), "ln_1p {y}");
    }
}
