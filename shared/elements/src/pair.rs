//! One mesh at two neighbouring degrees. The higher one gives an answer, and its distance from the
//! lower one's estimates the error.

use std::sync::Arc;

use gfnet_base::Error;
use gfnet_problem::Problem;

use crate::conditions::Posed;
use crate::dense::{dot, vectorised};
use crate::form::Form;
use crate::mesh::Mesh;
use crate::reference::{lagrange, tables};
use crate::size::peak;
use crate::system::System;

pub struct Pair {
    pub fine: System,
    pub coarse: System,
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
        degree: usize,
        posed: Option<&Posed>,
    ) -> Result<Self, Error> {
        let system = |degree: usize| {
            System::new(
                problem.domain(),
                Arc::new(Form::new(problem, mesh.clone(), degree)?),
                posed,
            )
        };
        Ok(Self { fine: system(degree)?, coarse: system(degree - 1)? })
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
        let mut lowered = vec![0.0; to.nodes()];
        for cell in 0..self.mesh().cells.len() {
            for (&node, row) in
                from.space.nodes_of(cell).iter().zip(table.chunks(lagrange::count(to.degree)))
            {
                let value = std::mem::take(&mut left[node as usize]);
                for (&other, weight) in
                    to.space.nodes_of(cell).iter().zip(row).filter(|_| value != 0.0)
                {
                    lowered[other as usize] += value * weight;
                }
            }
        }
        lowered
    }

    /// The energy norm of a field on each cell, for the field scaled to a peak of one.
    pub fn cell_norms(&self, nodal: &[f64]) -> Vec<f64> {
        let (form, unit) = (&self.fine.form, peak(nodal.iter().copied()));
        let (mut norms, mut local) = (vec![0.0; form.mesh.cells.len()], Vec::new());
        vectorised(
            #[inline(always)]
            || {
                for (cell, norm) in norms.iter_mut().enumerate() {
                    local.clear();
                    local.extend(form.space.local(nodal, cell).map(|value| value / unit));
                    *norm = (form.cell_energy(cell, &local) / form.a[0]).sqrt();
                }
            },
        );
        norms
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
