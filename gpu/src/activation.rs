//! The activations, from arithmetic that every GPU does well.
//!
//! A shader's own `sin` may be off by 5e-4, and its `tanh` may overflow. `exp` can be trusted.

use std::f32::consts::TAU;

use gfnet_network::Activation;

use crate::arrays::Array;

pub(crate) fn value(activation: Activation, z: Array) -> Array {
    match activation {
        Activation::Sin => sine(reduce(z)),
        Activation::Tanh => sigmoid(z * 2.0) * 2.0 - 1.0,
        Activation::Sigmoid => sigmoid(z),
    }
}

/// The activation, and its first derivative.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn with_slope(activation: Activation, z: Array) -> (Array, Array) {
    /// Minimax in r², within 2e-8 of cos r on [-π, π].
    const COSINE: [f32; 7] =
        [1.0, -0.49999988, 0.04166649, -1.3887803e-3, 2.4769875e-5, -2.7078875e-7, 1.7244287e-9];

    if activation == Activation::Sin {
        let r = reduce(z);
        return (sine(r.clone()), even_polynomial(&COSINE, r));
    }
    let s = value(activation, z);
    let rest = 1.0 - s.clone();
    let slope =
        if activation == Activation::Tanh { rest * (s.clone() + 1.0) } else { rest * s.clone() };
    (s, slope)
}

/// The second and third derivatives, from the activation `s` and its first derivative `s1`.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn higher_derivatives(activation: Activation, s: Array, s1: Array) -> (Array, Array) {
    match activation {
        Activation::Sin => (-s, -s1),
        Activation::Tanh => (s1.clone() * s * -2.0, s1.clone() * (s1 * -6.0 + 4.0)),
        Activation::Sigmoid => (s1.clone() * (s * -2.0 + 1.0), s1.clone() * (s1 * -6.0 + 1.0)),
    }
}

fn sigmoid(z: Array) -> Array {
    // WGSL leaves the result of an overflow open.
    ((-z).clamp(-80.0, 80.0).exp() + 1.0).recip()
}

/// `z` less its whole turns, in [-π, π].
fn reduce(z: Array) -> Array {
    // 2π in two parts. The first has so few bits that its multiples are exact.
    const HEAD: f32 = 6.28125;
    const TAIL: f32 = (std::f64::consts::TAU - HEAD as f64) as f32;
    let turns = (z.clone() * TAU.recip()).round();
    z - turns.clone() * HEAD - turns * TAIL
}

fn sine(r: Array) -> Array {
    /// Minimax in r²: times r, within 1e-7 of sin r on [-π, π].
    const SINE: [f32; 6] =
        [0.9999996, -0.16666552, 8.332404e-3, -1.9808648e-4, 2.699718e-6, -2.0361977e-8];
    even_polynomial(&SINE, r.clone()) * r
}

/// `Σ c[k]·r^(2k)`, by Horner's rule.
fn even_polynomial<const N: usize>(c: &[f32; N], r: Array) -> Array {
    let square = r.clone() * r;
    let top = square.clone() * c[N - 1] + c[N - 2];
    c[..N - 2].iter().rev().fold(top, |sum, &coefficient| sum * square.clone() + coefficient)
}
