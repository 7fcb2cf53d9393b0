//! The activations and their derivatives on whole vectors.

use pulp::Simd;

use crate::Activation;

/// `sin(2πt) / t` as a polynomial in `t²`, highest power first: least squares at Chebyshev points
/// of `|t| ≤ 1/4`, below `f32` rounding.
const SINE: [f32; 5] = [39.670857, -76.57029, 81.60209, -41.34168, std::f32::consts::TAU];
/// 1.5·2²³. Adding it rounds to a whole number, and leaves that in the lowest bits.
const ROUNDER: f32 = 12_582_912.0;
/// Past this, tanh is 1 in `f32`.
const SATURATED: f32 = 10.0;

/// `x / 2π`, less the nearest integer.
#[inline(always)]
fn turns<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
    // Adding and taking away 1.5·2²³ rounds to an integer.
    let shift = simd.splat_f32s(ROUNDER);
    let t = simd.mul_f32s(x, simd.splat_f32s(0.5 * std::f32::consts::FRAC_1_PI));
    simd.sub_f32s(t, simd.sub_f32s(simd.add_f32s(t, shift), shift))
}

#[inline(always)]
fn quarter_sine<S: Simd>(simd: S, t: S::f32s) -> S::f32s {
    let square = simd.mul_f32s(t, t);
    let mut sum = simd.splat_f32s(SINE[0]);
    for &coefficient in &SINE[1..] {
        sum = simd.mul_add_e_f32s(sum, square, simd.splat_f32s(coefficient));
    }
    simd.mul_f32s(sum, t)
}

/// Sine and cosine. The fold uses `abs` and a sign bit, since simd128's `min` and `max` are slow.
#[inline(always)]
fn sin_cos<S: Simd>(simd: S, x: S::f32s) -> [S::f32s; 2] {
    let t = turns(simd, x);
    let quarter = simd.splat_f32s(0.25);
    let complement = simd.sub_f32s(quarter, simd.abs_f32s(t));
    let folded = simd.sub_f32s(quarter, simd.abs_f32s(complement));
    let signed = simd.xor_f32s(folded, simd.and_f32s(t, simd.splat_f32s(-0.0)));
    [quarter_sine(simd, signed), quarter_sine(simd, complement)]
}

/// A Padé approximant of `tanh(x/16)`, then the double-angle formula four times.
#[inline(always)]
fn tanh<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
    let x =
        simd.max_f32s(simd.min_f32s(x, simd.splat_f32s(SATURATED)), simd.splat_f32s(-SATURATED));
    let y = simd.mul_f32s(x, simd.splat_f32s(1.0 / 16.0));
    let (square, one) = (simd.mul_f32s(y, y), simd.splat_f32s(1.0));
    let odd = simd.mul_add_e_f32s(square, simd.splat_f32s(1.0 / 945.0), simd.splat_f32s(1.0 / 9.0));
    let even = simd.mul_add_e_f32s(square, simd.splat_f32s(1.0 / 63.0), simd.splat_f32s(4.0 / 9.0));
    let mut above = simd.mul_f32s(y, simd.mul_add_e_f32s(odd, square, one));
    let mut below = simd.mul_add_e_f32s(even, square, one);
    for _ in 0..4 {
        let product = simd.mul_f32s(above, below);
        below = simd.mul_add_e_f32s(above, above, simd.mul_f32s(below, below));
        above = simd.add_f32s(product, product);
    }
    simd.div_f32s(above, below)
}

#[inline(always)]
fn tanh_derivatives<S: Simd>(simd: S, x: S::f32s) -> [S::f32s; 4] {
    let t = tanh(simd, x);
    let square = simd.mul_f32s(t, t);
    let slope = simd.sub_f32s(simd.splat_f32s(1.0), square);
    let second = simd.mul_f32s(t, simd.splat_f32s(-2.0));
    let third = simd.mul_add_e_f32s(square, simd.splat_f32s(6.0), simd.splat_f32s(-2.0));
    [t, slope, simd.mul_f32s(slope, second), simd.mul_f32s(slope, third)]
}

/// The activation and its first three derivatives. Inlining drops those that go unused.
#[inline(always)]
pub fn derivatives<S: Simd>(simd: S, activation: Activation, x: S::f32s) -> [S::f32s; 4] {
    match activation {
        Activation::Sin => {
            let [sin, cos] = sin_cos(simd, x);
            [sin, cos, simd.neg_f32s(sin), simd.neg_f32s(cos)]
        }
        Activation::Tanh => tanh_derivatives(simd, x),
        Activation::Sigmoid => {
            let half = simd.splat_f32s(0.5);
            let t = tanh_derivatives(simd, simd.mul_f32s(x, half));
            [
                simd.mul_add_e_f32s(t[0], half, half),
                simd.mul_f32s(t[1], simd.splat_f32s(0.25)),
                simd.mul_f32s(t[2], simd.splat_f32s(0.125)),
                simd.mul_f32s(t[3], simd.splat_f32s(0.0625)),
            ]
        }
    }
}
