//! Folds the correction into the weights of a batch of points, by one adjoint solve.

use gfnet_elements::System;
use gfnet_elements::dense::{add_lanes, dot_lanes, vectorised};
use gfnet_elements::reference::{lagrange, tables};
use gfnet_geometry::C;
use gfnet_geometry::gauss::{MOST, legendre};

use super::BATCH;
use super::sites::Sites;

/// A number for each point of a batch.
pub(super) type Lanes = [f64; BATCH];

/// What one degree of the field makes of a batch.
pub(super) struct Folded {
    /// The weights on `f` and `g` at their columns, and on the field's given values at its held nodes.
    pub source: Vec<Lanes>,
    pub boundary: Vec<Lanes>,
    pub given: Vec<Lanes>,
    /// The adjoint solution: what the learned `G` lacks, as the elements see it.
    pub lack: Vec<Lanes>,
}

impl Sites {
    /// Makes weights blind to the last Legendre term of what they integrate, so that they are those of
    /// a rule of one order less. The change from one degree to the other then shows the error of the
    /// quadrature too, and that of data which the columns hardly resolve.
    ///
    /// For each cell it gives the sum of the squares of the weights on those terms.
    pub(super) fn coarsen(&self, weights: &mut [Lanes]) -> Vec<f64> {
        let (gauss, order) = (self.rule().duffy.gauss, self.rule().order());
        let last: Vec<_> = gauss.nodes.iter().flat_map(|&t| legendre(t).nth(order - 1)).collect();
        let (coefficient, cells) = (gauss.coefficient(order - 1), self.cells.len());
        let mut squares = vec![0.0; cells];
        vectorised(
            #[inline(always)]
            || {
                let filter = |weights: &mut [Lanes], stride: usize| {
                    let mut moment = [0.0; BATCH];
                    for (k, &last) in last.iter().enumerate() {
                        add_lanes(&mut moment, last, &weights[k * stride]);
                    }
                    for (k, coefficient) in coefficient.iter().enumerate() {
                        add_lanes(&mut weights[k * stride], -coefficient, &moment);
                    }
                    moment.iter().map(|own| own * own).sum::<f64>()
                };
                let (on_cells, on_edges) = weights.split_at_mut(self.column_of(0));
                for (cell, square) in on_cells.chunks_mut(order * order).zip(&mut squares) {
                    *square += (0..order).map(|k| filter(&mut cell[k * order..], 1)).sum::<f64>();
                    *square += (0..order).map(|k| filter(&mut cell[k..], order)).sum::<f64>();
                }
                for line in on_edges.chunks_mut(order) {
                    filter(line, 1);
                }
            },
        );
        squares
    }

    /// For each cell, the sum of the squares of the last Legendre terms of some `values` there.
    pub(super) fn last_terms(&self, values: &[f32]) -> Vec<f64> {
        let order = self.rule().order();
        let coefficient = self.rule().duffy.gauss.coefficient(order - 1);
        let square = |cell: &[f32]| {
            let (mut across, mut sum) = ([0.0; MOST], 0.0);
            for (line, factor) in cell.chunks_exact(order).zip(&coefficient) {
                let mut along = 0.0;
                for ((&value, own), across) in line.iter().zip(&coefficient).zip(&mut across) {
                    along += own * f64::from(value);
                    *across += factor * f64::from(value);
                }
                sum += along * along;
            }
            sum + across[..order].iter().map(|own| own * own).sum::<f64>()
        };
        values.chunks_exact(order * order).take(self.cells.len()).map(square).collect()
    }

    /// `-∫ R ψ` for each polynomial of a system, for points at these `places`.
    fn residual_moments(
        &self,
        system: &System,
        operator: &[f64],
        weights: &[Lanes],
        places: &[(usize, C)],
    ) -> Vec<Lanes> {
        let (form, order) = (&system.form, self.rule().order());
        let (mesh, count) = (&form.mesh, lagrange::count(form.degree));
        let mut moments = vec![[0.0; BATCH]; form.nodes()];
        for (lane, &(cell, q)) in places.iter().enumerate() {
            for (&node, value) in
                form.space.nodes_of(cell).iter().zip(lagrange::basis(form.degree, q))
            {
                moments[node as usize][lane] = value;
            }
        }
        let mut own = vec![[0.0; BATCH]; order * (order + 3)];
        vectorised(
            #[inline(always)]
            || {
                for (cell, matrix) in operator.chunks(own.len() * count).enumerate() {
                    let (inside, sides) = own.split_at_mut(order * order);
                    inside.copy_from_slice(&weights[cell * order * order..][..order * order]);
                    for (k, (side, edge)) in
                        sides.chunks_mut(order).zip(mesh.edges[cell]).enumerate()
                    {
                        side.copy_from_slice(&weights[self.column_of(edge as usize)..][..order]);
                        if mesh.inner.get(edge as usize).is_some_and(|sides| sides[0] != (cell, k))
                        {
                            side.reverse();
                        }
                    }
                    for (i, &node) in form.space.nodes_of(cell).iter().enumerate() {
                        let mut sums = [0.0; BATCH];
                        for (row, weights) in matrix.chunks_exact(count).zip(&own) {
                            add_lanes(&mut sums, row[i], weights);
                        }
                        add_lanes(&mut moments[node as usize], -1.0, &sums);
                    }
                }
            },
        );
        moments
    }

    /// For the fine degree (0) or the coarse one (1).
    pub(super) fn fold(&self, level: usize, weights: &[Lanes], places: &[(usize, C)]) -> Folded {
        let (system, rule) = ([&self.pair.fine, &self.pair.coarse][level], self.rule());
        let (form, count) = (&system.form, lagrange::count(system.form.degree));
        let mut moments = self.residual_moments(system, &self.operators[level], weights, places);
        let mut lack = moments.clone();
        system.held.iter().for_each(|&node| lack[node] = [0.0; BATCH]);
        system.inverse.solve(&mut lack);

        let mut source = weights[..self.column_of(0)].to_vec();
        let (table, mut local) =
            (&tables::basis(form.degree, rule.order()).values, vec![[0.0; BATCH]; count]);
        let mut is_held = vec![false; form.nodes()];
        system.held.iter().for_each(|&node| is_held[node] = true);
        vectorised(
            #[inline(always)]
            || {
                let size = rule.duffy.nodes.len();
                for (cell, (source, weights)) in
                    source.chunks_mut(size).zip(rule.weights.chunks(size)).enumerate()
                {
                    let nodes = form.space.nodes_of(cell);
                    local.iter_mut().zip(nodes).for_each(|(own, &node)| *own = lack[node as usize]);
                    for ((source, &weight), values) in
                        source.iter_mut().zip(weights).zip(table.chunks(count))
                    {
                        add_lanes(source, weight, &dot_lanes(values, &local));
                    }
                    for (&node, row) in nodes.iter().zip(form.matrix(cell).chunks(count)) {
                        if is_held[node as usize] {
                            add_lanes(&mut moments[node as usize], -1.0, &dot_lanes(row, &local));
                        }
                    }
                }
            },
        );
        let boundary = weights[self.column_of(form.mesh.inner.len())..].to_vec();
        Folded {
            source,
            boundary,
            given: system.held.iter().map(|&node| moments[node]).collect(),
            lack,
        }
    }

    /// For each cell, the energy of the change in `lack` from one degree to the other, summed over the
    /// batch. It says how much that cell's error weighs in the corrected values.
    pub(super) fn squared_sensitivities(&self, [fine, coarse]: [&Folded; 2]) -> Vec<f64> {
        let (form, lower) = (&self.pair.fine.form, &self.pair.coarse.form);
        let (table, unit) = (tables::interpolation(lower.degree, form.degree), self.unit());
        let [mut change, mut local] =
            [form, lower].map(|own| vec![[0.0; BATCH]; lagrange::count(own.degree)]);
        let mut energies = vec![0.0; form.mesh.cells.len()];
        vectorised(
            #[inline(always)]
            || {
                for (cell, energy) in energies.iter_mut().enumerate() {
                    for (own, &node) in local.iter_mut().zip(lower.space.nodes_of(cell)) {
                        *own = coarse.lack[node as usize];
                    }
                    let rows = table.chunks(local.len()).zip(form.space.nodes_of(cell));
                    for (own, (row, &node)) in change.iter_mut().zip(rows) {
                        *own = dot_lanes(row, &local);
                        add_lanes(own, -1.0, &fine.lack[node as usize]);
                    }
                    for (row, own) in form.matrix(cell).chunks(change.len()).zip(&change) {
                        let forces = dot_lanes(row, &change);
                        *energy +=
                            (0..BATCH).map(|lane| unit * own[lane] * forces[lane]).sum::<f64>();
                    }
                }
            },
        );
        energies
    }
}
