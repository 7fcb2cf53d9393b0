//! The numbers of a factor, and the values that it solves for.

use std::array::from_fn;

use gfnet_geometry::C;

use crate::dense::{add_lanes, one_at_a_time, vectorised};
use crate::lanes::{minus, plus, times};

/// The value at a node, for matrices whose entries are `S`.
pub trait Vector<S: Copy>: Copy {
    const ZERO: Self;

    fn add_product(&mut self, factor: S, other: &Self);

    fn times_real(self, factor: f64) -> Self;

    fn add_scaled(&mut self, factor: f64, other: &Self);

    #[inline(always)]
    fn dot(factors: &[S], values: &[Self]) -> Self {
        let mut sum = Self::ZERO;
        factors.iter().zip(values).for_each(|(&factor, value)| sum.add_product(factor, value));
        sum
    }
}

pub trait Scalar: Vector<Self> {
    fn real(value: f64) -> Self;

    fn times(self, other: Self) -> Self;

    /// `None` unless it is finite.
    fn reciprocal(self) -> Option<Self>;

    fn is_negative(self) -> bool;
}

impl Vector<f64> for f64 {
    const ZERO: Self = 0.0;

    #[inline(always)]
    fn add_product(&mut self, factor: f64, other: &Self) {
        *self += factor * other;
    }

    #[inline(always)]
    fn times_real(self, factor: f64) -> Self {
        self * factor
    }

    #[inline(always)]
    fn add_scaled(&mut self, factor: f64, other: &Self) {
        *self += factor * other;
    }

    #[inline(always)]
    fn dot(factors: &[f64], values: &[Self]) -> Self {
        crate::dense::dot(factors, values)
    }
}

impl Scalar for f64 {
    fn real(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self * other
    }

    fn reciprocal(self) -> Option<Self> {
        Some(self.recip()).filter(|reciprocal| reciprocal.is_normal())
    }

    fn is_negative(self) -> bool {
        self < 0.0
    }
}

/// Several right-hand sides, side by side, so that one pass over a factor serves them all.
impl<const N: usize> Vector<f64> for [f64; N] {
    const ZERO: Self = [0.0; N];

    #[inline(always)]
    fn add_product(&mut self, factor: f64, other: &Self) {
        one_at_a_time();
        add_lanes(self, factor, other);
    }

    #[inline(always)]
    fn times_real(self, factor: f64) -> Self {
        times(self, [factor; N])
    }

    #[inline(always)]
    fn add_scaled(&mut self, factor: f64, other: &Self) {
        self.add_product(factor, other);
    }
}

/// Four complex numbers. Four matrices of one pattern are factored at once in vector registers.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct Complex4 {
    pub re: [f64; 4],
    pub im: [f64; 4],
}

impl From<[C; 4]> for Complex4 {
    fn from(numbers: [C; 4]) -> Self {
        Self { re: numbers.map(|z| z.re), im: numbers.map(|z| z.im) }
    }
}

impl Complex4 {
    /// The real part of the sum of four products.
    #[inline(always)]
    pub fn real_dot(&self, other: &Self) -> f64 {
        let [a, b, c, d] = minus(times(self.re, other.re), times(self.im, other.im));
        (a + c) + (b + d)
    }

    /// That with each of the `others`, plus a `base`.
    #[inline(never)]
    pub fn real_dots(self, others: &[Self], base: f64) -> Vec<f64> {
        let mut dots = vec![base; others.len()];
        vectorised(
            #[inline(always)]
            || {
                for (dot, other) in dots.iter_mut().zip(others) {
                    one_at_a_time();
                    *dot += self.real_dot(other);
                }
            },
        );
        dots
    }

    /// Adds to each of the `sums` these numbers, times its own factor.
    #[inline(never)]
    pub fn add_multiples(self, sums: &mut [Self], factors: &[f64]) {
        vectorised(
            #[inline(always)]
            || {
                for (sum, &factor) in sums.iter_mut().zip(factors) {
                    sum.add_scaled(factor, &self);
                }
            },
        );
    }
}

impl Vector<Self> for Complex4 {
    const ZERO: Self = Self { re: [0.0; 4], im: [0.0; 4] };

    #[inline(always)]
    fn add_product(&mut self, factor: Self, other: &Self) {
        one_at_a_time();
        let Self { re, im } = factor.times(*other);
        *self = Self { re: plus(self.re, re), im: plus(self.im, im) };
    }

    #[inline(always)]
    fn times_real(self, factor: f64) -> Self {
        Self { re: self.re.times_real(factor), im: self.im.times_real(factor) }
    }

    #[inline(always)]
    fn add_scaled(&mut self, factor: f64, other: &Self) {
        one_at_a_time();
        add_lanes(&mut self.re, factor, &other.re);
        add_lanes(&mut self.im, factor, &other.im);
    }
}

impl Scalar for Complex4 {
    fn real(value: f64) -> Self {
        Self { re: [value; 4], im: [0.0; 4] }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self {
            re: minus(times(self.re, other.re), times(self.im, other.im)),
            im: plus(times(self.re, other.im), times(self.im, other.re)),
        }
    }

    #[inline(always)]
    fn reciprocal(self) -> Option<Self> {
        // All four are of one order of magnitude, which is taken out so that no square overflows.
        let unit = (self.re[0].abs() + self.im[0].abs()).recip();
        let Self { re, im } = self.times_real(unit);
        let by: [f64; 4] = from_fn(|k| unit / (re[k] * re[k] + im[k] * im[k]));
        let reciprocal = Self { re: from_fn(|k| re[k] * by[k]), im: from_fn(|k| -im[k] * by[k]) };
        by.iter().sum::<f64>().is_normal().then_some(reciprocal)
    }

    fn is_negative(self) -> bool {
        false
    }
}
