//! A Krylov space of `K` from several starts: band Lanczos (Ruhe, *Math. Comp.* 33, 1979), with
//! each vector made orthogonal to all the others.

use std::collections::VecDeque;

use gfnet_green::numeric::eigen::Eigen;

use super::inverse::Inverse;
use crate::executor::Executor;
use gfnet_elements::dense::{self, add_combination, add_times, dots};

/// A vector of which less than this share is new adds only rounding.
const NEW: f64 = 1e-10;
/// A vector that loses more of its length to the others is made orthogonal again.
const KEPT: f64 = 0.5;
/// Nearly all of a product lies along the last few vectors of each chain.
const RECENT: usize = 3;
/// A space grows by this share between two checks, and by at least so many vectors.
const GROWTH: f64 = 0.3;
const FEWEST: usize = 5;
/// A number of a vector takes as long as this many of a factor's, over all its passes; and the next
/// for each cube of the size in an eigenproblem.
const ORTHOGONALISING: f64 = 3.0;
const DIAGONALISING: f64 = 0.5;
/// The forces of so many vectors stay in the cache.
const ROWS: usize = 8;
/// The most numbers in the vectors, 240 MB.
const MOST_NUMBERS: usize = 30_000_000;

pub(super) struct Krylov<'a> {
    pub inverse: &'a Inverse<'a>,
    /// Orthonormal in l2, and zero where `u` is given.
    pub vectors: Vec<Vec<f64>>,
    /// The lower triangle of their energy, as of the last [`Self::ritz_pairs`].
    pub energy: Vec<Vec<f64>>,
    /// The last vector of each chain `v`, `K v`, `K² v` and so on. They take turns: every vector is
    /// mixed with the others, so one that lagged would hold them all back.
    chains: VecDeque<usize>,
    /// So far, in numbers read.
    pub work: f64,
}

impl<'a> Krylov<'a> {
    /// It starts with a constant if `u` is given nowhere, which then keeps the balance of the whole.
    pub fn new(inverse: &'a Inverse<'a>) -> Self {
        let (vectors, energy, chains) = Default::default();
        let mut krylov = Self { inverse, vectors, energy, chains, work: 0.0 };
        if inverse.system.held.is_empty() {
            krylov.add(vec![1.0; inverse.form.nodes()]);
            krylov.chains.extend((!inverse.system.floats).then_some(0));
        }
        krylov
    }

    pub fn len(&self) -> usize {
        self.vectors.len()
    }

    pub fn chains(&self) -> usize {
        self.chains.len()
    }

    fn length(&self, nodal: &[f64]) -> f64 {
        let mass = self.inverse.form.mass();
        mass.rms(nodal) * mass.area.sqrt()
    }

    /// Takes from a field its part along the vectors from the `first` on.
    pub fn deflate(&self, nodal: &mut [f64], first: usize) {
        let weighted = self.inverse.form.mass().apply(nodal);
        dense::deflate(nodal, &self.vectors[first..], &weighted);
    }

    /// Adds a constrained field, and returns the root mean square of what was new in it.
    pub fn add(&mut self, mut nodal: Vec<f64>) -> Option<f64> {
        let whole = Some(self.length(&nodal)).filter(|length| length.is_normal())?;
        nodal.iter_mut().for_each(|value| *value /= whole);
        self.deflate(&mut nodal, self.len().saturating_sub(RECENT * self.chains.len()));
        let mut length = self.length(&nodal);
        for _ in 0..3 {
            self.deflate(&mut nodal, 0);
            if std::mem::replace(&mut length, self.length(&nodal)) * KEPT < length {
                break;
            }
        }
        if length < NEW {
            return None;
        }
        nodal.iter_mut().for_each(|value| *value /= length);
        // Rounding has grown by as much as the vector shrank.
        self.inverse.constrain(&mut nodal);
        self.work += ORTHOGONALISING * (self.len() * nodal.len()) as f64;
        self.vectors.push(nodal);
        Some(length * whole / self.inverse.form.mass().area.sqrt())
    }

    /// Starts a chain from the last vector.
    pub fn start_chain(&mut self) {
        self.chains.push_back(self.len() - 1);
    }

    /// Whether there is room for more, and the work is within a budget.
    pub fn can_grow(&self, budget: f64) -> bool {
        let nodes = self.inverse.form.nodes();
        self.work < budget && 3 * self.len() < nodes && self.len() * nodes < MOST_NUMBERS
    }

    /// Adds at least so many vectors, unless the chains end.
    pub async fn grow<E: Executor>(&mut self, executor: &E, least: usize) -> Result<(), E::Stop> {
        let count =
            ((GROWTH * self.len() as f64) as usize).max(FEWEST).max(least).max(self.chains());
        for step in 0..count {
            let Some(last) = self.chains.pop_front() else { break };
            self.work += self.inverse.cost();
            if self.add(self.inverse.of_field(&self.vectors[last])).is_some() {
                self.start_chain();
            }
            executor.pause(step as f32 / count as f32).await?;
        }
        Ok(())
    }

    /// A few new rows at a time, so that each vector is fetched once for all of them.
    fn extend_energy(&mut self) {
        while self.energy.len() < self.len() {
            let (first, last) = (self.energy.len(), self.len().min(self.energy.len() + ROWS));
            let forces: Vec<_> =
                self.vectors[first..last].iter().map(|own| self.inverse.forces(own)).collect();
            let columns: Vec<_> =
                self.vectors[..last].iter().map(|own| dots(&forces, own)).collect();
            for row in first..last {
                let is_level = |k: usize| k == 0 && self.inverse.system.floats;
                let entry = |k: usize| if is_level(k) { 0.0 } else { columns[k][row - first] };
                self.energy.push((0..=row).map(entry).collect());
            }
        }
    }

    /// Ritz's values, none below zero, and the coordinates of their vectors.
    pub fn ritz_pairs(&mut self) -> Option<Eigen> {
        self.extend_energy();
        self.work += DIAGONALISING * (self.len() as f64).powi(3);
        let mut eigen = Eigen::new(&self.energy)?;
        eigen.values.iter_mut().for_each(|value| *value = value.max(0.0));
        if self.inverse.system.floats {
            eigen.values[0] = 0.0;
        }
        Some(eigen)
    }

    /// The energy's product with some coordinates.
    pub fn stiffen(&self, coordinates: &[f64]) -> Vec<f64> {
        let mut product = dots(&self.energy, coordinates);
        for (i, (row, &own)) in self.energy.iter().zip(coordinates).enumerate() {
            add_times(&mut product, own, &row[..i]);
        }
        product
    }
}

/// A sum of vectors of this length, each times its factor.
pub(super) fn combined(length: usize, factors: &[f64], vectors: &[Vec<f64>]) -> Vec<f64> {
    let mut sums = vec![0.0; length];
    add_combination(&mut sums, factors, vectors);
    sums
}
