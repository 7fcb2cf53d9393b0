//! The Radau IIA method of eight stages, which has order 15 and damps what it cannot resolve (Hairer and
//! Wanner, *Solving Ordinary Differential Equations II*, section IV.8).
//!
//! Over a step, `u` is the polynomial through its last value and its values at eight nodes, where it meets
//! the equation. In the eigenvectors of the matrix that differentiates that polynomial, the eight coupled
//! systems come apart into four complex ones and their conjugates.

use std::array::from_fn;
use std::sync::LazyLock;

use gfnet_elements::factor::{Complex4, Vector};
use gfnet_geometry::C;
use gfnet_geometry::gauss::{Gauss, legendre};

pub(super) const STAGES: usize = 8;

pub(super) static RADAU: LazyLock<Radau> = LazyLock::new(Radau::new);

pub(super) struct Radau {
    /// On `[0, 1]`. The last node is 1.
    pub nodes: [f64; STAGES],
    pub weights: [f64; STAGES],
    pub eigenvalues: [C; 4],
    /// For each stage, its entries in the left eigenvectors, and twice those in the right ones.
    pub left: [Complex4; STAGES],
    pub right: [Complex4; STAGES],
    /// The weights that extrapolate the stages back to the start of the step.
    pub backward: [f64; STAGES],
}

/// The Taylor coefficients at `t` of the product of `t - root` over some roots.
fn taylor(roots: impl Iterator<Item = f64>, t: f64) -> [f64; STAGES + 1] {
    roots.fold(from_fn(|k| f64::from(k == 0)), |terms, root| {
        from_fn(|k| (t - root) * terms[k] + if k > 0 { terms[k - 1] } else { 0.0 })
    })
}

/// Each node's Lagrange polynomial at `t`, or its first or second `derivative`.
fn lagrange<const N: usize>(nodes: &[f64; N], t: f64, derivative: usize) -> [f64; N] {
    nodes.map(|node| {
        let others = || nodes.iter().copied().filter(move |&other| other != node);
        taylor(others(), t)[derivative] * derivative.max(1) as f64 / taylor(others(), node)[0]
    })
}

impl Radau {
    fn new() -> Self {
        // The nodes are the roots of P₈ − P₇, which lie between those of Gauss's rule.
        let gauss = Gauss::rule(STAGES);
        let is_above =
            |t: f64| legendre(t).skip(STAGES - 1).take(2).reduce(|a, b| b - a) > Some(0.0);
        let root =
            |[a, b]: [f64; 2]| gfnet_base::bisect([a, b], &|t| is_above(t) == is_above(a))[0];
        let nodes: [f64; STAGES] =
            from_fn(|k| gauss.nodes.get(k + 1).map_or(1.0, |&next| root([gauss.nodes[k], next])));
        let weights = from_fn(|k| gauss.points().map(|(t, w)| w * lagrange(&nodes, t, 0)[k]).sum());

        // With ω the product over the nodes, z = Σ ω⁽ᵏ⁾ λ⁸⁻ᵏ has z' = λz at each node. λ is an eigenvalue if
        // z(0) = 0, and Weierstrass's iteration finds all such roots together.
        let z = |lambda: C, t: f64, first: usize| {
            let factorials = (0..).scan(1.0, |product, k: u32| {
                *product *= f64::from(k.max(1));
                Some(*product)
            });
            let derivatives = taylor(nodes.into_iter(), t).into_iter().zip(factorials).skip(first);
            derivatives.fold(C::ZERO, |sum, (term, factorial)| sum * lambda + term * factorial)
        };
        let (mut roots, leading): ([C; 4], f64) =
            (from_fn(|k| C::from_polar(12.0, 0.2 + 0.3 * k as f64)), nodes.iter().product());
        for k in (0..4).cycle().take(200) {
            let others = roots.into_iter().chain(roots.map(|root| root.conj()));
            let product: C =
                others.filter(|&root| root != roots[k]).map(|root| roots[k] - root).product();
            roots[k] -= z(roots[k], 0.0, 0) / leading / product;
        }
        // The method is Galerkin's in time, so its adjoint is its mirror image.
        let right = nodes.map(|t| roots.map(|lambda| z(lambda, t, 1)));
        let left: [[C; 4]; STAGES] =
            from_fn(|j| roots.map(|lambda| weights[j] * z(lambda, 1.0 - nodes[j], 1)));
        let products: [C; 4] = from_fn(|k| (0..STAGES).map(|j| left[j][k] * right[j][k]).sum());
        let left = left.map(|row| Complex4::from(from_fn(|k| row[k] / products[k])));
        let right = right.map(|row| Complex4::from(row.map(|entry| 2.0 * entry)));
        // One step of Newton's iteration makes the one set the inverse of the other, so that no heat is lost.
        let polished = |j: usize| {
            let mut sum = left[j].times_real(2.0);
            (0..STAGES).for_each(|i| sum.add_scaled(-right[i].real_dot(&left[j]), &left[i]));
            sum
        };
        Self {
            left: from_fn(polished),
            right,
            backward: lagrange(&nodes, 0.0, 0),
            eigenvalues: roots,
            nodes,
            weights,
        }
    }

    /// The sum of the left eigenvectors' entries, which is how a constant looks in their basis.
    pub fn ones(&self) -> Complex4 {
        let mut sum = Complex4::ZERO;
        self.left.iter().for_each(|left| sum.add_scaled(1.0, left));
        sum
    }

    /// The weights of the start and of each stage in the polynomial of a step, or in one of its
    /// derivatives, at the fraction `s` of the step.
    pub fn dense(&self, s: f64, derivative: usize) -> [f64; STAGES + 1] {
        lagrange(&from_fn(|k| if k == 0 { 0.0 } else { self.nodes[k - 1] }), s, derivative)
    }
}

#[cfg(test)]
#[test]
fn a_step_of_a_decay_has_order_fifteen() {
    use gfnet_elements::factor::Scalar;

    let step = |rate: f64| {
        let gains = Complex4::from(RADAU.eigenvalues.map(|lambda| lambda / (lambda + rate)));
        RADAU.right[STAGES - 1].real_dot(&RADAU.ones().times(gains))
    };
    let error = |rate: f64| (step(rate) * rate.exp() - 1.0).abs();
    assert!(error(0.0) < 1e-11 && error(2.0) < 1e-10, "{:?}", [0.0, 2.0].map(error));
    // The error of Padé's approximant starts with 7! 8! / (15! 16!) times the sixteenth power.
    assert!((0.5..2.0).contains(&(error(4.0) / (7.4e-18 * 4f64.powi(16)))));
    assert!(step(1e9).abs() < 1e-8);
}
