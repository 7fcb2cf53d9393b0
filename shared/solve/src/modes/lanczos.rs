//! The block Lanczos method for `(A − σM)⁻¹ M`, whose largest eigenvalues `1/(λ − σ)` are those of the
//! modes just above the shift `σ` (Ericsson and Ruhe, *Math. Comp.* 35, 1980).

use gfnet_elements::System;
use gfnet_elements::blocks::{products, solve, subtract_combinations};
use gfnet_elements::dense::{add_combination, add_times, dot};
use gfnet_green::numeric::eigen::Eigen;

/// A block has `n` vectors, which share one pass over the factor and find `n` copies of an eigenvalue.
pub(crate) struct Lanczos<'a> {
    system: &'a System,
    /// Modes that are known, and to which the basis is kept orthogonal.
    locked: Vec<&'a [f64]>,
    /// Orthonormal in l2. The last block has not been multiplied yet.
    pub basis: Vec<Vec<f64>>,
    /// The mass matrix times that block.
    weighted: Vec<Vec<f64>>,
    /// The lower triangle of the operator in that basis.
    rows: Vec<Vec<f64>>,
}

/// A Ritz value `1/(λ − σ)`, the norm of its residual, and its vector's coordinates.
pub(crate) struct Ritz {
    pub value: f64,
    pub residual: f64,
    pub coordinates: Vec<f64>,
}

/// Takes each of the `others` out of a block, whose product with the mass matrix is `weighted`. Gives
/// what it took of each.
fn deflate<'a>(
    block: &mut [Vec<f64>],
    weighted: &[Vec<f64>],
    others: impl Iterator<Item = &'a [f64]>,
) -> Vec<Vec<f64>> {
    let others = Vec::from_iter(others);
    let taken = products(&others, weighted);
    subtract_combinations(block, &others, &taken);
    taken
}

impl<'a> Lanczos<'a> {
    /// The space starts from the solutions for these `loads`.
    pub fn new(system: &'a System, locked: Vec<&'a [f64]>, loads: Vec<Vec<f64>>) -> Self {
        let mut lanczos =
            Self { system, locked, basis: Vec::new(), weighted: loads, rows: Vec::new() };
        lanczos.grow();
        lanczos
    }

    /// Adds a block.
    pub fn grow(&mut self) {
        let (mass, known) = (self.system.form.mass(), self.basis.len());
        let (n, mut block) = (self.weighted.len(), solve(self.system, &self.weighted));
        let weigh =
            |block: &[Vec<f64>]| Vec::from_iter(block.iter().map(|vector| mass.apply(vector)));
        // In exact arithmetic only the last two blocks would need taking out. Rounding brings back the rest.
        let (weighted, recent) = (weigh(&block), known.saturating_sub(2 * n));
        let first = if known == 0 { &self.locked[..] } else { &[] };
        let nearest = first.iter().copied().chain(self.basis[recent..].iter().map(|v| &v[..]));
        let taken = deflate(&mut block, &weighted, nearest);
        let mut weighted = weigh(&block);
        deflate(
            &mut block,
            &weighted,
            self.locked.iter().copied().chain(self.basis.iter().map(|v| &v[..])),
        );
        for (row, taken) in self.rows.iter_mut().rev().zip(taken.iter().rev()).take(n) {
            let count = row.len() - (known - n);
            row[known - n..].copy_from_slice(&taken[..count]);
        }

        weighted = weigh(&block);
        for k in 0..n {
            let norm = dot(&block[k], &weighted[k]).sqrt();
            // Where the space is used up, a zero keeps its place.
            let reciprocal = if norm.is_normal() { norm.recip() } else { 0.0 };
            block[k].iter_mut().chain(&mut weighted[k]).for_each(|value| *value *= reciprocal);
            let mut coupling = vec![0.0; n];
            coupling[k] = norm * norm * reciprocal;
            for later in k + 1..n {
                coupling[later] = dot(&block[later], &weighted[k]);
                for vectors in [&mut block, &mut weighted] {
                    let (done, rest) = vectors.split_at_mut(later);
                    add_times(&mut rest[0], -coupling[later], &done[k]);
                }
            }
            let mut row = vec![0.0; known + k + 1];
            if known > 0 {
                row[known - n..known].copy_from_slice(&coupling);
            }
            self.rows.push(row);
        }
        self.basis.extend(block);
        self.weighted = weighted;
    }

    /// From the largest down.
    pub fn ritz(&self) -> Vec<Ritz> {
        let (inner, last) = self.rows.split_at(self.rows.len() - self.weighted.len());
        let Eigen { values, vectors } = Eigen::new(inner).unwrap_or_default();
        let ritz = |(value, coordinates): (f64, Vec<f64>)| {
            let residual =
                gfnet_elements::size::norm(last.iter().map(|row| dot(row, &coordinates)));
            Ritz { value, residual, coordinates }
        };
        values.into_iter().zip(vectors).rev().map(ritz).collect()
    }

    pub fn vector(&self, ritz: &Ritz) -> Vec<f64> {
        let mut vector = vec![0.0; self.weighted[0].len()];
        add_combination(&mut vector, &ritz.coordinates, &self.basis);
        vector
    }
}
