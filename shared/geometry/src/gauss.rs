//! Gauss–Legendre rules on `[0, 1]`, and interpolation at their nodes.
//!
//! The nodes are the roots of Legendre's polynomial, by Newton's method from their asymptotic
//! places.

use std::sync::OnceLock;

/// The longest rule.
pub const MOST: usize = 40;
/// From the asymptotic guess, each step doubles the digits of a node.
const NEWTON_STEPS: usize = 6;

pub struct Gauss {
    pub nodes: Vec<f64>,
    pub weights: Vec<f64>,
    /// The leading coefficient of each node's Lagrange polynomial.
    leading: Vec<f64>,
}

/// The Legendre polynomials of `[0, 1]` at `t`, by degree.
pub fn legendre(t: f64) -> impl Iterator<Item = f64> {
    (0..).scan([0.0, 1.0], move |pair, m: u32| {
        let ([before, now], m) = (*pair, f64::from(m));
        *pair = [now, ((2.0 * m + 1.0) * (2.0 * t - 1.0) * now - m * before) / (m + 1.0)];
        Some(now)
    })
}

/// The same, each with a mean square of one.
pub fn orthonormal(t: f64) -> impl Iterator<Item = f64> {
    legendre(t).zip(0..).map(|(value, degree)| value * f64::from(2 * degree + 1).sqrt())
}

/// Gauss's rule of so many nodes on `[0, 1]`, in parts if they are too many for one.
pub fn composite(count: usize) -> impl Iterator<Item = (f64, f64)> {
    let parts = count.div_ceil(MOST);
    let gauss = Gauss::rule(count.div_ceil(parts));
    (0..parts).flat_map(move |part| {
        gauss
            .points()
            .map(move |(t, weight)| ((part as f64 + t) / parts as f64, weight / parts as f64))
    })
}

impl Gauss {
    /// The rule of `n` nodes, or the longest there is.
    #[inline]
    pub fn rule(n: usize) -> &'static Self {
        static RULES: [OnceLock<Gauss>; MOST] = [const { OnceLock::new() }; MOST];
        let n = n.clamp(1, MOST);
        RULES[n - 1].get_or_init(|| Self::compute(n))
    }

    fn compute(n: usize) -> Self {
        let value_and_slope = |t: f64| {
            let p: Vec<f64> = legendre(t).skip(n - 1).take(2).collect();
            (p[1], n as f64 * (p[0] - (2.0 * t - 1.0) * p[1]) / (2.0 * t * (1.0 - t)))
        };
        let root = |k: usize| {
            let guess =
                0.5 - 0.5 * (std::f64::consts::PI * (k as f64 + 0.75) / (n as f64 + 0.5)).cos();
            (0..NEWTON_STEPS).fold(guess, |t, _| {
                let (value, slope) = value_and_slope(t);
                t - value / slope
            })
        };
        let nodes: Vec<f64> = (0..n).map(root).collect();
        let weights =
            nodes.iter().map(|&t| (t * (1.0 - t) * value_and_slope(t).1.powi(2)).recip()).collect();
        let leading =
            |&t: &f64| nodes.iter().filter(|&&s| s != t).map(|s| t - s).product::<f64>().recip();
        Self { leading: nodes.iter().map(leading).collect(), nodes, weights }
    }

    /// Each node with its weight.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.nodes.iter().copied().zip(self.weights.iter().copied())
    }

    /// The nodes' Lagrange polynomials at `t`, into the start of `values`.
    #[inline]
    pub fn lagrange(&self, t: f64, values: &mut [f64]) {
        let mut product = 1.0;
        for ((value, node), leading) in values.iter_mut().zip(&self.nodes).zip(&self.leading) {
            *value = product * leading;
            product *= t - node;
        }
        product = 1.0;
        for (value, node) in values.iter_mut().zip(&self.nodes).rev() {
            *value *= product;
            product *= t - node;
        }
    }

    /// The weights that take nodal values to their Legendre coefficient of this degree.
    pub fn coefficient(&self, degree: usize) -> Vec<f64> {
        let weight = |(t, w): (f64, f64)| {
            (2 * degree + 1) as f64 * w * legendre(t).nth(degree).unwrap_or(0.0)
        };
        self.points().map(weight).collect()
    }

    /// The weights at these nodes for `∫ t^β f(t) dt` with `f` smooth.
    pub fn singular_weights(&self, beta: f64) -> Vec<f64> {
        let mut weights = vec![0.0; self.nodes.len()];
        let mut moment = (beta + 1.0).recip();
        for degree in 0..self.nodes.len() {
            weights.iter_mut().zip(self.coefficient(degree)).for_each(|(w, c)| *w += moment * c);
            moment *= (beta - degree as f64) / (beta + degree as f64 + 2.0);
        }
        weights
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_are_exact_to_their_degree() {
        for n in 1..=MOST {
            let sum: f64 = Gauss::rule(n).points().map(|(t, w)| w * t.powi(2 * n as i32 - 1)).sum();
            assert!((sum * 2.0 * n as f64 - 1.0).abs() < 1e-12, "{n} nodes");
        }
        let rule = Gauss::rule(6);
        let dot = |weights: &[f64]| {
            weights.iter().zip(&rule.nodes).map(|(w, t)| w * t.powi(5)).sum::<f64>()
        };
        assert!((dot(&rule.singular_weights(-0.9)) - 1.0 / 5.1).abs() < 1e-13);
        let mut basis = [0.0; 6];
        rule.lagrange(0.3, &mut basis);
        assert!((dot(&basis) - 0.3f64.powi(5)).abs() < 1e-15);
    }
}
