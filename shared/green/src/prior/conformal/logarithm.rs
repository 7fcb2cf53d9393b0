//! The complex logarithm to rounding, without branches or calls, so that loops over it vectorise.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, FRAC_PI_8, LN_2, PI, SQRT_2};

use gfnet_geometry::C;

/// `atanh(s)/s` for `q = s²` and `atan(s)/s` for `q = -s²`, with `|s| < 0.2`.
#[inline(always)]
fn odd_series(q: f64) -> f64 {
    let pair = |m: f64| 1.0 / m + q * (1.0 / (m + 2.0));
    let q2 = q * q;
    let four = |m: f64| pair(m) + q2 * pair(m + 4.0);
    four(1.0) + q2 * q2 * (four(9.0) + q2 * q2 * four(17.0))
}

/// Of a positive, normal number.
#[inline(always)]
pub(super) fn ln(x: f64) -> f64 {
    let power = (x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()) >> 32) as i32 >> 20;
    let mantissa = f64::from_bits(x.to_bits().wrapping_sub((power as u64) << 52));
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    f64::from(power) * LN_2 + 2.0 * s * odd_series(s * s)
}

/// Of any number but zero.
#[inline(always)]
pub(super) fn arg(z: C) -> f64 {
    let (x, y) = (z.re.abs(), z.im.abs());
    let (low, high) = if y > x { (x, y) } else { (y, x) };
    // Turn back by the nearest multiple of π/8; the bounds are tan(π/16) and tan(3π/16).
    let (turn, tangent) = if low > 0.199 * high { (FRAC_PI_8, SQRT_2 - 1.0) } else { (0.0, 0.0) };
    let (turn, tangent) = if low > 0.668 * high { (FRAC_PI_4, 1.0) } else { (turn, tangent) };
    let s = (low - tangent * high) / (high + tangent * low);
    let angle = turn + s * odd_series(-s * s);
    let angle = if y > x { FRAC_PI_2 - angle } else { angle };
    (if z.re < 0.0 { PI - angle } else { angle }).copysign(z.im)
}

#[cfg(test)]
#[test]
fn they_agree_with_the_standard_library() {
    for k in -7000..7000 {
        let (x, z) = ((f64::from(k) / 10.0).exp(), C::from_polar(1e-100, f64::from(k) / 2000.0));
        assert!((ln(x) - x.ln()).abs() <= 5e-16 * x.ln().abs(), "ln {x}");
        assert!((arg(z) - z.arg()).abs() <= 1e-15 * z.arg().abs(), "arg {z}");
    }
}
