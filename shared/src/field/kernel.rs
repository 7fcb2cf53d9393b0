//! The matrices from sampled `f` and `g` to a space's nodal values.

use super::{Sampled, Space};
use crate::geometry::C;
use crate::green::Sites;
use crate::network::{Evaluator, Matrix};
use crate::numeric::gauss::MOST;
use crate::quadrature::{Node, Pole, WallRule};
use crate::solver::Solver;

/// An outline too intricate for a kernel of this size is drawn from point values alone.
const MAX_ENTRIES: usize = 30_000_000;

/// A row for each node inside the domain.
#[derive(Default)]
pub struct Kernel {
    pub source: Matrix,
    pub boundary: Matrix,
    /// The node of each row.
    rows: Vec<usize>,
    wall_nodes: Vec<usize>,
    nodes: usize,
}

impl Kernel {
    /// The source part and the boundary part of `u` at the nodes, from `source·f` and `boundary·g`.
    pub fn fields(
        &self,
        sampled: &Sampled,
        source_product: &[f32],
        boundary_product: &[f32],
    ) -> (Vec<f64>, Vec<f64>) {
        let [source, mut boundary] =
            [(source_product, sampled.scales[0]), (boundary_product, sampled.scales[1])].map(
                |(product, scale)| {
                    let mut field = vec![0.0; self.nodes];
                    self.rows
                        .iter()
                        .zip(product)
                        .for_each(|(&node, &value)| field[node] = f64::from(value) * scale);
                    field
                },
            );
        self.wall_nodes.iter().zip(&sampled.on_wall).for_each(|(&node, &g)| boundary[node] = g);
        (source, boundary)
    }
}

impl Space {
    fn columns(&self) -> [usize; 2] {
        [self.grid.nodes.len(), self.grid.panels.len() * self.grid.tensor.order()]
    }

    pub(super) fn has_kernel(&self) -> bool {
        self.inner_nodes.len().saturating_mul(self.columns().iter().sum()) <= MAX_ENTRIES
    }
}

/// Builds a kernel a few rows at a time, so that a worker can answer edits in between.
pub struct KernelBuilder {
    kernel: Kernel,
    /// The block of each row, in rising order.
    blocks: Vec<usize>,
    done: usize,
}

impl KernelBuilder {
    pub fn new(solver: &Solver, space: &Space) -> Self {
        let inner = space.inner_nodes.iter().filter(|_| space.has_kernel());
        let mut order: Vec<_> =
            inner.map(|&node| (solver.model().block_at(space.nodes()[node]), node)).collect();
        order.sort_unstable();
        let (blocks, rows): (Vec<_>, Vec<_>) = order.into_iter().unzip();
        let [source, boundary] = space.columns().map(|columns| Matrix::zeros(rows.len(), columns));
        let wall_nodes = space.wall_nodes.iter().map(|&(node, _)| node).collect();
        Self {
            kernel: Kernel { source, boundary, rows, wall_nodes, nodes: space.nodes().len() },
            blocks,
            done: 0,
        }
    }

    /// Returns the fraction done, which is exactly 1 at the end.
    pub async fn step(
        &mut self,
        solver: &Solver,
        space: &Space,
        evaluator: &impl Evaluator,
    ) -> f32 {
        let Some(&block) = self.blocks.get(self.done) else { return 1.0 };
        let most = (evaluator.batch().max(30_000) / (space.grid.nodes.len() + 1000)).max(1);
        let count =
            self.blocks[self.done..].iter().take(most).take_while(|&&other| other == block).count();
        let green = &solver.integrator.green;
        let nodes = &self.kernel.rows[self.done..][..count];
        let rows: Vec<_> = nodes
            .iter()
            .map(|&node| Row::new(solver, space, space.frame.inward(space.nodes()[node])))
            .collect();
        // The CPU is quickest with one row in its cache.
        for rows in rows.chunks(if evaluator.batch() > 1 { count } else { 1 }) {
            let requests = rows.iter().flat_map(|row| {
                [&space.grid.sites, &row.sites, &row.wall.sites].map(|sites| (row.xi, sites))
            });
            let values = green
                .evaluate(evaluator, &solver.model().blocks()[block], &requests.collect::<Vec<_>>())
                .await;
            for (row, values) in rows.iter().zip(values.chunks(3)) {
                row.write(
                    space,
                    values,
                    self.kernel.source.row_mut(self.done),
                    self.kernel.boundary.row_mut(self.done),
                );
                self.done += 1;
            }
        }
        self.done as f32 / self.blocks.len() as f32
    }

    pub fn finish(self) -> Kernel {
        self.kernel
    }
}

/// The quadrature of one node. Near it, the data comes by interpolation from the kernel's columns.
struct Row {
    xi: C,
    /// Each near cell, and where its nodes lie in `near`.
    near_cells: Vec<(usize, std::ops::Range<usize>)>,
    near: Vec<Node>,
    sites: Sites,
    wall: WallRule,
}

impl Row {
    fn new(solver: &Solver, space: &Space, xi: C) -> Self {
        let (green, grid) = (&solver.integrator.green, &space.grid);
        let pole = Pole::new(green, xi);
        let (mut near_cells, mut near) = (Vec::new(), Vec::new());
        for (index, cell) in
            grid.cells.iter().enumerate().filter(|(_, cell)| !cell.is_far(pole, 0.15))
        {
            let start = near.len();
            cell.near_nodes(&grid.elements, &grid.tensor, pole, &mut near);
            near_cells.push((index, start..near.len()));
        }
        let sites = green.sites(&near.iter().map(|node| node.z).collect::<Vec<_>>());
        Self {
            xi,
            near_cells,
            near,
            sites,
            wall: WallRule::new(green, &grid.panels, pole, grid.tensor.order().min(6), 0.01),
        }
    }

    fn write(&self, space: &Space, values: &[Vec<f64>], source: &mut [f32], boundary: &mut [f32]) {
        let (grid, order) = (&space.grid, space.grid.tensor.order());
        let mut weights: Vec<f64> =
            values[0].iter().zip(&grid.nodes).map(|(green, node)| green * node.weight).collect();
        for (cell, range) in &self.near_cells {
            let own = &mut weights[grid.range(*cell)];
            own.fill(0.0);
            range.clone().for_each(|s| {
                grid.tensor.spread(self.near[s].q, values[1][s] * self.near[s].weight, own)
            });
        }
        // Subnormal numbers would slow the product many times over.
        let rounded = |weight: f64| if weight.abs() < 1e-20 { 0.0 } else { weight as f32 };
        source
            .iter_mut()
            .zip(&weights)
            .for_each(|(entry, weight)| *entry = rounded(weight * grid.sites.a[0]));

        let absorbed = weights.iter().zip(&grid.sites.r).map(|(weight, r)| weight * r).sum();
        let weights = self.wall.weights(&values[2], absorbed);
        let (mut sums, mut basis) = (vec![0.0; boundary.len()], [0.0; MOST]);
        for (node, weight) in self.wall.nodes.iter().zip(weights) {
            let [from, to] = grid.panels[node.panel].span;
            grid.tensor.gauss.lagrange((node.t - from) / (to - from), &mut basis[..order]);
            sums[node.panel * order..][..order]
                .iter_mut()
                .zip(basis)
                .for_each(|(sum, basis)| *sum += weight * basis);
        }
        boundary.iter_mut().zip(sums).for_each(|(entry, sum)| *entry = rounded(sum));
    }
}
