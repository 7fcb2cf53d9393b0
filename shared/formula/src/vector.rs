//! Sine, cosine and the exponential of many values at once.
//!
//! They are most of the work of a typical f. Written without branches or tables they vectorise,
//! and without fused multiply-adds they give the same bits on every processor.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LN_2, LOG2_E};

use super::node::Unary;

/// Adding this rounds to a whole number, and leaves that number in the lowest bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;
/// π/2 and log 2 as sums, whose first two parts are exact when multiplied by up to 2²⁰.
const QUARTER_TURN: [f64; 3] = split(FRAC_PI_2, 6.123_233_995_736_766e-17);
const OCTAVE: [f64; 3] = split(LN_2, 2.319_046_813_846_299_6e-17);
/// 1/n!
const TAYLOR: [f64; 18] = {
    let (mut terms, mut factorial, mut n) = ([1.0; 18], 1.0, 1);
    while n < terms.len() {
        factorial *= n as f64;
        terms[n] = 1.0 / factorial;
        n += 1;
    }
    terms
};

const fn split(rounded: f64, rest: f64) -> [f64; 3] {
    let head = f64::from_bits(rounded.to_bits() >> 21 << 21);
    [head, rounded - head, rest]
}

/// Sets `out` to `op(a)`, where `op` is `Sin`, `Cos` or `Exp`.
pub(super) fn apply(op: Unary, a: &[f64], out: &mut [f64]) {
    pulp::Arch::new().dispatch(Batch { op, a, out });
}

struct Batch<'a> {
    op: Unary,
    a: &'a [f64],
    out: &'a mut [f64],
}

impl pulp::WithSimd for Batch<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let Self { op, a, out } = self;
        let reach = if op == Unary::Exp { 700.0 } else { 1e6 };
        let mut all_in_reach = true;
        for (out, &a) in out.iter_mut().zip(a) {
            *out = if op == Unary::Exp { exp(a) } else { sine(a, u64::from(op == Unary::Cos)) };
            all_in_reach &= a.abs() < reach;
        }
        if !all_in_reach {
            let beyond = out.iter_mut().zip(a).filter(|(_, a)| a.is_nan() || a.abs() >= reach);
            beyond.for_each(|(out, &a)| *out = one(op, a));
        }
    }
}

/// The standard library's value, without its slow path for the far tail of a narrow Gaussian.
fn one(op: Unary, a: f64) -> f64 {
    if op == Unary::Exp && a < -746.0 { 0.0 } else { op.apply(a) }
}

/// The low bits of the multiple of `unit` that is nearest to `a`, and the remainder.
#[inline(always)]
fn reduce(a: f64, per_unit: f64, unit: [f64; 3]) -> (u64, f64) {
    let shifted = a * per_unit + ROUNDER;
    let count = shifted - ROUNDER;
    (shifted.to_bits(), a - count * unit[0] - count * unit[1] - count * unit[2])
}

/// Σ zᵏ / (first + k step)!, over `N` terms.
#[inline(always)]
fn series<const N: usize>(z: f64, first: usize, step: usize) -> f64 {
    let mut sum = TAYLOR[first + (N - 1) * step];
    for k in (0..N - 1).rev() {
        sum = sum * z + TAYLOR[first + k * step];
    }
    sum
}

/// sin(a + `quarters` π/2).
#[inline(always)]
fn sine(a: f64, quarters: u64) -> f64 {
    let (count, t) = reduce(a, FRAC_2_PI, QUARTER_TURN);
    let (quadrant, z) = (count.wrapping_add(quarters), -t * t);
    let (sin, cos) = (t + t * z * series::<8>(z, 3, 2), 1.0 + z * series::<8>(z, 2, 2));
    let magnitude = if quadrant & 1 == 0 { sin } else { cos };
    f64::from_bits(magnitude.to_bits() ^ (quadrant & 2) << 62)
}

#[inline(always)]
fn exp(a: f64) -> f64 {
    let (count, t) = reduce(a, LOG2_E, OCTAVE);
    series::<14>(t, 0, 1) * f64::from_bits(count.wrapping_add(1023) << 52)
}
