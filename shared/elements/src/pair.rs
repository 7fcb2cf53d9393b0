//! One mesh at two neighbouring degrees. The higher one gives an answer, and its distance from the
//! lower one's estimates the error.

use std::sync::Arc;

use gfnet_base::Error;
use gfnet_problem::Problem;

use crate::conditions::Posed;
use crate::dense::{combine, dot};
use crate::form::Form;
use crate::mass::gathered;
use crate::mesh::Mesh;
use crate::operator::Operator;
use crate::reference::tables;
use crate::size::{peak, range, rms};
use crate::system::System;

/// Where `u` is smooth, each degree divides the error by four or more on any mesh that is fine enough
/// to stop at. What the higher degree leaves is then at most a third of the change from the lower.
pub const SMOOTH_REMAINDER: f64 = 1.0 / 3.0;

/// The rates of convergence hold only in the limit, and errors of both signs may cancel in a change, so the
/// estimate of a value, a gradient or a flux is raised by this factor.
pub const MARGIN: f64 = 2.0;

pub struct Pair {
    pub fine: System,
    pub coarse: System,
    /// The multiple of the mass matrix that both have beside the operator.
    pub shift: f64,
}

/// The estimated error of some quantity.
#[derive(Clone, Debug, Default)]
pub struct Estimate {
    pub error: f64,
    /// How it is spread over the cells, in any unit.
    pub by_cell: Vec<f64>,
}

impl Pair {
    /// Under the conditions that are `posed`, or with `u` given all round if there are none.
    pub fn new(
        problem: &Problem,
        mesh: &Arc<Mesh>,
        (degree, shift): (usize, f64),
        posed: Option<&Posed>,
    ) -> Result<Self, Error> {
        let system = |degree: usize| {
            let form = Arc::new(Form::new(problem, mesh.clone(), degree)?);
            System::definite(Operator::new(problem.domain(), form, posed)?, shift)
        };
        Ok(Self { fine: system(degree)?, coarse: system(degree - 1)?, shift })
    }

    pub fn mesh(&self) -> &Arc<Mesh> {
        &self.fine.form.mesh
    }

    /// A field of the lower degree, at the nodes of the higher.
    pub fn raise(&self, coarse: &[f64]) -> Vec<f64> {
        let (from, to) = (&self.coarse.form, &self.fine.form);
        let (table, mut local) = (tables::interpolation(from.degree, to.degree), Vec::new());
        let mut raised = vec![0.0; to.nodes()];
        for cell in 0..self.mesh().cells.len() {
            local.clear();
            local.extend(from.space.local(coarse, cell));
            for (&node, row) in to.space.nodes_of(cell).iter().zip(table.chunks(local.len())) {
                raised[node as usize] = dot(row, &local);
            }
        }
        raised
    }

    /// The transpose of [`Self::raise`]: a functional on the higher degree, as one on the lower.
    pub fn lower(&self, functional: &[f64]) -> Vec<f64> {
        let (from, to) = (&self.fine.form, &self.coarse.form);
        let (table, mut left) =
            (tables::interpolation(to.degree, from.degree), functional.to_vec());
        gathered(&to.space, |cell, local| {
            // A node that cells share counts in the first of them.
            let nodes = from.space.nodes_of(cell).iter();
            combine(
                local,
                table,
                &Vec::from_iter(nodes.map(|&node| std::mem::take(&mut left[node as usize]))),
            );
        })
    }

    /// The energy of a field on each cell, with the shift.
    pub fn cell_energies(&self, nodal: &[f64]) -> Vec<f64> {
        let form = &self.fine.form;
        let energy = |cell: usize| {
            let local = Vec::from_iter(form.space.local(nodal, cell));
            let quadratic = |matrix: &[f64]| {
                let mut product = vec![0.0; local.len()];
                combine(&mut product, matrix, &local);
                dot(&product, &local).max(0.0)
            };
            let of_shift =
                (self.shift > 0.0).then(|| self.shift * quadratic(form.mass().matrix(cell)));
            quadratic(form.matrix(cell)) + of_shift.unwrap_or(0.0)
        };
        (0..form.mesh.cells.len()).map(energy).collect()
    }

    /// The energy norm of a field on each cell, for the field scaled to a peak of one.
    pub fn cell_norms(&self, nodal: &[f64]) -> Vec<f64> {
        let unit = peak(nodal.iter().copied());
        let energies = self.cell_energies(&Vec::from_iter(nodal.iter().map(|value| value / unit)));
        energies.into_iter().map(|energy| (energy / self.fine.form.a[0]).sqrt()).collect()
    }

    /// The error of the higher degree as a multiple of the change from the lower, for an `f` that is rougher
    /// than the mesh. The error then falls as the square of the degree, and is orthogonal to the change.
    pub fn unresolved_remainder(&self) -> f64 {
        let degree = self.fine.form.degree as f64;
        ((degree / (degree - 1.0)).powi(4) - 1.0).sqrt().recip()
    }

    /// For each cell, the error of the higher degree as a multiple of the change from the lower. At a
    /// singular point the error falls only as the degree to the power `-4λ` (Babuška and Suri, 1987).
    pub fn remainders(&self, posed: &Posed) -> Vec<f64> {
        let (mesh, degree) = (self.mesh(), self.fine.form.degree as f64);
        let exponents = mesh.exponents(posed);
        let is_measured = posed.data.f.formula().is_some_and(|f| !f.measured().is_empty());
        let least = if is_measured { self.unresolved_remainder() / MARGIN } else { 0.0 }
            .max(SMOOTH_REMAINDER);
        let remainder = |triangle: &[u32; 3]| {
            let exponent = range(triangle.map(|v| exponents[v as usize]))[0];
            ((degree / (degree - 1.0)).powf(4.0 * exponent) - 1.0).recip().max(least)
        };
        mesh.triangles.iter().map(remainder).collect()
    }

    /// Each cell's part of the error in the `eigenvalue` of a `mode`, times `∫ u²`. It comes from the energy
    /// of the mode's `change` and from the cells' `remainders`. A mode that is even across a cell gains nothing
    /// from an odd degree, so the error of a plane wave (Ainsworth, *SIAM J. Numer. Anal.* 42, 2004) is a floor.
    pub fn eigenvalue_errors(
        &self,
        (eigenvalue, mode): (f64, &[f64]),
        change: &[f64],
        remainders: &[f64],
    ) -> Vec<f64> {
        let (form, degree) = (&self.fine.form, self.fine.form.degree as i32);
        let (count, scale) = (form.rule.order().pow(2), form.mesh.frame.scale);
        let product: f64 = (degree + 1..=2 * degree).map(f64::from).product();
        let error = |(cell, energy): (usize, f64)| {
            let area = form.mesh.cells[cell].area();
            let kinetic = (eigenvalue * scale * scale - form.r[cell * count]).max(0.0) * area;
            let phase = (2.0 * kinetic / form.a[cell * count]).sqrt().min(degree.into());
            let size = rms(form.space.local(mode, cell)) * phase.powi(degree) / product;
            (energy * remainders[cell]).max(kinetic * size * size / f64::from(2 * degree + 1))
        };
        self.cell_energies(change).into_iter().enumerate().map(error).collect()
    }

    /// How much each cell's error weighs in a functional of `u`: the energy norm there of the change
    /// in its dual solution from one degree to the other (Becker and Rannacher, *Acta Numerica* 10,
    /// 2001). The dual has these `gains`, and these `given` values.
    pub fn sensitivities(&self, gains: Vec<f64>, given: Option<[Vec<f64>; 2]>) -> Vec<f64> {
        let lowered = self.lower(&gains);
        let (mut fine, coarse) = match given {
            Some([fine, coarse]) => {
                (self.fine.solve_given(gains, &fine), self.coarse.solve_given(lowered, &coarse))
            }
            None => (self.fine.solve(gains), self.coarse.solve(lowered)),
        };
        crate::dense::add_times(&mut fine, -1.0, &self.raise(&coarse));
        self.cell_norms(&fine)
    }
}
