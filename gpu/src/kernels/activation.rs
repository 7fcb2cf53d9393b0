//! The activations and the chain rule for jets, from arithmetic that every GPU does well.
//!
//! A shader's own `sin` may be off by 5e-4, and its `tanh` may overflow. `exp` can be trusted.
//!
//! A hidden layer maps `z = (z₀, zx, zy, zΔ)` to `h = (s, s′zx, s′zy, s′zΔ + s″q)`, where
//! `q = zx² + zy²` and the activation `s` is taken at `z₀`.

use cubecl::prelude::*;
use gfnet_network::Activation;

use super::{Quad, quad};

const SIN: u32 = Activation::Sin as u32;
const TANH: u32 = Activation::Tanh as u32;
/// 2π in two parts. The first has so few bits that its multiples are exact.
const HEAD: f32 = 6.28125;
const TAIL: f32 = (std::f64::consts::TAU - HEAD as f64) as f32;
const TURNS: f32 = std::f32::consts::TAU.recip();

/// The activation and its first three derivatives.
#[cube]
fn derivatives(activation: u32, z: f32) -> Quad {
    if activation == SIN { sine(z) } else { sigmoid(z, select(activation == TANH, 2.0f32, 1.0f32)) }
}

#[cube]
fn sine(z: f32) -> Quad {
    let turns = (z * TURNS).round();
    // The clamp keeps a compiler from adding the two parts first.
    let r = (z - turns * HEAD).clamp(-1e30f32, 1e30f32) - turns * TAIL;
    // Minimax on [-π, π], within 1e-7.
    let t = r * r;
    let odd = 8.332404e-3f32 + t * (-1.9808648e-4f32 + t * (2.699718e-6f32 - t * 2.0361977e-8f32));
    let sin = r * (0.9999996f32 + t * (-0.16666552f32 + t * odd));
    let even =
        -1.3887803e-3f32 + t * (2.4769875e-5f32 + t * (-2.7078875e-7f32 + t * 1.7244287e-9f32));
    let cos = 1.0f32 + t * (-0.49999988f32 + t * (0.04166649f32 + t * even));
    quad(sin, cos, -sin, -cos)
}

/// With a `gain` of two it is tanh, which is `2 sigmoid(2z) - 1`.
#[cube]
fn sigmoid(z: f32, gain: f32) -> Quad {
    // WGSL leaves the result of an overflow open.
    let s = ((-gain * z).clamp(-80.0f32, 80.0f32).exp() + 1.0f32).recip();
    let (spread, square) = (s - s * s, gain * gain);
    let first = square * spread;
    let (second, third) =
        (gain * first * (1.0f32 - s - s), square * first * (1.0f32 - spread * 6.0f32));
    quad(gain * s + (1.0f32 - gain), first, second, third)
}

#[cube]
fn speed(z: Quad) -> f32 {
    z.extract(1usize) * z.extract(1usize) + z.extract(2usize) * z.extract(2usize)
}

#[cube]
pub(super) fn activate(activation: u32, is_jet: bool, z: Quad) -> Quad {
    let s = derivatives(activation, z.extract(0usize));
    let mut h = z * Quad::new(s.extract(1usize));
    h.insert(0usize, s.extract(0usize));
    if is_jet {
        h.insert(3usize, h.extract(3usize) + s.extract(2usize) * speed(z));
    } else {
        #[unroll]
        for k in 1..4usize {
            h.insert(k, derivatives(activation, z.extract(k)).extract(0usize));
        }
    }
    h
}

/// The transpose of the derivative of [`activate`] at `z`, applied to `dh`.
#[cube]
pub(super) fn pull_back(activation: u32, is_jet: bool, z: Quad, dh: Quad) -> Quad {
    let s = derivatives(activation, z.extract(0usize));
    let mut dz = dh * Quad::new(s.extract(1usize));
    if is_jet {
        let (products, laplacian) = (z * dh, dh.extract(3usize));
        let along = products.extract(1usize) + products.extract(2usize) + products.extract(3usize);
        let value = s.extract(2usize) * along + s.extract(3usize) * speed(z) * laplacian;
        let bend = 2.0 * s.extract(2usize) * laplacian;
        dz += quad(value, bend * z.extract(1usize), bend * z.extract(2usize), 0.0);
    } else {
        #[unroll]
        for k in 1..4usize {
            dz.insert(k, dh.extract(k) * derivatives(activation, z.extract(k)).extract(1usize));
        }
    }
    dz
}
