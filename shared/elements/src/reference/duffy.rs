//! The product Gauss rule on a triangle, seen as a square with one side collapsed into vertex 0.
//!
//! The map's Jacobian vanishes there as the distance does, and so cancels a `1/ρ` singularity at
//! that vertex (Duffy, *SIAM J. Numer. Anal.* 19, 1982).

use std::sync::OnceLock;

use gfnet_geometry::C;
use gfnet_geometry::gauss::{Gauss, MOST};

/// The last term but one counts this much, which is about the decay of a resolved series.
const SECOND_LAST: f64 = 0.25;

pub struct DuffyRule {
    pub gauss: &'static Gauss,
    /// Reference points and their weights; exact to degree `2·order - 2`.
    pub nodes: Vec<(C, f64)>,
    /// From nodal values to the two highest Legendre coefficients.
    top: [Vec<f64>; 2],
    /// From values at the nodes of the Gauss rule to the slopes there, row by row.
    slopes: Vec<f64>,
}

impl DuffyRule {
    pub fn of(order: usize) -> &'static Self {
        static RULES: [OnceLock<DuffyRule>; MOST] = [const { OnceLock::new() }; MOST];
        RULES[order - 1].get_or_init(|| Self::new(order))
    }

    fn new(order: usize) -> Self {
        let gauss = Gauss::rule(order);
        let row = |(u, wu): (f64, f64)| {
            gauss.points().map(move |(v, wv)| (C::new(u * (1.0 - v), u * v), u * wu * wv))
        };
        let x = &gauss.nodes;
        let others = |i: usize| (0..order).filter(move |&k| k != i);
        let product = |i: usize| others(i).map(|k| x[i] - x[k]).product::<f64>();
        let slope = |(i, j): (usize, usize)| match i == j {
            true => others(i).map(|k| (x[i] - x[k]).recip()).sum(),
            false => product(i) / product(j) / (x[i] - x[j]),
        };
        Self {
            slopes: (0..order * order).map(|k| slope((k / order, k % order))).collect(),
            gauss,
            nodes: gauss.points().flat_map(row).collect(),
            top: [1, 2].map(|k| gauss.coefficient(order.saturating_sub(k).max(1))),
        }
    }

    pub fn order(&self) -> usize {
        self.gauss.nodes.len()
    }

    /// Adds `weight` times each node's interpolating function at the reference point `q`.
    pub fn spread(&self, q: C, weight: f64, sums: &mut [f64]) {
        let (n, u) = (self.order(), q.re + q.im);
        let (mut along, mut across) = ([0.0; MOST], [0.0; MOST]);
        self.gauss.lagrange(u, &mut along[..n]);
        self.gauss.lagrange(if u > 0.0 { q.im / u } else { 0.5 }, &mut across[..n]);
        for (row, along) in sums.chunks_exact_mut(n).zip(along) {
            row.iter_mut().zip(across).for_each(|(sum, across)| *sum += weight * along * across);
        }
    }

    /// The divergence at the nodes of the polynomial through a vector field's `samples` there.
    pub fn divergence(&self, samples: &[C]) -> Vec<f64> {
        let (n, x) = (self.order(), &self.gauss.nodes);
        let at = |(i, j): (usize, usize)| {
            let along: C = (0..n).map(|k| samples[k * n + j] * self.slopes[i * n + k]).sum();
            let across: C = (0..n).map(|k| samples[i * n + k] * self.slopes[j * n + k]).sum();
            along.re + along.im + ((1.0 - x[j]) * across.im - x[j] * across.re) / x[i]
        };
        (0..n * n).map(|k| at((k / n, k % n))).collect()
    }

    /// The size of the last terms of the interpolant of `order` values along a line. Two terms, as
    /// symmetry can cancel one.
    pub fn line_tail(&self, values: impl Iterator<Item = f64> + Clone) -> f64 {
        let size =
            |top: &[f64]| top.iter().zip(values.clone()).map(|(c, v)| c * v).sum::<f64>().abs();
        size(&self.top[0]) + SECOND_LAST * size(&self.top[1])
    }

    /// The mean of that over the rows and columns of the triangle.
    pub fn tail(&self, values: &[f64]) -> f64 {
        let n = self.order();
        let both = |(k, (u, w)): (usize, (f64, f64))| {
            let row = self.line_tail(values[k * n..][..n].iter().copied());
            w * (2.0 * u * row + self.line_tail(values[k..].iter().step_by(n).copied()))
        };
        self.gauss.points().enumerate().map(both).sum()
    }
}
