//! The factor `L D Lᵀ` of a symmetric matrix that is a sum over elements, or `L D U` of any other, by the multifrontal method
//! (Duff and Reid, *ACM Trans. Math. Software* 9, 1983).
//!
//! faer gives the order of elimination. Its own factors are Hermitian, where a step in time needs
//! complex symmetric ones, and its dense kernels would add a fifth to the page's download.
//!
//! There is no pivoting. That is stable for a definite matrix and for one with a definite real or
//! symmetric part.
//! An indefinite one may lose digits, so its callers check their residuals.

mod fronts;
mod scalar;

use std::ops::Range;

pub use fronts::Fronts;
pub use scalar::{Complex4, Scalar, Vector};

use crate::dense::{aligned, picked, vectorised};

pub struct Factor<S> {
    /// For each front, the number of its nodes and of those that it eliminates, which come first.
    shapes: Vec<(usize, usize)>,
    nodes: Vec<u32>,
    /// The columns of `L D` from the diagonal down, with the reciprocal of each pivot on the diagonal. Unless the
    /// matrix is symmetric, the rows of `D U` follow in the same form.
    triangles: Vec<Vec<S>>,
    is_held: Vec<bool>,
    /// The number of negative pivots, which is that of negative eigenvalues by Sylvester's law.
    pub negatives: usize,
}

/// Where column `j` of a packed lower triangle of `m` rows starts.
#[inline(always)]
fn start(m: usize, j: usize) -> usize {
    j * (2 * m + 1 - j) / 2
}

/// Adds a packed lower triangle to a larger one of `m` rows, in which its own have rising `places`.
#[inline(always)]
fn extend_add<S: Scalar>(front: &mut [S], m: usize, places: &[usize], update: &[S]) {
    let mut entries = update.iter();
    for (k, &j) in places.iter().enumerate() {
        let column = &mut front[start(m, j) - j..];
        places[k..]
            .iter()
            .zip(&mut entries)
            .for_each(|(&i, entry)| column[i].add_scaled(1.0, entry));
    }
}

/// Takes from a `column` what some `earlier` ones pass on to it, by the entries of their `rows`. Several at once
/// save loads and stores.
#[inline(always)]
fn update<S: Scalar, const N: usize>(column: &mut [S], earlier: [&[S]; N], rows: [&[S]; N]) {
    let (mut multiples, mut below) = ([S::ZERO; N], earlier);
    for k in 0..N {
        below[k] = &earlier[k][earlier[k].len() - column.len()..][..column.len()];
        multiples[k] = rows[k][rows[k].len() - column.len()].times(earlier[k][0]).times_real(-1.0);
    }
    for (i, entry) in column.iter_mut().enumerate() {
        let mut sum = *entry;
        for k in 0..N {
            sum.add_product(multiples[k], &below[k][i]);
        }
        *entry = sum;
    }
}

/// The same for the first `count` columns of a packed triangle of `m` rows, and of its transpose.
#[inline(always)]
fn update_by_all<S: Scalar>(column: &mut [S], [columns, rows]: [&[S]; 2], m: usize, count: usize) {
    let at = |j: usize| start(m, j)..start(m, j + 1);
    for j in (0..count / 4 * 4).step_by(4) {
        let earlier =
            [&columns[at(j)], &columns[at(j + 1)], &columns[at(j + 2)], &columns[at(j + 3)]];
        update(
            column,
            earlier,
            [&rows[at(j)], &rows[at(j + 1)], &rows[at(j + 2)], &rows[at(j + 3)]],
        );
    }
    for j in count / 4 * 4..count {
        update(column, [&columns[at(j)]], [&rows[at(j)]]);
    }
}

impl<S: Scalar> Factor<S> {
    /// `nodes_of` gives the nodes of each part of the `fronts`. `element` fills in an element's
    /// matrix, column by column, and gives its nodes. Those in no part are numbered last, and meet no other
    /// element. `None` if a pivot is zero or not finite.
    pub fn new<'a>(
        (fronts, is_symmetric): (&Fronts, bool),
        nodes_of: impl Fn(u32) -> Range<u32>,
        element: impl Fn(usize, &mut Vec<S>) -> &'a [u32],
        is_held: Vec<bool>,
    ) -> Option<Self> {
        let count = |parts: &[u32]| parts.iter().map(|&part| nodes_of(part).len()).sum::<usize>();
        let mut places = vec![0; fronts.list.iter().map(|f| count(&f.parts[..f.pivots])).sum()];
        let of_fronts =
            fronts.list.iter().map(|f| start(count(&f.parts), count(&f.parts[..f.pivots])));
        let of_elements = (is_held.len() - places.len()) * element(0, &mut Vec::new()).len();
        let (sides, length) =
            (if is_symmetric { 1 } else { 2 }, of_fronts.sum::<usize>() + of_elements);
        let triangles = (0..sides).map(|_| Vec::with_capacity(length)).collect();
        let mut factor = Self { shapes: vec![], nodes: vec![], triangles, is_held, negatives: 0 };
        let mut updates: Vec<(Vec<u32>, Vec<S>)> = Vec::with_capacity(fronts.list.len());
        let (mut square, mut packed, mut order) = (Vec::new(), Vec::new(), Vec::new());
        for front in &fronts.list {
            let mut nodes = Vec::from_iter(front.parts.iter().flat_map(|&part| nodes_of(part)));
            nodes.iter().enumerate().for_each(|(k, &node)| places[node as usize] = k);
            let size = start(nodes.len(), nodes.len());
            let mut matrix = vec![S::ZERO; sides * size];
            // Each triangle of an update ends in Schur's complement on these rows.
            let mut add = |rows: &[u32], update: &[S]| {
                let rows = Vec::from_iter(rows.iter().map(|&node| places[node as usize]));
                for side in 0..sides {
                    let end = (side + 1) * update.len() / sides;
                    let complement = &update[end - start(rows.len(), rows.len())..end];
                    vectorised(
                        #[inline(always)]
                        || extend_add(&mut matrix[side * size..], nodes.len(), &rows, complement),
                    );
                }
            };
            for &index in &front.elements {
                let local = element(index as usize, &mut square);
                order.clear();
                order.extend(0..local.len());
                order.sort_by_key(|&k| places.get(local[k] as usize));
                packed.clear();
                for [down, across] in [[1, local.len()], [local.len(), 1]].into_iter().take(sides) {
                    for (k, &j) in order.iter().enumerate() {
                        packed.extend(order[k..].iter().map(|&i| square[j * across + i * down]));
                    }
                }
                let rows = Vec::from_iter(order.iter().map(|&k| local[k]));
                let inner = rows.iter().filter(|&&node| node as usize >= places.len()).count();
                factor.eliminate(&rows, inner, &mut packed)?;
                add(&rows[inner..], &packed);
            }
            for &child in &front.children {
                let (rows, update) = std::mem::take(&mut updates[child as usize]);
                add(&rows, &update);
            }
            let pivots = count(&front.parts[..front.pivots]);
            factor.eliminate(&nodes, pivots, &mut matrix)?;
            updates.push((nodes.split_off(pivots), matrix));
        }
        Some(factor)
    }

    /// Eliminates the first `pivots` of a front's nodes, and keeps their columns. The `matrix` has its lower
    /// triangle, and then that of its transpose unless it is symmetric. The rest of it becomes Schur's complement.
    fn eliminate(&mut self, nodes: &[u32], pivots: usize, matrix: &mut [S]) -> Option<()> {
        let (m, mut is_regular) = (nodes.len(), true);
        let (lower, upper) = matrix.split_at_mut(start(m, m));
        vectorised(
            #[inline(always)]
            || {
                for c in 0..m {
                    let (columns, rest) = lower.split_at_mut(start(m, c));
                    let column = &mut rest[..m - c];
                    if upper.is_empty() {
                        update_by_all(column, [columns; 2], m, c.min(pivots));
                    } else {
                        let (rows, rest) = upper.split_at_mut(start(m, c));
                        update_by_all(column, [columns, rows], m, c.min(pivots));
                        update_by_all(&mut rest[..m - c], [rows, columns], m, c.min(pivots));
                    }
                    // A held node has an infinite pivot, so it passes nothing on.
                    if c < pivots && self.is_held[nodes[c] as usize] {
                        column[0] = S::ZERO;
                    } else if c < pivots {
                        self.negatives += usize::from(column[0].is_negative());
                        let reciprocal = column[0].reciprocal();
                        is_regular &= reciprocal.is_some();
                        column[0] = reciprocal.unwrap_or(S::ZERO);
                    }
                    upper.get_mut(start(m, c)).into_iter().for_each(|pivot| *pivot = column[0]);
                }
            },
        );
        if pivots > 0 {
            self.shapes.push((m, pivots));
            self.nodes.extend_from_slice(nodes);
            for (kept, triangle) in self.triangles.iter_mut().zip([lower, upper]) {
                kept.extend_from_slice(&triangle[..start(m, pivots)]);
            }
        }
        is_regular.then_some(())
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.triangles.len() * size_of_val(&self.triangles[0][..])
    }

    /// Replaces a right-hand side by its solution. At a held node it has the solution's value already.
    /// If it `is_transposed`, the solution is that for the transpose of the matrix.
    pub fn solve<V: Vector<S>>(&self, vector: &mut [V], is_transposed: bool) {
        let mut triangles = [&self.triangles[0], &self.triangles[self.triangles.len() - 1]];
        triangles.rotate_left(is_transposed.into());
        let [lower, upper] = triangles;
        let widest = self.shapes.iter().map(|shape| shape.0).max().unwrap_or(0);
        let (mut buffer, mut node, mut entry) = (aligned(widest, V::ZERO), 0, 0);
        vectorised(
            #[inline(always)]
            || {
                for &(m, pivots) in &self.shapes {
                    let nodes = &self.nodes[node..][..m];
                    let local = picked(&mut buffer, vector, nodes);
                    for (j, &node) in nodes[..pivots].iter().enumerate() {
                        let column = &lower[entry..][..m - j];
                        let mut known = V::ZERO;
                        match self.is_held[node as usize] {
                            true => known = vector[node as usize],
                            false => known.add_product(column[0], &local[j]),
                        }
                        let less = known.times_real(-1.0);
                        for (sum, &weight) in local[j + 1..].iter_mut().zip(&column[1..]) {
                            sum.add_product(weight, &less);
                        }
                        (local[j], entry) = (known, entry + m - j);
                    }
                    for (&node, &value) in nodes.iter().zip(&*local) {
                        if !self.is_held[node as usize] {
                            vector[node as usize] = value;
                        }
                    }
                    node += m;
                }
                for &(m, pivots) in self.shapes.iter().rev() {
                    node -= m;
                    let nodes = &self.nodes[node..][..m];
                    let local = picked(&mut buffer, vector, nodes);
                    for j in (0..pivots).rev() {
                        entry -= m - j;
                        let column = &upper[entry..][..m - j];
                        let pull = V::dot(&column[1..], &local[j + 1..]).times_real(-1.0);
                        local[j].add_product(column[0], &pull);
                        vector[nodes[j] as usize] = local[j];
                    }
                }
            },
        );
    }
}
