//! The operator by finite elements: loads, one pass over a sparse factor, and values at the points.

use std::sync::Arc;

use gfnet_elements::conditions::Posed;
use gfnet_elements::dense::combine;
use gfnet_elements::reference::{lagrange, tables};
use gfnet_elements::{MARGIN, Pair, Polynomials, SplineRules, System, Tiled, given_values_of};

/// Each pair of matrices has that of the fine degree first, and then that of the coarse one.
pub(super) struct Factored {
    pub pair: Arc<Pair>,
    /// From the spline of `f` to loads.
    loads: [Tiled; 2],
    /// From the spline of `g` to samples at the boundary nodes of the fine rule.
    boundary: Tiled,
    /// From nodes to points.
    sampling: [Tiled; 2],
    points: usize,
}

/// The matrix from the spline of `g` to samples on the boundary, which are zero under any other condition.
pub(super) fn boundary_samples(pair: &Pair, rules: SplineRules, posed: &Posed) -> Tiled {
    let segments = &pair.mesh().segments;
    rules.on_segments(&pair.fine.form.rule, |k| *posed.owners.at(segments[k].station) == 0)
}

impl Factored {
    pub fn new(pair: Arc<Pair>, rules: SplineRules, posed: &Posed, points: &[[f64; 2]]) -> Self {
        let (fine, coarse) = (&pair.fine.form, &pair.coarse.form);
        let values = |q, values: &mut [f64]| {
            values
                .iter_mut()
                .zip(lagrange::basis(fine.degree, q))
                .for_each(|(slot, own)| *slot = own);
        };
        let (degree, count) = (fine.degree, lagrange::count(fine.degree));
        let (mut loads, raising) =
            ([(); 2].map(|()| Tiled::default()), tables::interpolation(coarse.degree, degree));
        let lower = lagrange::count(coarse.degree);
        let lowering = Vec::from_iter(
            (0..lower).map(|k| Vec::from_iter(raising[k..].iter().step_by(lower).copied())),
        );
        rules.on_cells(
            &fine.mesh,
            &Polynomials { degree, count, values: &values },
            |cell, columns, rows| {
                // Each coarse polynomial is a sum of fine ones, and so is its row.
                let mut lowered = vec![0.0; lower * columns.len()];
                for (sums, factors) in lowered.chunks_mut(columns.len()).zip(&lowering) {
                    combine(sums, rows, factors);
                }
                loads[0].push(fine.space.nodes_of(cell), columns, rows.iter().copied());
                loads[1].push(coarse.space.nodes_of(cell), columns, lowered);
            },
        );
        Self {
            loads,
            boundary: boundary_samples(&pair, rules, posed),
            sampling: [fine, coarse].map(|form| form.space.sampling(points)),
            points: points.len(),
            pair,
        }
    }

    fn system(&self, level: usize) -> &System {
        [&self.pair.fine, &self.pair.coarse][level]
    }

    /// The multiplications that one field takes.
    pub fn work(&self) -> usize {
        self.loads[0].size()
            + 2 * self.pair.fine.inverse.bytes() / size_of::<f64>()
            + self.sampling[0].size()
    }

    /// `u` at the nodes of the fine degree (0) or the coarse one (1), from the coefficients of the splines.
    fn nodal<const N: usize>(
        &self,
        level: usize,
        [f, g]: [Option<&[[f64; N]]>; 2],
    ) -> Vec<[f64; N]> {
        let (system, rule) = (self.system(level), &self.pair.fine.form.rule);
        let nodes = system.form.nodes();
        let mut u = f.map_or_else(|| vec![[0.0; N]; nodes], |f| self.loads[level].times(f, nodes));
        let samples = g.map(|g| self.boundary.times(g, rule.boundary_nodes.len()));
        let given = samples.map(|samples| given_values_of(system, rule, &samples));
        for &node in &system.held {
            u[node] = given.as_ref().map_or([0.0; N], |given| given[node]);
        }
        system.solve_in_place(&mut u);
        u
    }

    pub fn values<const N: usize>(
        &self,
        level: usize,
        data: [Option<&[[f64; N]]>; 2],
    ) -> Vec<[f64; N]> {
        self.sampling[level].times(&self.nodal(level, data), self.points)
    }

    /// From weights on the values to weights on so many coefficients of `f`.
    pub fn adjoint<const N: usize>(&self, weights: &[[f64; N]], count: usize) -> Vec<[f64; N]> {
        let system = &self.pair.fine;
        let mut dual = self.sampling[0].transposed_times(weights, system.form.nodes());
        system.held.iter().for_each(|&node| dual[node] = [0.0; N]);
        system.solve_dual_in_place(&mut dual);
        self.loads[0].transposed_times(&dual, count)
    }

    /// How the error of the values is spread over the cells, for `N` examples: the change of `u` there,
    /// times that of the dual solution. It also gives the error as a multiple of the change in the values.
    pub fn errors_by_cell<const N: usize>(
        &self,
        posed: &Posed,
        data: [Option<&[[f64; N]]>; 2],
    ) -> (Vec<f64>, f64) {
        let (pair, [fine, coarse]) = (&self.pair, [0, 1].map(|level| self.nodal(level, data)));
        let mut by_cell = vec![0.0; pair.mesh().cells.len()];
        for lane in 0..N {
            let [fine, coarse] =
                [&fine, &coarse].map(|u| Vec::from_iter(u.iter().map(|own| own[lane])));
            let change = pair.change(&fine, &coarse);
            let at_points = self.sampling[0].times::<1>(change.as_chunks().0, self.points);
            let gains =
                self.sampling[0].transposed_times(&at_points, change.len()).into_flattened();
            let products =
                pair.cell_norms(&change).into_iter().zip(pair.sensitivities(gains, None));
            by_cell.iter_mut().zip(products).for_each(|(sum, (own, dual))| *sum += own * dual);
        }
        let plain: f64 = by_cell.iter().sum();
        by_cell
            .iter_mut()
            .zip(pair.remainders(posed))
            .for_each(|(own, remainder)| *own *= remainder);
        let remainder =
            (MARGIN * by_cell.iter().sum::<f64>() / plain).max(pair.unresolved_remainder());
        (by_cell, remainder)
    }
}
