//! A few complex numbers at once, stored by part so that their arithmetic vectorises.

use std::ops::{Add, Mul};

use gfnet_geometry::C;

#[derive(Clone, Copy)]
pub(super) struct Lanes<const N: usize> {
    re: [f64; N],
    im: [f64; N],
}

impl<const N: usize> Lanes<N> {
    pub const ZERO: Self = Self { re: [0.0; N], im: [0.0; N] };

    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(usize) -> C) -> Self {
        let mut lanes = Self::ZERO;
        for k in 0..N {
            C { re: lanes.re[k], im: lanes.im[k] } = value(k);
        }
        lanes
    }

    #[inline(always)]
    pub fn at(&self, k: usize) -> C {
        C::new(self.re[k], self.im[k])
    }
}

impl<const N: usize> Add for Lanes<N> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::from_fn(|k| self.at(k) + other.at(k))
    }
}

impl<const N: usize> Mul<C> for Lanes<N> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: C) -> Self {
        Self::from_fn(|k| self.at(k) * factor)
    }
}
