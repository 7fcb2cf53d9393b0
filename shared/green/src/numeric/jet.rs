//! A function's value, gradient and Laplacian at a point: all that the operator needs.
//!
//! This is forward differentiation in Taylor form (Griewank and Walther, *Evaluating Derivatives*,
//! 2008). The Laplacian has a chain rule of its own, so no Hessian is needed.

use std::ops::{Add, Mul, Sub};

use gfnet_geometry::{C, dot};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Jet {
    pub value: f64,
    /// `∂x + i ∂y`.
    pub gradient: C,
    pub laplacian: f64,
}

impl Jet {
    #[inline(always)]
    pub fn new(value: f64, gradient: C, laplacian: f64) -> Self {
        Self { value, gradient, laplacian }
    }

    #[inline(always)]
    pub fn constant(value: f64) -> Self {
        Self { value, ..Self::default() }
    }

    /// The real and imaginary parts of an analytic function, from its value and derivative.
    #[inline(always)]
    pub fn analytic(w: C, slope: C) -> [Self; 2] {
        [Self::new(w.re, slope.conj(), 0.0), Self::new(w.im, C::I * slope.conj(), 0.0)]
    }

    /// `|w|²` of an analytic function.
    #[inline(always)]
    pub fn norm_sqr(w: C, slope: C) -> Self {
        Self::new(w.norm_sqr(), 2.0 * w * slope.conj(), 4.0 * slope.norm_sqr())
    }

    /// `f(self)`, from `f` and its first two derivatives at the value.
    #[inline(always)]
    pub fn compose(self, f: f64, first: f64, second: f64) -> Self {
        Self::new(
            f,
            self.gradient * first,
            first * self.laplacian + second * self.gradient.norm_sqr(),
        )
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        let r = self.value.recip();
        // Dividing first keeps the tiny values of a deep inlet from overflowing.
        (self * r).compose(r, -r, 2.0 * r)
    }

    pub fn ln(self) -> Self {
        (self * self.value.recip()).compose(self.value.ln(), 1.0, -1.0)
    }

    pub fn exp(self) -> Self {
        let e = self.value.exp();
        self.compose(e, e, e)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        self.compose(root, 0.5 / root, -0.25 / (root * self.value))
    }

    /// With `self` the cotangent of a product, that of the factor which multiplies `other`.
    pub fn pull_back(self, other: Self) -> Self {
        Self::new(
            self.value * other.value
                + dot(self.gradient, other.gradient)
                + self.laplacian * other.laplacian,
            self.gradient * other.value + other.gradient * (2.0 * self.laplacian),
            self.laplacian * other.value,
        )
    }

    /// In the order of a network's jets.
    #[inline(always)]
    pub fn parts(self) -> [f64; 4] {
        [self.value, self.gradient.re, self.gradient.im, self.laplacian]
    }
}

impl Add for Jet {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(
            self.value + other.value,
            self.gradient + other.gradient,
            self.laplacian + other.laplacian,
        )
    }
}

impl Add<f64> for Jet {
    type Output = Self;

    #[inline(always)]
    fn add(self, constant: f64) -> Self {
        Self { value: self.value + constant, ..self }
    }
}

impl Sub for Jet {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(
            self.value - other.value,
            self.gradient - other.gradient,
            self.laplacian - other.laplacian,
        )
    }
}

impl Mul<f64> for Jet {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self::new(self.value * factor, self.gradient * factor, self.laplacian * factor)
    }
}

impl Mul for Jet {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::new(
            self.value * other.value,
            self.gradient * other.value + other.gradient * self.value,
            self.laplacian * other.value
                + 2.0 * dot(self.gradient, other.gradient)
                + self.value * other.laplacian,
        )
    }
}
