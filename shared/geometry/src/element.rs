//! A triangle whose edges on a circle are true arcs.
//!
//! The map blends each arc into the straight triangle, after Gordon and Hall (*Numer. Math.* 21,
//! 1973), so the boundary is exact at any order.

use super::{C, cross, length};

/// An arc spans a tenth of its circle at most, where this many terms reach rounding.
const TERMS: usize = 12;
/// Newton's method ends within a few steps near the element, and is given up far from it.
const NEWTON_STEPS: usize = 10;
const CONVERGED: f64 = 1e-11;

/// The image of the reference triangle `0, 1, i`.
#[derive(Clone, Debug)]
pub struct Element {
    pub vertices: [C; 3],
    bulges: Vec<Bulge>,
}

/// What an arc adds to the straight map: `λa·λb·B(λb - λa)` in barycentric coordinates. It is
/// smooth, and vanishes on the other two edges.
#[derive(Clone, Debug)]
struct Bulge {
    /// The arc runs from this vertex to the next.
    edge: usize,
    /// The Taylor coefficients of `B`.
    series: [C; TERMS],
}

pub const REFERENCE: [C; 3] = [C::ZERO, C::ONE, C::I];

impl Element {
    /// `centres[k]` is that of the arc from vertex `k` to the next, if that edge is one.
    pub fn new(vertices: [C; 3], centres: [Option<C>; 3]) -> Self {
        let bulge = |edge: usize| {
            let centre = centres[edge]?;
            let start = vertices[edge] - centre;
            let half_angle = ((vertices[(edge + 1) % 3] - centre) / start).arg() / 2.0;
            // The arc is `middle·exp(iθs)` for `|s| ≤ 1`; less its chord, over `(1 - s²)/4`.
            let mut term = start * C::cis(half_angle) * C::new(0.0, half_angle) * -4.0;
            let mut series = [C::ZERO; TERMS];
            for n in 2..series.len() + 2 {
                term *= C::new(0.0, half_angle / n as f64);
                (n % 2..n - 1).step_by(2).for_each(|j| series[j] += term);
            }
            Some(Bulge { edge, series })
        };
        Self { vertices, bulges: (0..3).filter_map(bulge).collect() }
    }

    pub fn is_curved(&self) -> bool {
        !self.bulges.is_empty()
    }

    /// The image of a reference point, and its derivatives along the two reference axes.
    #[inline]
    pub fn map(&self, q: C) -> (C, [C; 2]) {
        const SLOPES: [[f64; 3]; 2] = [[-1.0, 1.0, 0.0], [-1.0, 0.0, 1.0]];
        let [a, b, c] = self.vertices;
        let mut axes = [b - a, c - a];
        let mut z = a + axes[0] * q.re + axes[1] * q.im;
        let lambda = [1.0 - q.re - q.im, q.re, q.im];
        for Bulge { edge, series } in &self.bulges {
            let (i, j) = (*edge, (edge + 1) % 3);
            let s = lambda[j] - lambda[i];
            let horner = |(value, slope): (C, C), c: &C| (value * s + c, slope * s + value);
            let (value, slope) = series.iter().rev().fold((C::ZERO, C::ZERO), horner);
            z += value * (lambda[i] * lambda[j]);
            for (axis, d) in axes.iter_mut().zip(SLOPES) {
                *axis += value * (d[i] * lambda[j] + lambda[i] * d[j])
                    + slope * (lambda[i] * lambda[j] * (d[j] - d[i]));
            }
        }
        (z, axes)
    }

    #[inline]
    pub fn point(&self, q: C) -> C {
        self.map(q).0
    }

    /// The reference point of `z`: exact in and near the element, and rough further off.
    pub fn preimage(&self, z: C) -> C {
        let solve = |[u, v]: [C; 2], d: C| C::new(cross(d, v), cross(u, d)) / cross(u, v);
        let [a, b, c] = self.vertices;
        let straight = solve([b - a, c - a], z - a);
        if !self.is_curved() || depth(straight) < -0.5 {
            return straight;
        }
        let mut q = straight;
        for _ in 0..NEWTON_STEPS {
            let (image, axes) = self.map(q);
            let step = solve(axes, z - image);
            q += step;
            if length(step) < CONVERGED {
                return q;
            }
        }
        straight
    }
}

/// The least barycentric coordinate of a reference point: negative outside the triangle.
pub fn depth(q: C) -> f64 {
    q.re.min(q.im).min(1.0 - q.re - q.im)
}
