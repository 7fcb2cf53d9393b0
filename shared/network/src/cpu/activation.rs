//! The activations and their derivatives on whole vectors.

use std::f32::consts::{FRAC_1_PI, PI};

use pulp::Simd;

use crate::Activation;

/// Four vectors: the parts of a jet, or the values of four times as many samples.
pub type Quad<S> = [<S as Simd>::f32s; 4];

/// `cos πr`, and its slope over `r`, as polynomials in `r²` with the highest power first: minimax
/// on `|r| ≤ 1/2`, to the rounding of `f32`.
const COSINE: [f32; 5] = [0.21969679, -1.3318802, 4.058412, -4.934793, 0.99999994];
const SLOPE: [f32; 5] = [-0.24259418, 1.8788143, -8.01116, 16.23483, -9.869604];
/// `sin(2πt) / t` as a polynomial in `t²`, highest power first: least squares at Chebyshev points
/// of `|t| ≤ 1/4`, below `f32` rounding.
const SINE: [f32; 5] = [39.670857, -76.57029, 81.60209, -41.34168, std::f32::consts::TAU];
/// 1.5·2²³. Adding it rounds to a whole number, and leaves that in the lowest bits.
const ROUNDER: f32 = 12_582_912.0;
/// Past this, tanh is 1 in `f32`.
const SATURATED: f32 = 10.0;

/// `sin z = cos πt` for `t = z/π - 1/2`. Weights that give `t` at once leave the sine only five
/// multiplications. These are that factor and that shift.
pub const HALF_TURNS: [f32; 2] = [FRAC_1_PI, -0.5];

/// `cos πt`, and its slope in `t`.
#[inline(always)]
fn cosine<S: Simd>(simd: S, t: S::f32s) -> [S::f32s; 2] {
    let rounder = simd.splat_f32s(ROUNDER);
    let whole = simd.add_f32s(t, rounder);
    let r = simd.sub_f32s(t, simd.sub_f32s(whole, rounder));
    // An odd whole number changes the sign. This product compiles to a shift.
    let sign = simd.mul_u32s(simd.transmute_u32s_f32s(whole), simd.splat_u32s(1 << 31));
    let (sign, square) = (simd.transmute_f32s_u32s(sign), simd.mul_f32s(r, r));
    let (mut value, mut slope) = (simd.splat_f32s(COSINE[0]), simd.splat_f32s(SLOPE[0]));
    for k in 1..COSINE.len() {
        value = simd.mul_add_e_f32s(value, square, simd.splat_f32s(COSINE[k]));
        slope = simd.mul_add_e_f32s(slope, square, simd.splat_f32s(SLOPE[k]));
    }
    [simd.xor_f32s(value, sign), simd.xor_f32s(simd.mul_f32s(slope, r), sign)]
}

/// The sine of sums that are given in [`HALF_TURNS`].
#[inline(always)]
pub fn of_half_turns<S: Simd, const JET: bool>(simd: S, mut t: Quad<S>) -> Quad<S> {
    if JET {
        let [value, first] = cosine(simd, t[0]);
        return chain(simd, [value, first, simd.mul_f32s(value, simd.splat_f32s(-PI * PI))], &t);
    }
    for part in &mut t {
        *part = cosine(simd, *part)[0];
    }
    t
}

#[inline(always)]
pub fn activate<S: Simd, const JET: bool>(simd: S, activation: Activation, z: &Quad<S>) -> Quad<S> {
    if JET {
        let [value, first, second, _] = derivatives(simd, activation, z[0]);
        return chain(simd, [value, first, second], z);
    }
    let mut h = *z;
    for part in &mut h {
        *part = derivatives(simd, activation, *part)[0];
    }
    h
}

/// The jet of a function of `z`, from its value and its first two derivatives.
#[inline(always)]
fn chain<S: Simd>(simd: S, [value, first, second]: [S::f32s; 3], z: &Quad<S>) -> Quad<S> {
    let speed = simd.mul_add_e_f32s(z[1], z[1], simd.mul_f32s(z[2], z[2]));
    let laplacian = simd.mul_add_e_f32s(first, z[3], simd.mul_f32s(second, speed));
    [value, simd.mul_f32s(first, z[1]), simd.mul_f32s(first, z[2]), laplacian]
}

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
