//! The operator by the learned `G`: each point's corrected row, integrated against the grid's B-splines.

use gfnet_elements::conditions::Posed;
use gfnet_elements::dense::{add_times, combine, dot};
use gfnet_elements::{Polynomials, SplineRules, Tiled, size::peak};
use gfnet_quadrature::rows::{Rows, Sites};

use super::factored::boundary_samples;

/// Each pair of matrices has a row for each point: of its value, and then of the change in that from the
/// coarse degree to the fine one.
pub(super) struct Learned {
    pub sites: Sites,
    /// On the spline of `f`.
    source: [Tiled; 2],
    /// From the spline of `g` to samples on the boundary, and the weights on the data that those make.
    samples: Tiled,
    boundary: [Tiled; 2],
    points: usize,
    /// Two measures of each cell's part in the error: the size of the change in the rows there, and that
    /// of the change in the correction.
    pub by_cell: [Vec<f64>; 2],
}

fn dense<'a>(rows: impl ExactSizeIterator<Item = &'a [f64]>, columns: usize) -> Tiled {
    let (mut matrix, [all_rows, columns]) =
        (Tiled::default(), [rows.len(), columns].map(|n| Vec::from_iter(0..n as u32)));
    matrix.push(&all_rows, &columns, rows.flatten().copied());
    matrix
}

impl Learned {
    /// The grid has `count` samples.
    pub fn new(
        sites: Sites,
        rows: &[Rows],
        (rules, count): (SplineRules, usize),
        posed: &Posed,
    ) -> Self {
        let (rule, weights) =
            (sites.rule(), Vec::from_iter(rows.iter().flat_map(|own| sites.weights_of(own))));
        let (order, size) = (rule.order(), rule.order().pow(2));
        let values = |q, values: &mut [f64]| rule.duffy.spread(q, 1.0, values);
        let mut source = vec![[vec![0.0; count], vec![0.0; count]]; weights.len()];
        // The rows take `f` times the square of the frame's scale, which the moments have in them.
        let (mut changes, unit) = (Vec::new(), peak(weights[0].source[0].iter().copied()));
        // A row's weights over the rule's are the nodal values of a polynomial that stands for `G`.
        rules.on_cells(
            &rule.mesh,
            &Polynomials { degree: order, count: size, values: &values },
            |cell, columns, moments| {
                let (nodes, mut square) = (cell * size..(cell + 1) * size, 0.0);
                for (sums, weights) in source.iter_mut().zip(&weights) {
                    for (level, (sums, row)) in sums.iter_mut().zip(&weights.source).enumerate() {
                        let nodal = Vec::from_iter(
                            nodes.clone().map(|node| row[node] / rule.weights[node] / unit),
                        );
                        let mut integrals = vec![0.0; columns.len()];
                        combine(&mut integrals, moments, &nodal);
                        columns
                            .iter()
                            .zip(&integrals)
                            .for_each(|(&k, own)| sums[k as usize] += unit * own);
                        square += if level == 1 { dot(&integrals, &integrals) } else { 0.0 };
                    }
                }
                changes.push(square.sqrt());
            },
        );
        let mut sensitivities = vec![0.0; changes.len()];
        rows.iter().for_each(|own| add_times(&mut sensitivities, 1.0, &own.squared_sensitivities));
        let width = weights[0].boundary[0].len();
        Self {
            source: [0, 1].map(|level| dense(source.iter().map(|own| &own[level][..]), count)),
            samples: boundary_samples(&sites.pair, rules, posed),
            boundary: [0, 1]
                .map(|level| dense(weights.iter().map(|own| &own.boundary[level][..]), width)),
            points: weights.len(),
            by_cell: [changes, sensitivities.into_iter().map(|own| own.max(0.0).sqrt()).collect()],
            sites,
        }
    }

    /// The values (0) or their changes (1), from the coefficients of the splines.
    pub fn product<const N: usize>(
        &self,
        row: usize,
        [f, g]: [Option<&[[f64; N]]>; 2],
    ) -> Vec<[f64; N]> {
        let mut sums = f.map_or_else(
            || vec![[0.0; N]; self.points],
            |f| self.source[row].times(f, self.points),
        );
        if let Some(g) = g {
            let data = self
                .sites
                .boundary_data(self.samples.times(g, self.sites.rule().boundary_nodes.len()));
            add_times(
                sums.as_flattened_mut(),
                1.0,
                self.boundary[row].times(&data, self.points).as_flattened(),
            );
        }
        sums
    }

    /// From weights on the values to weights on so many coefficients of `f`.
    pub fn adjoint<const N: usize>(&self, weights: &[[f64; N]], count: usize) -> Vec<[f64; N]> {
        self.source[0].transposed_times(weights, count)
    }
}
