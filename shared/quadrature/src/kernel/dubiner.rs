//! The orthogonal polynomials of the reference triangle, by rising degree, each with a mean square
//! of one (Dubiner, *J. Sci. Comput.* 6, 1991).
//!
//! They are products of Jacobi polynomials in Duffy's collapsed coordinates. A smooth function
//! needs only the first few, which is what makes a kernel's rows short.

use std::ops::Range;
use std::sync::OnceLock;

use gfnet_geometry::C;
use pulp::{Arch, Simd, WithSimd};

use super::sparse::{Column, HEIGHT};
use crate::single::narrowed;
use gfnet_elements::reference::DuffyRule;
use gfnet_elements::reference::lagrange;

/// How many basis functions have a degree below `order`.
pub(super) fn count(order: usize) -> usize {
    order * (order + 1) / 2
}

pub(super) fn of_degree(degree: usize) -> Range<usize> {
    count(degree)..count(degree + 1)
}

/// The basis functions that one order of [`DuffyRule`] tells apart.
pub(super) struct Dubiner {
    /// For each `i`, and each `j` in turn: Jacobi's recurrence, as `next = (a·u + b)·now + c·last`.
    steps: Vec<[f32; 3]>,
    order: usize,
    /// Each basis function at each of the rule's nodes, node by node.
    table: Vec<f32>,
    /// The coefficients of each Lagrange polynomial of the highest degree that they span.
    lagrange: Vec<f32>,
    /// The rule's weights, as shares of the triangle.
    shares: Vec<f64>,
}

impl Dubiner {
    pub fn of(order: usize) -> &'static Self {
        static BASES: [OnceLock<Dubiner>; 16] = [const { OnceLock::new() }; 16];
        BASES[order - 1].get_or_init(|| Self::new(DuffyRule::of(order)))
    }

    fn new(duffy: &DuffyRule) -> Self {
        let order = duffy.order();
        let step = |i: usize, j: usize| {
            let (alpha, j) = ((2 * i + 1) as f64, j as f64);
            let (n, below) = (2.0 * j + alpha, 2.0 * (j + 1.0) * (j + alpha + 1.0));
            let slope = (n + 1.0) * (n + 2.0) / below;
            let level = slope + (n + 1.0) * alpha * alpha / (n * below);
            [-2.0 * slope, level, -2.0 * j * (j + alpha) * (n + 2.0) / (n * below)]
                .map(|c| c as f32)
        };
        let mut dubiner = Self {
            steps: (0..order).flat_map(|i| (0..order - i).map(move |j| step(i, j))).collect(),
            order,
            table: Vec::new(),
            lagrange: Vec::new(),
            shares: duffy.nodes.iter().map(|(_, weight)| 2.0 * weight).collect(),
        };
        dubiner.table =
            duffy.nodes.iter().flat_map(|&(q, _)| dubiner.moments(&[(q, 1.0)])).collect();
        let bases: Vec<Vec<f64>> =
            duffy.nodes.iter().map(|&(q, _)| lagrange::basis(order - 1, q).collect()).collect();
        let mut lagrange = vec![0.0; count(order).pow(2)];
        for (k, coefficients) in lagrange.chunks_mut(count(order)).enumerate() {
            dubiner.expand(bases.iter().map(|basis| basis[k]), coefficients);
        }
        Self { lagrange, ..dubiner }
    }

    /// `Σ weight·φ(q)` for each basis function `φ`.
    pub fn moments(&self, weighted: &[(C, f32)]) -> Vec<f32> {
        Arch::new().dispatch(Moments(self, weighted))
    }

    /// Adds the same to `sums`, for weights of about one or less at the rule's nodes.
    pub fn add_moments(&self, weights: impl Iterator<Item = f64>, sums: &mut [f32]) {
        combine(&self.table, count(self.order), weights, sums);
    }

    /// Adds the coefficients of a function that is given at the rule's nodes.
    pub fn expand(&self, values: impl Iterator<Item = f64>, sums: &mut [f32]) {
        self.add_moments(values.zip(&self.shares).map(|(value, share)| value * share), sums);
    }

    /// Adds the coefficients of the polynomial with these values at its Lagrange nodes.
    pub fn interpolate(&self, values: impl Iterator<Item = f64>, sums: &mut [f32]) {
        combine(&self.lagrange, count(self.order), values, sums);
    }
}

/// Adds each row of a table, times its factor, to as many of the `sums` as both have.
#[inline(always)]
pub(super) fn combine(
    table: &[f32],
    width: usize,
    factors: impl Iterator<Item = f64>,
    sums: &mut [f32],
) {
    for (row, factor) in table.chunks_exact(width).zip(factors.map(narrowed)) {
        sums.iter_mut().zip(row).for_each(|(sum, entry)| *sum += factor * entry);
    }
}

struct Moments<'a>(&'a Dubiner, &'a [(C, f32)]);

impl WithSimd for Moments<'_> {
    type Output = Vec<f32>;

    /// With `u = q.re + q.im` and `t = q.im - q.re`, a basis function is
    /// `uⁱ Pᵢ(t/u) · Pⱼ⁽²ⁱ⁺¹˒⁰⁾(1 - 2u)`.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f32> {
        let Self(&Dubiner { ref steps, order, .. }, weighted) = self;
        let zero = simd.splat_f32s(0.0);
        let mut sums = vec![zero; count(order)];
        for chunk in weighted.chunks(S::F32_LANES.min(HEIGHT)) {
            let mut lanes = [Column::default(); 3];
            for (k, &(q, weight)) in chunk.iter().enumerate() {
                (lanes[0].0[k], lanes[1].0[k]) = ((q.re + q.im) as f32, (q.im - q.re) as f32);
                lanes[2].0[k] = weight;
            }
            let [u, t, weight] =
                [&lanes[0], &lanes[1], &lanes[2]].map(|l| S::as_simd_f32s(&l.0).0[0]);
            let (mut legendre, mut before, mut steps) = (weight, zero, steps.iter());
            for i in 0..order {
                let (mut now, mut last) = (legendre, zero);
                for (degree, &[a, b, c]) in (i..order).zip(&mut steps) {
                    let sum = &mut sums[count(degree) + i];
                    *sum = simd.add_f32s(*sum, now);
                    let factor = simd.mul_add_e_f32s(simd.splat_f32s(a), u, simd.splat_f32s(b));
                    let rest = simd.mul_f32s(simd.splat_f32s(c), last);
                    (now, last) = (simd.mul_add_e_f32s(factor, now, rest), now);
                }
                let share = i as f32 / (i + 1) as f32;
                let rise = simd.mul_f32s(simd.mul_f32s(simd.splat_f32s(1.0 + share), t), legendre);
                let fall = simd
                    .mul_f32s(simd.mul_f32s(simd.splat_f32s(share), before), simd.mul_f32s(u, u));
                (legendre, before) = (simd.sub_f32s(rise, fall), legendre);
            }
        }
        let mut moments = Vec::with_capacity(sums.len());
        for degree in 0..order {
            for (i, &sum) in sums[of_degree(degree)].iter().enumerate() {
                moments
                    .push(simd.reduce_sum_f32s(sum) * (((2 * i + 1) * (degree + 1)) as f32).sqrt());
            }
        }
        moments
    }
}

#[cfg(test)]
#[test]
fn the_basis_is_orthonormal() {
    let (duffy, dubiner) = (DuffyRule::of(8), Dubiner::of(8));
    for mode in 0..count(8) {
        let values =
            || dubiner.table[mode..].iter().step_by(count(8)).map(|&value| f64::from(value));
        let weighted: Vec<_> = (duffy.nodes.iter().zip(values()))
            .map(|(&(q, weight), value)| (q, (2.0 * weight * value) as f32))
            .collect();
        let mut expanded = vec![0.0; count(8)];
        dubiner.expand(values(), &mut expanded);
        for products in [expanded, dubiner.moments(&weighted)] {
            for (other, product) in products.into_iter().enumerate() {
                assert!((product - f32::from(other == mode)).abs() < 3e-6, "{mode}, {other}");
            }
        }
    }
}
