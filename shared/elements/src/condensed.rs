//! The factor of a matrix that is a sum over cells, by static condensation.
//!
//! The nodes inside a cell meet no other cell, so they are eliminated there, in dense arithmetic.
//! Only the vertices and the nodes of the edges reach the sparse factor.

use std::sync::Arc;

use crate::cholesky::{Cholesky, Entry};
use crate::dense::{add_lanes, add_times, dot_lanes, vectorised};
use crate::form::Form;
use crate::reference::{lagrange, tables};

pub struct Factor {
    form: Arc<Form>,
    /// A cell's nodes, those inside it first.
    order: Vec<usize>,
    /// For each cell, a row for each inner node: of `Aᵢᵢ⁻¹`, and then of `Aᵢᵢ⁻¹ Aᵢₛ`. Here `i` stands
    /// for the inner nodes, and `s` for those on the sides.
    eliminated: Vec<f64>,
    sparse: Cholesky,
    /// Whether each node of a vertex or an edge is held at zero.
    is_held: Vec<bool>,
}

/// Gauss–Jordan elimination of the first `count` unknowns of an `n` × `n` matrix, in place. The
/// first rows become `[Aᵢᵢ⁻¹, Aᵢᵢ⁻¹ Aᵢₛ]`, and the last block Schur's complement.
#[inline(always)]
fn eliminate(matrix: &mut [f64], n: usize, count: usize) {
    for k in 0..count {
        let (above, rest) = matrix.split_at_mut(k * n);
        let (pivot_row, below) = rest.split_at_mut(n);
        let inverse = std::mem::replace(&mut pivot_row[k], 1.0).recip();
        pivot_row.iter_mut().for_each(|entry| *entry *= inverse);
        for rows in [above, below] {
            for row in rows.chunks_mut(n) {
                let factor = std::mem::take(&mut row[k]);
                add_times(row, -factor, pivot_row);
            }
        }
    }
}

impl Factor {
    /// Of the sum of each cell's `matrix` and some `more` entries on the boundary, with the `held`
    /// nodes at zero. `None` if that is not positive definite.
    pub(crate) fn new<'a>(
        form: &Arc<Form>,
        matrix: impl Fn(usize) -> &'a [f64],
        more: &[Entry],
        held: &[usize],
    ) -> Option<Self> {
        let (mesh, degree) = (&form.mesh, form.degree);
        let (order, n, vertices) =
            (tables::inner_first(degree), lagrange::count(degree), mesh.vertices().len());
        let (inner, mut is_held) =
            (n - 3 * degree, vec![false; vertices + (degree - 1) * mesh.edge_count()]);
        held.iter().for_each(|&node| is_held[node] = true);
        let is_free = |node: u32| !is_held[node as usize];
        let mut entries: Vec<Entry> =
            Vec::with_capacity(mesh.cells.len() * 3 * degree * (3 * degree + 1) / 2);
        let (mut eliminated, mut work) =
            (Vec::with_capacity(mesh.cells.len() * inner * n), vec![0.0; n * n]);
        vectorised(
            #[inline(always)]
            || {
                for cell in 0..mesh.cells.len() {
                    let (own, nodes) = (matrix(cell), form.space.nodes_of(cell));
                    for (row, &i) in work.chunks_mut(n).zip(&order) {
                        row.iter_mut().zip(&order).for_each(|(entry, &j)| *entry = own[i * n + j]);
                    }
                    eliminate(&mut work, n, inner);
                    eliminated.extend_from_slice(&work[..inner * n]);
                    for i in (inner..n).filter(|&i| is_free(nodes[order[i]])) {
                        for j in (inner..=i).filter(|&j| is_free(nodes[order[j]])) {
                            entries.push((nodes[order[i]], nodes[order[j]], work[i * n + j]));
                        }
                    }
                }
            },
        );
        entries
            .extend(more.iter().filter(|own| own.0 >= own.1 && is_free(own.0) && is_free(own.1)));
        entries.extend(held.iter().map(|&node| (node as u32, node as u32, 1.0)));
        let (vertices, within) = (vertices as u32, degree as u32 - 1);
        let nodes_of = |&part: &u32| match part.checked_sub(vertices) {
            Some(edge) => vertices + edge * within..vertices + (edge + 1) * within,
            None => part..part + 1,
        };
        let sparse =
            Cholesky::new(mesh.elimination_order().iter().flat_map(nodes_of).collect(), &entries)?;
        Some(Self { form: form.clone(), order, eliminated, sparse, is_held })
    }

    /// That of the mass matrix, for projections in l2.
    pub fn of_mass(form: &Arc<Form>, held: &[usize]) -> Option<Self> {
        let (matrices, size) = (&form.mass().matrices, lagrange::count(form.degree).pow(2));
        Self::new(form, |cell| &matrices[cell * size..][..size], &[], held)
    }

    /// About how many numbers one solve reads.
    pub fn entries(&self) -> usize {
        2 * (self.sparse.entries() + self.eliminated.len())
    }

    /// Replaces `N` right-hand sides by their solutions, which are zero at the held nodes.
    pub fn solve<const N: usize>(&self, vectors: &mut [[f64; N]]) {
        let (n, space) = (self.order.len(), &self.form.space);
        let inner = n - 3 * self.form.degree;
        let rows_of = |cell: usize| self.eliminated[cell * inner * n..][..inner * n].chunks(n);
        let mut local = vec![[0.0; N]; n];
        vectorised(
            #[inline(always)]
            || {
                for cell in 0..space.cells.len() {
                    let nodes = space.nodes_of(cell);
                    local.fill([0.0; N]);
                    for (row, &i) in rows_of(cell).zip(&self.order) {
                        let load = vectors[nodes[i] as usize];
                        local
                            .iter_mut()
                            .zip(row)
                            .for_each(|(sums, &entry)| add_lanes(sums, entry, &load));
                    }
                    for (k, (&i, sums)) in self.order.iter().zip(&local).enumerate() {
                        match &mut vectors[nodes[i] as usize] {
                            own if k < inner => *own = *sums,
                            own => add_lanes(own, -1.0, sums),
                        }
                    }
                }
                for (own, _) in vectors.iter_mut().zip(&self.is_held).filter(|own| *own.1) {
                    *own = [0.0; N];
                }
                self.sparse.solve(&mut vectors[..self.is_held.len()]);
                for cell in 0..space.cells.len() {
                    let nodes = space.nodes_of(cell);
                    for (own, &i) in local.iter_mut().zip(&self.order).skip(inner) {
                        *own = vectors[nodes[i] as usize];
                    }
                    for (row, &i) in rows_of(cell).zip(&self.order) {
                        let pull = dot_lanes(&row[inner..], &local[inner..]);
                        add_lanes(&mut vectors[nodes[i] as usize], -1.0, &pull);
                    }
                }
            },
        );
    }

    pub fn solved(&self, mut vector: Vec<f64>) -> Vec<f64> {
        self.solve::<1>(vector.as_chunks_mut().0);
        vector
    }
}
