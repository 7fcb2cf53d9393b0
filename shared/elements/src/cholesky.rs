//! faer's sparse Cholesky factorisation, in its simplicial form.
//!
//! faer's one-call solver would also link the supernodal form and its dense kernels into the page.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial::{self, SymbolicSimplicialCholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};

use crate::dense::add_lanes;

/// A row, a column and a value. A symmetric matrix is the sum of its entries, which give each pair
/// off the diagonal once.
pub type Entry = (u32, u32, f64);

pub struct Cholesky {
    /// The row that is eliminated at each turn.
    order: Vec<u32>,
    pattern: SymbolicSimplicialCholesky<u32>,
    values: Vec<f64>,
}

/// The upper triangle of a symmetric matrix, in compressed columns.
struct Upper {
    starts: Vec<u32>,
    rows: Vec<u32>,
    values: Vec<f64>,
}

impl Upper {
    /// With the rows and columns in the given `order`.
    fn new(order: &[u32], entries: &[Entry]) -> Self {
        let mut turn = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&row, k)| turn[row as usize] = k);
        let place = |&(i, j, _): &Entry| {
            let [i, j]: [u32; 2] = [turn[i as usize], turn[j as usize]];
            (i.min(j), i.max(j) as usize)
        };
        let mut ends = vec![0; order.len() + 1];
        entries.iter().for_each(|entry| ends[place(entry).1 + 1] += 1);
        (0..order.len()).for_each(|column| ends[column + 1] += ends[column]);
        let (mut rows, mut values) = (vec![0; entries.len()], vec![0.0; entries.len()]);
        for entry in entries {
            let (row, column) = place(entry);
            (rows[ends[column]], values[ends[column]]) = (row, entry.2);
            ends[column] += 1;
        }
        // Entries with the same row and column are added up, in place.
        let (mut starts, mut last_seen) = (vec![0], vec![usize::MAX; order.len()]);
        let (mut read, mut kept) = (0, 0);
        for &end in &ends[..order.len()] {
            let first = kept;
            for k in std::mem::replace(&mut read, end)..end {
                let seen = &mut last_seen[rows[k] as usize];
                if (first..kept).contains(seen) {
                    values[*seen] += values[k];
                } else {
                    (rows[kept], values[kept], *seen) = (rows[k], values[k], kept);
                    kept += 1;
                }
            }
            starts.push(kept as u32);
        }
        rows.truncate(kept);
        values.truncate(kept);
        Self { starts, rows, values }
    }

    fn pattern(&self) -> SymbolicSparseColMatRef<'_, u32> {
        let n = self.starts.len() - 1;
        SymbolicSparseColMatRef::new_unsorted_checked(n, n, &self.starts, None, &self.rows)
    }
}

/// An order of elimination that keeps the factor sparse: that of approximate minimum degree.
pub fn sparse_order(n: usize, entries: &[Entry]) -> Vec<u32> {
    let natural: Vec<_> = (0..n as u32).collect();
    let (matrix, mut order, mut turn) = (Upper::new(&natural, entries), vec![0; n], vec![0; n]);
    let mut memory = MemBuffer::new(amd::order_maybe_unsorted_scratch::<u32>(n, matrix.rows.len()));
    let stack = MemStack::new(&mut memory);
    amd::order_maybe_unsorted(&mut order, &mut turn, matrix.pattern(), Default::default(), stack)
        .map_or(natural, |_| order)
}

impl Cholesky {
    /// Eliminates the rows in the given `order`. `None` if the matrix is not positive definite.
    pub fn new(order: Vec<u32>, entries: &[Entry]) -> Option<Self> {
        let (n, matrix) = (order.len(), Upper::new(&order, entries));
        let mut memory = MemBuffer::new(StackReq::any_of(&[
            simplicial::prefactorize_symbolic_cholesky_scratch::<u32>(n, matrix.rows.len()),
            simplicial::factorize_simplicial_symbolic_cholesky_scratch::<u32>(n),
            simplicial::factorize_simplicial_numeric_llt_scratch::<u32, f64>(n),
        ]));
        let (stack, shape) = (MemStack::new(&mut memory), matrix.pattern());
        let (mut tree, mut counts) = (vec![0; n], vec![0; n]);
        let tree = simplicial::prefactorize_symbolic_cholesky(&mut tree, &mut counts, shape, stack);
        let pattern =
            simplicial::factorize_simplicial_symbolic_cholesky(shape, tree, &counts, stack).ok()?;
        let mut values = vec![0.0; pattern.len_val()];
        let matrix = SparseColMatRef::new(shape, &matrix.values);
        let plain = Default::default();
        simplicial::factorize_simplicial_numeric_llt(&mut values, matrix, plain, &pattern, stack)
            .ok()?;
        Some(Self { order, pattern, values })
    }

    /// How many numbers the factor has.
    pub fn entries(&self) -> usize {
        self.values.len()
    }

    /// The diagonal entry of a column, and the rows and values of those below it.
    #[inline(always)]
    fn column(&self, j: usize) -> (f64, impl Iterator<Item = (&u32, &f64)>) {
        let starts = self.pattern.col_ptr();
        let below = starts[j] as usize + 1..starts[j + 1] as usize;
        let rows = self.pattern.row_idx()[below.clone()].iter();
        (self.values[below.start - 1], rows.zip(&self.values[below]))
    }

    /// Replaces `N` right-hand sides by their solutions. They lie side by side, so that one pass
    /// over the factor serves them all.
    #[inline(always)]
    pub fn solve<const N: usize>(&self, vectors: &mut [[f64; N]]) {
        let mut ordered: Vec<_> = self.order.iter().map(|&row| vectors[row as usize]).collect();
        for j in 0..ordered.len() {
            let (diagonal, below) = self.column(j);
            let known = ordered[j].map(|value| value / diagonal);
            ordered[j] = known;
            for (&row, entry) in below {
                add_lanes(&mut ordered[row as usize], -entry, &known);
            }
        }
        for j in (0..ordered.len()).rev() {
            let ((diagonal, below), mut sums) = (self.column(j), ordered[j]);
            for (&row, entry) in below {
                add_lanes(&mut sums, -entry, &ordered[row as usize]);
            }
            ordered[j] = sums.map(|value| value / diagonal);
        }
        self.order.iter().zip(ordered).for_each(|(&row, values)| vectors[row as usize] = values);
    }
}
