//! Bessel functions of whole order. Any other order has no value.

use std::f64::consts::PI;

use libm::{jn, yn};

/// The work of a value grows with its order.
pub(super) const HIGHEST_ORDER: f64 = 1000.0;
/// `I` has overflowed, and `K` underflowed, at twice this argument or before, whatever the order.
const HUGE: f64 = 1000.0;
/// The zeros of any `J` are further apart than this.
const BETWEEN_ZEROS: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Bessel {
    J,
    Y,
    I,
    K,
}

pub(super) fn whole_order(order: f64) -> Option<i32> {
    (order.fract() == 0.0 && order.abs() <= HIGHEST_ORDER).then_some(order as i32)
}

impl Bessel {
    pub const ALL: [Self; 4] = [Self::J, Self::Y, Self::I, Self::K];

    pub fn letter(self) -> char {
        ['J', 'Y', 'I', 'K'][self as usize]
    }

    #[inline(never)]
    pub fn value(self, order: f64, x: f64) -> f64 {
        let Some(n) = whole_order(order).filter(|_| !x.is_nan()) else { return f64::NAN };
        match self {
            Self::J => jn(n, x),
            Self::Y => yn(n, x),
            Self::I => modified_first(n.abs(), x),
            Self::K => modified_second(n.abs().into(), x),
        }
    }
}

/// `Iₙ` by its power series, whose terms all have one sign.
fn modified_first(n: i32, x: f64) -> f64 {
    let half = x.clamp(-2.0 * HUGE, 2.0 * HUGE) / 2.0;
    let mut term = (1..=n).fold(1.0, |term, k| term * half / f64::from(k));
    let (mut sum, mut k) = (term, 1.0);
    while term.abs() > f64::EPSILON * sum.abs() {
        term *= half * half / (k * (k + f64::from(n)));
        (sum, k) = (sum + term, k + 1.0);
    }
    sum
}

/// `Kₙ(x) = ∫ exp(-x cosh t) cosh(nt) dt` over `t > 0`. The integrand is analytic and decays doubly
/// exponentially, so the trapezoidal rule reaches rounding with a step of half its peak's width.
fn modified_second(n: f64, x: f64) -> f64 {
    match x {
        ..0.0 => return f64::NAN,
        ..f64::MIN_POSITIVE => return f64::INFINITY,
        _ if x > 2.0 * HUGE => return 0.0,
        _ => {}
    }
    let (step, peak) = ((0.5 / x.hypot(n).sqrt()).min(0.2), (n / x).asinh());
    let integrand = |t: f64| (n * t - x * t.cosh()).exp() * (1.0 + (-2.0 * n * t).exp()) / 2.0;
    let mut sum = integrand(0.0) / 2.0;
    for t in (1..).map(|k| f64::from(k) * step).take_while(|t| t.cosh().is_finite()) {
        let term = integrand(t);
        sum += term;
        if t > peak && term <= f64::EPSILON * sum {
            break;
        }
    }
    sum * step
}

/// The `count`th zero of `Jₙ` above zero.
#[inline(never)]
pub(super) fn zero_of_j(order: f64, count: f64) -> f64 {
    let (Some(n), Some(count @ 1..)) = (whole_order(order), whole_order(count)) else {
        return f64::NAN;
    };
    // `Jₙ` is positive from 0 to its first zero, which lies beyond `n + π/2`.
    let (n, mut low, mut sign) = (n.abs(), order.abs() + PI / 2.0, 1.0);
    for found in 1..=count {
        while sign * jn(n, low + BETWEEN_ZEROS) > 0.0 {
            low += BETWEEN_ZEROS;
        }
        if found < count {
            (low, sign) = (low + BETWEEN_ZEROS, -sign);
        }
    }
    gfnet_base::bisect([low, low + BETWEEN_ZEROS], &|x| sign * jn(n, x) > 0.0)[1]
}
