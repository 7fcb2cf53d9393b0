//! The error function, which the standard library lacks.

use std::f64::consts::FRAC_2_SQRT_PI;

/// Below this the series is the quicker, and above it the continued fraction.
const CROSSOVER: f64 = 2.0;

pub(super) fn erf(x: f64) -> f64 {
    if x.abs() < CROSSOVER { series(x) } else { (1.0 - tail(x.abs())).copysign(x) }
}

pub(super) fn erfc(x: f64) -> f64 {
    if x < CROSSOVER { 1.0 - erf(x) } else { tail(x) }
}

/// erf x = (2/√π) exp(-x²) Σ 2ⁿ x²ⁿ⁺¹ / (2n+1)!!, whose terms do not cancel.
fn series(x: f64) -> f64 {
    let (mut term, mut sum, mut odd) = (x, x, 1.0);
    while term.abs() > 1e-17 * sum.abs() {
        odd += 2.0;
        term *= 2.0 * x * x / odd;
        sum += term;
    }
    FRAC_2_SQRT_PI * (-x * x).exp() * sum
}

/// erfc x by Laplace's continued fraction, which needs fewer terms as x grows.
fn tail(x: f64) -> f64 {
    let terms = 10 + (220.0 / (x * x)) as u32;
    let fraction = (1..=terms).rev().fold(x, |rest, n| x + 0.5 * f64::from(n) / rest);
    0.5 * FRAC_2_SQRT_PI * (-x * x).exp() / fraction
}
