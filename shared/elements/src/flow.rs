//! The term `b·∇u`, by the streamline upwind Petrov–Galerkin method (Brooks and Hughes, *Comput. Methods
//! Appl. Mech. Eng.* 32, 1982).
//!
//! Where a cell is too large for the layers of its flow, every term of the equation is tested there with
//! `ψ + τ b·∇ψ`. The true solution still solves that, so no order is lost. These test functions add up to
//! one as the `ψ` do, so the fluxes still balance.

use gfnet_formula::Formula;
use gfnet_geometry::C;
use gfnet_problem::conduct;

use crate::cell::{in_frame, in_reference};
use crate::dense::combine;
use crate::media::Tensor;
use crate::reference::{lagrange, tables};
use crate::rule::Rule;

/// Adds to a cell's matrix the integral of each `trial` function times each `test` function. Both have a row
/// for each node of a rule with these `weights`.
pub(crate) fn add_products(matrix: &mut [f64], [trial, test]: [&[f64]; 2], weights: &[f64]) {
    let (n, mut factors) = (test.len() / weights.len(), vec![0.0; weights.len()]);
    for (j, column) in matrix.chunks_mut(n).enumerate() {
        factors
            .iter_mut()
            .zip(weights)
            .zip(trial[j..].iter().step_by(n))
            .for_each(|((factor, weight), value)| *factor = weight * value);
        combine(column, test, &factors);
    }
}

/// The slope of each polynomial along a vector in the reference triangle, with a row for each vector.
pub(crate) fn slopes_along(degree: usize, order: usize, vectors: &[C]) -> Vec<f64> {
    let ([by_u, by_v], n) = (&tables::basis(degree, order).slopes, lagrange::count(degree));
    let rows = by_u.chunks(n).zip(by_v.chunks(n)).zip(vectors);
    rows.flat_map(|((by_u, by_v), way)| {
        by_u.iter().zip(by_v).map(move |(u, v)| way.re * u + way.im * v)
    })
    .collect()
}

impl Rule {
    /// Gives it the velocity `b`. One that is not finite, between a polygon and its curve, is none.
    pub(crate) fn carry(&mut self, b: &[Formula; 2]) {
        let [x, y] = b.each_ref().map(|part| part.values(&self.points));
        let drift =
            |k: usize| in_reference(self.axes(k), C::new(x[k], y[k]) * self.mesh.frame.scale);
        self.drift =
            (0..x.len()).map(drift).map(|b| if b.is_finite() { b } else { C::ZERO }).collect();
    }

    /// The divergence in the frame of a field on one cell, from its samples in the reference triangle.
    pub(crate) fn divergence(&self, cell: usize, field: impl Fn(usize) -> C) -> Vec<f64> {
        let nodes = self.of_cell(cell);
        let density = Vec::from_iter(
            self.volumes[nodes].iter().zip(&self.duffy.nodes).map(|(volume, node)| volume / node.1),
        );
        let weighted =
            Vec::from_iter(density.iter().enumerate().map(|(k, density)| field(k) * density));
        self.duffy
            .divergence(&weighted)
            .iter()
            .zip(&density)
            .map(|(sum, density)| sum / density)
            .collect()
    }
}

pub(crate) struct Flow {
    /// For each cell: `τ`, and the Péclet number of the spacing of its nodes.
    pub delays: Vec<f64>,
    pub peclet: Vec<f64>,
    /// What each cell's matrix has beside the energy, with a row for each trial function.
    pub matrices: Vec<f64>,
}

impl Flow {
    /// For the conductivities and the `r`, in the frame, at the nodes of a rule that carries a velocity.
    pub fn new(rule: &Rule, degree: usize, tensors: &[Tensor], r: &[f64]) -> Self {
        let (n, cells, p) = (lagrange::count(degree), rule.mesh.cells.len(), degree as f64);
        let table = tables::basis(degree, rule.order());
        let mut flow =
            Self { delays: Vec::new(), peclet: Vec::new(), matrices: vec![0.0; cells * n * n] };
        for (cell, matrix) in flow.matrices.chunks_mut(n * n).enumerate() {
            let nodes = rule.of_cell(cell);
            let (drift, volumes, axes) = (
                &rule.drift[nodes.clone()],
                &rule.volumes[nodes.clone()],
                Vec::from_iter(nodes.clone().map(|k| rule.axes(k))),
            );
            // The rates at which the flow and conduction each cross the cell, from its barycentric coordinates.
            let crossing = drift
                .iter()
                .map(|b| b.re.abs().max(b.im.abs()).max((b.re + b.im).abs()))
                .fold(0.0, f64::max);
            let spreading = |k: usize| {
                let rate =
                    |slope: C| gfnet_geometry::dot(slope, conduct(tensors[nodes.start + k], slope));
                [C::ONE, C::I, C::new(1.0, 1.0)]
                    .map(|slope| rate(in_frame(axes[k], slope)))
                    .into_iter()
                    .fold(0.0, f64::max)
            };
            let peclet = crossing / (0..axes.len()).map(spreading).fold(0.0, f64::max) / (2.0 * p);
            let reacting = r[nodes.clone()].iter().fold(0.0, |most, r| r.abs().max(most));
            let delay = (1.0 - p / peclet).max(0.0)
                / (2.0 * p * crossing + reacting).max(f64::MIN_POSITIVE);
            flow.delays.push(delay);
            flow.peclet.push(peclet);

            let mut carried = slopes_along(degree, rule.order(), drift);
            add_products(matrix, [&carried, &table.values], volumes);
            if delay > 0.0 {
                let upwind = Vec::from_iter(carried.iter().map(|slope| delay * slope));
                for j in 0..n {
                    let flux = |k: usize| {
                        let slope = in_frame(
                            axes[k],
                            C::new(table.slopes[0][k * n + j], table.slopes[1][k * n + j]),
                        );
                        in_reference(axes[k], conduct(tensors[nodes.start + k], slope))
                    };
                    for (k, divergence) in rule.divergence(cell, flux).into_iter().enumerate() {
                        carried[k * n + j] +=
                            r[nodes.start + k] * table.values[k * n + j] - divergence;
                    }
                }
                add_products(matrix, [&carried, &upwind], volumes);
            }
        }
        flow
    }

    /// `τ b·∇ψ` for each polynomial of a cell, with a row for each node of a rule. `None` where `τ` is zero.
    pub fn upwind(&self, rule: &Rule, degree: usize, cell: usize) -> Option<Vec<f64>> {
        let delay = Some(self.delays[cell]).filter(|&delay| delay > 0.0)?;
        let ways = Vec::from_iter(rule.drift[rule.of_cell(cell)].iter().map(|b| b * delay));
        Some(slopes_along(degree, rule.order(), &ways))
    }
}
