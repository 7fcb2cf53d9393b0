//! A triangle whose sides on the boundary follow its true curves.
//!
//! The map blends each curved side into the straight triangle, after Gordon and Hall (*Numer. Math.* 21,
//! 1973), so the boundary is exact at any order.

use super::{C, cross, length};

/// An arc spans an eighth of its circle at most, where this many terms reach rounding.
const TERMS: usize = 12;
/// Newton's method ends within a few steps near the element, and is given up far from it.
const NEWTON_STEPS: usize = 10;
const CONVERGED: f64 = 1e-11;

/// The image of the reference triangle `0, 1, i`.
#[derive(Clone, Debug)]
pub struct Element {
    pub vertices: [C; 3],
    /// Each curved side, by the vertex at which it starts.
    bulges: Vec<(usize, Bulge)>,
    /// If it is part of a curved element: that, and its own vertices in the reference triangle of that.
    whole: Option<Box<(Element, [C; 3])>>,
}

/// What a curved side adds to the straight map: `λa·λb·B(λb - λa)` in barycentric coordinates. It is
/// smooth, and vanishes on the other two sides. These are the coefficients of the polynomial `B`.
#[derive(Clone, Debug)]
pub struct Bulge([C; TERMS]);

pub const REFERENCE: [C; 3] = [C::ZERO, C::ONE, C::I];
/// The derivatives of the barycentric coordinates along each reference axis.
const SLOPES: [[f64; 3]; 2] = [[-1.0, 1.0, 0.0], [-1.0, 0.0, 1.0]];

impl Bulge {
    /// For the shorter arc between two points of a circle, by Taylor's series.
    pub fn arc([from, to]: [C; 2], centre: C) -> Self {
        let start = from - centre;
        let half_angle = ((to - centre) / start).arg() / 2.0;
        // The arc is `middle·exp(iθs)` for `|s| ≤ 1`; less its chord, over `(1 - s²)/4`.
        let mut term = start * C::cis(half_angle) * C::new(0.0, half_angle) * -4.0;
        let mut series = [C::ZERO; TERMS];
        for n in 2..series.len() + 2 {
            term *= C::new(0.0, half_angle / n as f64);
            (n % 2..n - 1).step_by(2).for_each(|j| series[j] += term);
        }
        Self(series)
    }

    /// For any curve, by interpolation at Chebyshev's points. `offset` leads from the point at a
    /// fraction of the chord to the curve.
    pub fn through(offset: impl Fn(f64) -> C) -> Self {
        let nodes: [f64; TERMS] = std::array::from_fn(|k| {
            (std::f64::consts::PI * (k + 1) as f64 / (TERMS + 1) as f64).cos()
        });
        let mut series = nodes.map(|s| offset(s.midpoint(1.0)) * 4.0 / (1.0 - s * s));
        // Newton's divided differences, and then from Newton's form to powers of `s`.
        for order in 1..TERMS {
            for k in (order..TERMS).rev() {
                series[k] = (series[k] - series[k - 1]) / (nodes[k] - nodes[k - order]);
            }
        }
        for order in (0..TERMS - 1).rev() {
            for k in order..TERMS - 1 {
                series[k] -= series[k + 1] * nodes[order];
            }
        }
        Self(series)
    }

    /// From the point at a fraction of the chord to the curved side.
    pub fn offset(&self, fraction: f64) -> C {
        let s = 2.0 * fraction - 1.0;
        self.0.iter().rev().fold(C::ZERO, |value, c| value * s + c) * fraction * (1.0 - fraction)
    }
}

impl Element {
    /// `bulges[k]` is that of the side from vertex `k` to the next, if that side is curved.
    pub fn new(vertices: [C; 3], bulges: [Option<Bulge>; 3]) -> Self {
        let curved = bulges.into_iter().enumerate().filter_map(|(k, bulge)| Some((k, bulge?)));
        Self { vertices, bulges: curved.collect(), whole: None }
    }

    /// The image of a triangle within its reference triangle. However thin that is, it cannot fold over.
    pub fn part(&self, corners: [C; 3]) -> Self {
        let whole = self.is_curved().then(|| (self.clone(), corners).into());
        Self { vertices: corners.map(|q| self.point(q)), bulges: Vec::new(), whole }
    }

    #[cold]
    fn map_of_a_part(&self, [a, b, c]: [C; 3], q: C) -> (C, [C; 2]) {
        let (z, [u, v]) = self.map(a + (b - a) * q.re + (c - a) * q.im);
        (z, [b - a, c - a].map(|way| u * way.re + v * way.im))
    }

    pub fn is_curved(&self) -> bool {
        !self.bulges.is_empty() || self.whole.is_some()
    }

    /// The image of a reference point, and its derivatives along the two reference axes.
    #[inline]
    pub fn map(&self, q: C) -> (C, [C; 2]) {
        if let Some(whole) = &self.whole {
            return whole.0.map_of_a_part(whole.1, q);
        }
        let [a, b, c] = self.vertices;
        let mut axes = [b - a, c - a];
        let mut z = a + axes[0] * q.re + axes[1] * q.im;
        let lambda = [1.0 - q.re - q.im, q.re, q.im];
        for (edge, Bulge(series)) in &self.bulges {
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

    /// The second derivatives of the map in the reference coordinates: `uu`, `uv` and `vv`. It must be no
    /// [part](Self::part) of a curved element.
    pub fn curvatures(&self, q: C) -> [C; 3] {
        let (lambda, mut second) = ([1.0 - q.re - q.im, q.re, q.im], [C::ZERO; 3]);
        for (edge, Bulge(series)) in &self.bulges {
            let (i, j) = (*edge, (edge + 1) % 3);
            let s = lambda[j] - lambda[i];
            let horner = |[value, slope, bend]: [C; 3], c: &C| {
                [value * s + c, slope * s + value, bend * s + slope * 2.0]
            };
            let [value, slope, bend] = series.iter().rev().fold([C::ZERO; 3], horner);
            let of_product = |d: [f64; 3]| d[i] * lambda[j] + lambda[i] * d[j];
            let of_s = |d: [f64; 3]| d[j] - d[i];
            for (sum, [m, n]) in second.iter_mut().zip([[0, 0], [0, 1], [1, 1]]) {
                let [d, e] = [SLOPES[m], SLOPES[n]];
                *sum += value * (d[i] * e[j] + e[i] * d[j])
                    + slope * (of_product(d) * of_s(e) + of_product(e) * of_s(d))
                    + bend * (lambda[i] * lambda[j] * of_s(d) * of_s(e));
            }
        }
        second
    }

    #[inline]
    pub fn point(&self, q: C) -> C {
        self.map(q).0
    }

    /// The reference point of `z`: exact in and near the element, and rough further off.
    pub fn preimage(&self, z: C) -> C {
        let solve = |[u, v]: [C; 2], d: C| C::new(cross(d, v), cross(u, d)) / cross(u, v);
        if let Some((whole, [a, b, c])) = self.whole.as_deref() {
            return solve([b - a, c - a], whole.preimage(z) - a);
        }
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
