//! Values on the reference triangle that every cell shares. Each table is made on first use.

use std::sync::OnceLock;

use gfnet_geometry::C;

use super::{DuffyRule, lagrange};

/// Evenly spaced nodes of a higher degree would lose more digits to rounding than they gain.
pub const HIGHEST_DEGREE: usize = 8;
/// Every degree, and every order of a rule, is below this.
pub(crate) const LIMIT: usize = HIGHEST_DEGREE + 3;

type Tables<T> = [OnceLock<T>; LIMIT * LIMIT];

/// The polynomials of one degree at the nodes of one rule, with a row for each node of the rule.
pub struct Basis {
    pub values: Vec<f64>,
    /// The same with a row for each polynomial.
    pub by_polynomial: Vec<f64>,
    /// Along each reference axis.
    pub slopes: [Vec<f64>; 2],
}

pub fn basis(degree: usize, order: usize) -> &'static Basis {
    static TABLES: Tables<Basis> = [const { OnceLock::new() }; _];
    TABLES[degree * LIMIT + order].get_or_init(|| {
        let nodes = || DuffyRule::of(order).nodes.iter().map(|node| node.0);
        let gradients: Vec<C> = nodes().flat_map(|q| lagrange::gradients(degree, q)).collect();
        let values: Vec<f64> = nodes().flat_map(|q| lagrange::basis(degree, q)).collect();
        let count = lagrange::count(degree);
        Basis {
            by_polynomial: (0..count)
                .flat_map(|k| values[k..].iter().step_by(count))
                .copied()
                .collect(),
            values,
            slopes: [
                gradients.iter().map(|g| g.re).collect(),
                gradients.iter().map(|g| g.im).collect(),
            ],
        }
    })
}

/// The matrix that takes a polynomial's nodal values to its values at the nodes of another degree.
/// The one node of degree zero is vertex 0.
pub fn interpolation(from: usize, to: usize) -> &'static [f64] {
    static TABLES: Tables<Vec<f64>> = [const { OnceLock::new() }; _];
    TABLES[from * LIMIT + to].get_or_init(|| {
        let nodes = lagrange::nodes(to).map(|q| if to == 0 { C::ZERO } else { q });
        nodes.flat_map(|q| lagrange::basis(from, q)).collect()
    })
}

/// A cell's nodes in the order of elimination: those inside it, and then those on its sides.
pub fn inner_first(degree: usize) -> Vec<usize> {
    let is_inner = |&[i, j]: &[usize; 2]| i > 0 && j > 0 && i + j < degree;
    let mut nodes: Vec<_> = lagrange::indices(degree).enumerate().collect();
    gfnet_base::sort_by(&mut nodes, |a, b| is_inner(&b.1).cmp(&is_inner(&a.1)));
    nodes.into_iter().map(|node| node.0).collect()
}
