//! faer's sparse Cholesky factorisation, in its simplicial form.
//!
//! faer's one-call solver would also link the supernodal form and its dense kernels into the page,
//! and meshes of the size used here gain nothing from them.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial::{self, SymbolicSimplicialCholesky};
use faer::sparse::{SparseColMat, Triplet};
use faer::{Conj, MatMut, Par};

/// A row, a column and a value.
pub(super) type Entry = (usize, usize, f64);

pub(super) struct Cholesky {
    /// The row that is eliminated at each turn, chosen to keep the factor sparse.
    order: Vec<usize>,
    pattern: SymbolicSimplicialCholesky<usize>,
    values: Vec<f64>,
}

impl Cholesky {
    /// Factorises the symmetric `n` × `n` matrix that is the sum of `entries`, which give each
    /// off-diagonal pair once. `None` if it is not positive definite.
    pub fn new(n: usize, entries: &[Entry]) -> Option<Self> {
        let upper = |turn: &[usize]| {
            let triplet = |&(i, j, value): &Entry| {
                Triplet::new(turn[i].min(turn[j]), turn[i].max(turn[j]), value)
            };
            let triplets: Vec<_> = entries.iter().map(triplet).collect();
            SparseColMat::<usize, f64>::try_new_from_triplets(n, n, &triplets).ok()
        };
        let mut memory = MemBuffer::new(StackReq::any_of(&[
            amd::order_scratch::<usize>(n, entries.len()),
            simplicial::prefactorize_symbolic_cholesky_scratch::<usize>(n, entries.len()),
            simplicial::factorize_simplicial_symbolic_cholesky_scratch::<usize>(n),
            simplicial::factorize_simplicial_numeric_llt_scratch::<usize, f64>(n),
        ]));
        let stack = MemStack::new(&mut memory);

        let (mut order, mut turn) = (vec![0; n], Vec::from_iter(0..n));
        let matrix = upper(&turn)?;
        amd::order(&mut order, &mut turn, matrix.symbolic(), Default::default(), stack).ok()?;
        let matrix = upper(&turn)?;
        let shape = matrix.symbolic();

        let (mut tree, mut counts) = (vec![0; n], vec![0; n]);
        let tree = simplicial::prefactorize_symbolic_cholesky(&mut tree, &mut counts, shape, stack);
        let pattern =
            simplicial::factorize_simplicial_symbolic_cholesky(shape, tree, &counts, stack).ok()?;
        let (mut values, plain) = (vec![0.0; pattern.len_val()], Default::default());
        simplicial::factorize_simplicial_numeric_llt(
            &mut values,
            matrix.as_ref(),
            plain,
            &pattern,
            stack,
        )
        .ok()?;
        Some(Self { order, pattern, values })
    }

    /// Replaces a right-hand side by the solution.
    pub fn solve(&self, vector: &mut [f64]) {
        let n = vector.len();
        let mut ordered: Vec<_> = self.order.iter().map(|&row| vector[row]).collect();
        let mut memory = MemBuffer::new(self.pattern.solve_in_place_scratch::<f64>(1));
        simplicial::SimplicialLltRef::new(&self.pattern, &self.values).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(&mut ordered, n, 1),
            Par::Seq,
            MemStack::new(&mut memory),
        );
        self.order.iter().zip(ordered).for_each(|(&row, value)| vector[row] = value);
    }
}
