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
/// A shift stays this fraction of `r` under the spectrum, where rounding would swamp the gap that `a` makes.
const UNDER: f64 = 1e-11;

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
        Self::shifted_by(problem, (mesh, degree), posed, |_| shift)
    }

    /// With a shift that puts zero just under the spectrum.
    pub fn under_the_spectrum(
        problem: &Problem,
        (mesh, degree): (&Arc<Mesh>, usize),
        posed: &Posed,
    ) -> Result<Self, Error> {
        Self::shifted_by(problem, (mesh, degree), Some(posed), |forms| {
            let least = |of: fn(&Form) -> &[f64]| {
                range(
                    forms
                        .iter()
                        .flat_map(|form| of(form).iter().zip(&form.c).map(|(value, c)| value / c)),
                )[0]
            };
            let least_r = least(|form| &form.r) / mesh.frame.scale.powi(2);
            least(|form| &form.a) / problem.domain().true_area() - least_r + UNDER * least_r.abs()
        })
    }

    fn shifted_by(
        problem: &Problem,
        (mesh, degree): (&Arc<Mesh>, usize),
        posed: Option<&Posed>,
        shift: impl Fn([&Form; 2]) -> f64,
    ) -> Result<Self, Error> {
        let [fine, coarse] = [
            Form::new(problem, mesh.clone(), degree)?,
            Form::new(problem, mesh.clone(), degree - 1)?,
        ];
        let shift = shift([&fine, &coarse]);
        let system = |form: Form| {
            System::shifted(Operator::new(problem.domain(), form.into(), posed)?, shift)
        };
        Ok(Self { fine: system(fine)?, coarse: system(coarse)?, shift })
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

    /// A field of the higher degree less one of the lower.
    pub fn change(&self, fine: &[f64], coarse: &[f64]) -> Vec<f64> {
        fine.iter().zip(self.raise(coarse)).map(|(fine, coarse)| fine - coarse).collect()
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
                dot(&product, &local)
            };
            let of_shift =
                (self.shift > 0.0).then(|| self.shift * quadratic(form.mass().matrix(cell)));
            let energy = quadratic(form.matrix(cell)) + of_shift.unwrap_or(0.0);
            // A negative `r` counts by its magnitude, and a flow by how far it outweighs conduction.
            let nodes = form.rule.of_cell(cell);
            let negative = form.r[nodes.clone()]
                .iter()
                .zip(&form.rule.volumes[nodes])
                .map(|(r, volume)| volume * r.min(0.0));
            let of_r = if self.shift > 0.0 {
                0.0
            } else {
                -2.0 * negative.sum::<f64>() * dot(&local, &local) / local.len() as f64
            };
            (energy + of_r).max(0.0)
                * form.flow.as_ref().map_or(1.0, |flow| 1.0 + flow.peclet[cell])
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
        let is_measured = posed.data.f.formula().is_some_and(|f| f.calls_data());
        let least = if is_measured { self.unresolved_remainder() / MARGIN } else { 0.0 }
            .max(SMOOTH_REMAINDER);
        let remainder = |triangle: &[u32; 3]| {
            let exponent = range(triangle.map(|v| exponents[v as usize]))[0];
            ((degree / (degree - 1.0)).powf(4.0 * exponent) - 1.0).recip().max(least)
        };
        let mut remainders = Vec::from_iter(mesh.triangles.iter().map(remainder));
        // A cell that is upwinded may hide a layer, and a degree then gains only as it does at a jump.
        for (remainder, &delay) in
            remainders.iter_mut().zip(self.coarse.form.flow.iter().flat_map(|flow| &flow.delays))
        {
            *remainder = remainder.max(f64::from(delay > 0.0));
        }
        remainders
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
            let (area, first) = (form.mesh.cells[cell].area(), cell * count);
            let girth = form.mesh.girth(form.rule.points[first + count / 2]);
            let kinetic =
                (eigenvalue * form.c[first] * scale * scale - form.r[first]).max(0.0) * area;
            let phase = (2.0 * kinetic / form.a[first]).sqrt().min(degree.into());
            let size = rms(form.space.local(mode, cell)) * phase.powi(degree) / product;
            (energy * remainders[cell])
                .max(girth * kinetic * size * size / f64::from(2 * degree + 1))
        };
        self.cell_energies(change).into_iter().enumerate().map(error).collect()
    }

    /// How much each cell's error weighs in a functional of `u`: the energy norm there of the change
    /// in its dual solution from one degree to the other (Becker and Rannacher, *Acta Numerica* 10,
    /// 2001). The dual has these `gains`, and these `given` values.
    pub fn sensitivities(&self, gains: Vec<f64>, given: Option<[Vec<f64>; 2]>) -> Vec<f64> {
        let lowered = self.lower(&gains);
        let fine = self.fine.solve_dual(gains, given.as_ref().map(|given| &given[0][..]));
        let coarse = self.coarse.solve_dual(lowered, given.as_ref().map(|given| &given[1][..]));
        self.cell_norms(&self.change(&fine, &coarse))
    }
}
