//! Rules for the residual on a cell whose vertex 0 is a re-entrant corner.
//!
//! At a corner of angle `α` it goes as `ρ^(2π/α - 2)`, on which a plain rule gains only the cube of
//! its order. With `ρ = s²`, twice the nodes are as exact for polynomials, and gain the fifth
//! power.

use std::sync::OnceLock;

use gfnet_geometry::C;
use gfnet_geometry::gauss::Gauss;

use super::dubiner::{self, Dubiner};

pub(super) struct Graded {
    order: usize,
    /// Reference points and their weights.
    pub nodes: Vec<(C, f64)>,
    /// Each basis function at each node.
    table: Vec<f32>,
}

impl Graded {
    pub fn of(order: usize) -> &'static Self {
        static RULES: [OnceLock<Graded>; 16] = [const { OnceLock::new() }; 16];
        RULES[order - 1].get_or_init(|| {
            let row = |(s, ws): (f64, f64)| {
                let node = move |(v, wv)| (C::new(1.0 - v, v) * s * s, 2.0 * s.powi(3) * ws * wv);
                Gauss::rule(order).points().map(node)
            };
            let nodes: Vec<_> = Gauss::rule(2 * order).points().flat_map(row).collect();
            let table = nodes.iter().flat_map(|&(q, _)| Dubiner::of(order).moments(&[(q, 1.0)]));
            Self { order, table: table.collect(), nodes }
        })
    }

    /// As [`Dubiner::add_moments`].
    pub fn add_moments(&self, weights: impl Iterator<Item = f64>, sums: &mut [f32]) {
        dubiner::combine(&self.table, dubiner::count(self.order), weights, sums);
    }
}

#[cfg(test)]
#[test]
fn it_is_exact_for_polynomials_and_close_for_a_corner() {
    for order in 1..=9 {
        let nodes = &Graded::of(order).nodes;
        let miss = |power: f64| {
            let terms = nodes.iter().map(|(q, weight)| weight * (q.re + q.im).powf(power));
            (terms.sum::<f64>() * (power + 2.0) - 1.0).abs()
        };
        assert_eq!(nodes.len(), 2 * order * order);
        assert!((0..2 * order - 1).all(|degree| miss(degree as f64) < 1e-12), "{order}");
        assert!(
            miss(-2.0 / 3.0) < 3.0 * (2.0 * order as f64).powi(-5),
            "{order}: {}",
            miss(-2.0 / 3.0)
        );
    }
}
