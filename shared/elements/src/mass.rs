//! The integral `∫ w u v` of piecewise polynomials, for some weight `w`.

use std::sync::Arc;

use crate::dense::{LANES, combine, dot, gram, vectorised};
use crate::flow::{Flow, add_products};
use crate::mesh::Mesh;
use crate::reference::{lagrange, tables};
use crate::rule::Rule;
use crate::size::peak;
use crate::space::Space;

/// For each segment with a law, the matrix `∮ h ψᵢ ψⱼ` of its nodes.
pub type Exchanges = Vec<Option<Vec<f64>>>;

/// In the user's units.
pub struct Mass {
    space: Arc<Space>,
    /// That of each cell, with a row for each trial function.
    matrices: Vec<f64>,
    pub(crate) is_symmetric: bool,
    /// Its product with a field of ones.
    pub sums: Vec<f64>,
}

/// The product of a field with the sum of a matrix for each cell. All cells have one degree.
pub(crate) fn by_cells(space: &Space, matrices: &[f64], nodal: &[f64]) -> Vec<f64> {
    let n = lagrange::count(space.degrees[0]);
    let mut values = Vec::new();
    gathered(space, |cell, local| {
        values.clear();
        values.extend(space.local(nodal, cell));
        combine(local, &matrices[cell * n * n..][..n * n], &values);
    })
}

/// The sum at each node of what `of_cell` adds to the nodes of each cell.
pub(crate) fn gathered(space: &Space, mut of_cell: impl FnMut(usize, &mut [f64])) -> Vec<f64> {
    let mut sums = vec![0.0; space.nodes().len()];
    let mut local = vec![0.0; lagrange::count(space.degrees[0])];
    for cell in 0..space.cells.len() {
        local.fill(0.0);
        of_cell(cell, &mut local);
        space
            .nodes_of(cell)
            .iter()
            .zip(&local)
            .for_each(|(&node, term)| sums[node as usize] += term);
    }
    sums
}

/// Calls `add` with the place in a cell's matrix and the value of each entry of its segments' matrices.
pub(crate) fn on_sides(
    (mesh, degree): (&Mesh, usize),
    laws: &Exchanges,
    cell: usize,
    mut add: impl FnMut(usize, f64),
) {
    let n = lagrange::count(degree);
    for (k, &edge) in mesh.edges[cell].iter().enumerate() {
        let law = (edge as usize).checked_sub(mesh.inner.len()).and_then(|at| laws[at].as_ref());
        let rows = law.into_iter().flat_map(|law| law.chunks(degree + 1));
        for (row, i) in rows.zip(lagrange::side(degree, k)) {
            row.iter().zip(lagrange::side(degree, k)).for_each(|(&h, j)| add(i * n + j, h));
        }
    }
}

impl Mass {
    /// For a weight with these samples at the nodes of a rule, and these on the boundary.
    pub(crate) fn new(
        (space, rule, flow): (&Arc<Space>, &Rule, Option<&Flow>),
        samples: &[f64],
        on_boundary: Option<&Exchanges>,
    ) -> Self {
        let (degree, space) = (space.degrees[0], space.clone());
        let n = lagrange::count(degree);
        let table = &tables::basis(degree, rule.order()).values;
        let padded = |row: &'static [f64]| {
            (0..n.next_multiple_of(LANES)).map(|k| *row.get(k).unwrap_or(&0.0))
        };
        let rows: Vec<_> = table.chunks(n).flat_map(padded).collect();
        let area = space.frame.scale.powi(2);
        let weights = Vec::from_iter(rule.volumes.iter().zip(samples).map(|(a, b)| area * a * b));
        let mut matrices = vec![0.0; space.cells.len() * n * n];
        let cells = matrices.chunks_mut(n * n).zip(weights.chunks(table.len() / n));
        for (cell, (matrix, weights)) in cells.enumerate() {
            if weights.iter().any(|&weight| weight != 0.0) {
                vectorised(
                    #[inline(always)]
                    || gram(matrix, n, &rows, weights),
                );
                if let Some(upwind) = flow.and_then(|flow| flow.upwind(rule, degree, cell)) {
                    add_products(matrix, [table, &upwind], weights);
                }
            }
            on_boundary.inspect(|laws| {
                on_sides((&rule.mesh, degree), laws, cell, |k, entry| matrix[k] += entry)
            });
        }
        Self::of_matrices(space, matrices, flow.is_none())
    }

    /// Any other term that has a matrix for each cell.
    pub(crate) fn of_matrices(space: Arc<Space>, matrices: Vec<f64>, is_symmetric: bool) -> Self {
        let sums = by_cells(&space, &matrices, &vec![1.0; space.nodes().len()]);
        Self { space, matrices, is_symmetric, sums }
    }

    pub fn matrix(&self, cell: usize) -> &[f64] {
        let size = self.matrices.len() / self.space.cells.len();
        &self.matrices[cell * size..][..size]
    }

    /// The integral of the weight, a field and each node's polynomial.
    pub fn apply(&self, nodal: &[f64]) -> Vec<f64> {
        by_cells(&self.space, &self.matrices, nodal)
    }

    /// The integral of the weight.
    pub fn total(&self) -> f64 {
        self.sums.iter().sum()
    }

    /// The weighted root mean square of a field, whatever its size.
    pub fn rms(&self, nodal: &[f64]) -> f64 {
        let peak = peak(nodal.iter().copied());
        let scaled: Vec<_> = nodal.iter().map(|u| u / peak).collect();
        peak * (dot(&scaled, &self.apply(&scaled)).abs() / self.total()).sqrt()
    }
}
