//! The energy `∫ a ∇u·∇v + r u v` of piecewise polynomials, and how much of it they miss.

use std::sync::{Arc, OnceLock};

use gfnet_geometry::{C, Side, cross};
use gfnet_problem::Problem;

use super::dense::dot;
use crate::field::{Space, lagrange};
use crate::quadrature::DuffyRule;

/// The highest degree, and the highest order of a rule.
const MOST: usize = 10;
/// The degrees beyond a cell's hold between these multiples of the energy of its last one.
const REST: [f64; 2] = [0.02, 2.0];

pub(crate) struct Form {
    pub space: Arc<Space>,
    /// Each cell's, row by row.
    pub matrices: Vec<Vec<f64>>,
    /// The integral of each node's polynomial in the frame, and that of `r` times it.
    pub mass: Vec<f64>,
    pub reaction: Vec<f64>,
    /// The nodes whose values follow from others, which keeps a field continuous.
    pub bound: Vec<(usize, Vec<(usize, f64)>)>,
}

/// What a field's polynomials leave out, as the decay of their last degrees suggests.
pub(crate) struct Tail {
    /// Its product with each node's polynomial.
    pub functional: Vec<f64>,
    /// Its energy on each cell, and that as a multiple of the energy of the last degree.
    pub energies: Vec<f64>,
    pub shares: Vec<f64>,
}

/// Each node's polynomial, and its gradient, at each node of a rule.
pub(super) fn table(degree: usize, order: usize) -> &'static [(Vec<f64>, Vec<C>)] {
    type Table = Vec<(Vec<f64>, Vec<C>)>;
    static TABLES: [OnceLock<Table>; MOST * MOST] = [const { OnceLock::new() }; MOST * MOST];
    TABLES[degree * MOST + order].get_or_init(|| {
        let at = |&(q, _): &(C, f64)| {
            (lagrange::basis(degree, q).collect(), lagrange::gradients(degree, q).collect())
        };
        DuffyRule::of(order).nodes.iter().map(at).collect()
    })
}

/// The matrix that takes from a polynomial its interpolant of the `lower` degree.
fn beyond(degree: usize, lower: usize) -> &'static [f64] {
    static MATRICES: [OnceLock<Vec<f64>>; MOST * MOST] = [const { OnceLock::new() }; MOST * MOST];
    MATRICES[degree * MOST + lower].get_or_init(|| {
        let place = |q: C| if lower == 0 { C::ZERO } else { q };
        let values = |q: C| Vec::from_iter(lagrange::basis(degree, place(q)));
        let down: Vec<_> = lagrange::nodes(lower).map(values).collect();
        let row = |(i, q): (usize, C)| {
            let mut row: Vec<_> = (0..down[0].len()).map(|j| f64::from(i == j)).collect();
            for (share, values) in lagrange::basis(lower, q).zip(&down) {
                row.iter_mut().zip(values).for_each(|(entry, value)| *entry -= share * value);
            }
            row
        };
        lagrange::nodes(degree).enumerate().flat_map(row).collect()
    })
}

fn multiply(matrix: &[f64], vector: &[f64]) -> Vec<f64> {
    matrix.chunks(vector.len()).map(|row| dot(row, vector)).collect()
}

/// The product of a field with the sum of a matrix for each cell.
pub(super) fn by_cells(space: &Space, matrices: &[Vec<f64>], nodal: &[f64]) -> Vec<f64> {
    let (mut product, mut local) = (vec![0.0; nodal.len()], Vec::new());
    for (cell, matrix) in matrices.iter().enumerate() {
        local.clear();
        local.extend(space.local(nodal, cell));
        for (&node, row) in space.nodes_of(cell).iter().zip(matrix.chunks(local.len())) {
            product[node as usize] += dot(row, &local);
        }
    }
    product
}

impl Form {
    /// `inner` has the two sides of each inner edge.
    pub fn new(problem: &Problem, space: Arc<Space>, inner: &[[Side; 2]]) -> Self {
        let (frame, count) = (problem.domain().frame(), space.nodes().len());
        let (mut mass, mut reaction) = (vec![0.0; count], vec![0.0; count]);
        let matrix = |(cell, &degree): (usize, &usize)| {
            let (rule, nodes) = (&DuffyRule::of(degree + 2).nodes, space.nodes_of(cell));
            let maps: Vec<_> = rule.iter().map(|&(q, _)| space.elements[cell].map(q)).collect();
            let points: Vec<_> = maps.iter().map(|map| frame.outward(map.0)).collect();
            let (a, r) = (problem.a().values(&points), problem.r().values(&points));
            let mut matrix = vec![0.0; nodes.len().pow(2)];
            for (k, (values, slopes)) in table(degree, degree + 2).iter().enumerate() {
                let [u, v] = maps[k].1;
                let (jacobian, r) = (cross(u, v), r[k].max(0.0) * frame.scale * frame.scale);
                let weight = rule[k].1 * jacobian;
                // Each gradient but for a quarter turn, which their products do not notice.
                let slopes: Vec<_> =
                    slopes.iter().map(|s| (v * s.re - u * s.im) / jacobian).collect();
                for (i, row) in matrix.chunks_mut(nodes.len()).enumerate() {
                    mass[nodes[i] as usize] += weight * values[i];
                    reaction[nodes[i] as usize] += weight * r * values[i];
                    let (slope, value) = (slopes[i] * (weight * a[k]), values[i] * weight * r);
                    for ((entry, other), basis) in row.iter_mut().zip(&slopes).zip(values) {
                        *entry += slope.re * other.re + slope.im * other.im + value * basis;
                    }
                }
            }
            matrix
        };
        let matrices = space.degrees.iter().enumerate().map(matrix).collect();
        let mut form = Self { space, matrices, mass, reaction, bound: Vec::new() };
        inner.iter().for_each(|&sides| form.join(sides));
        form
    }

    /// The nodes along a side.
    pub fn side(&self, (cell, k): Side) -> Vec<usize> {
        let nodes = self.space.nodes_of(cell);
        lagrange::side(self.space.degrees[cell], k).map(|local| nodes[local] as usize).collect()
    }

    /// Binds the side of the higher degree to the other.
    fn join(&mut self, sides: [Side; 2]) {
        let [first, second] = sides.map(|side| self.side(side));
        let (low, high) =
            if first.len() <= second.len() { (first, second) } else { (second, first) };
        for (step, &node) in high.iter().rev().enumerate().filter(|(_, node)| !low.contains(node)) {
            let shares =
                lagrange::along_a_side(low.len() - 1, step as f64 / (high.len() - 1) as f64);
            self.bound.push((node, low.iter().copied().zip(shares).collect()));
        }
    }

    pub fn conform(&self, nodal: &mut [f64]) {
        for (node, terms) in &self.bound {
            nodal[*node] = terms.iter().map(|&(other, share)| share * nodal[other]).sum();
        }
    }

    /// The transpose of [`Self::conform`].
    pub fn release(&self, functional: &mut [f64]) {
        for (node, terms) in self.bound.iter().rev() {
            let own = std::mem::take(&mut functional[*node]);
            terms.iter().for_each(|&(other, share)| functional[other] += share * own);
        }
    }

    /// The energy's product of a field with each node's polynomial.
    pub fn apply(&self, nodal: &[f64]) -> Vec<f64> {
        by_cells(&self.space, &self.matrices, nodal)
    }

    pub fn tail(&self, nodal: &[f64]) -> Tail {
        let mut tail =
            Tail { functional: vec![0.0; nodal.len()], energies: Vec::new(), shares: Vec::new() };
        for (cell, (matrix, &degree)) in self.matrices.iter().zip(&self.space.degrees).enumerate() {
            let local: Vec<_> = self.space.local(nodal, cell).collect();
            let [(last, forces), (before, _)] = [1, 2].map(|less| {
                let rest = multiply(beyond(degree, degree - less), &local);
                let forces = multiply(matrix, &rest);
                (dot(&rest, &forces), forces)
            });
            // Each further degree is taken to lose as much as the last one did.
            let share = (last / (before - last).max(f64::MIN_POSITIVE)).clamp(REST[0], REST[1]);
            for (row, force) in beyond(degree, degree - 1).chunks(local.len()).zip(forces) {
                let nodes = self.space.nodes_of(cell).iter().zip(row);
                nodes.for_each(|(&node, entry)| {
                    tail.functional[node as usize] += share * force * entry
                });
            }
            tail.energies.push(share * last.max(0.0));
            tail.shares.push(share);
        }
        tail
    }
}
