//! The matrices from sampled `f` and `g` to a space's nodal values.

use super::far::{Far, Ladder};
use super::modes;
use super::row::Row;
use super::strips::{HEIGHT, Strip, Strips};
use super::{Sampled, Space};
use crate::geometry::{C, length};
use crate::network::{Cpu, Evaluator};
use crate::quadrature::{Pole, Tensor};
use crate::solver::Solver;

/// An outline too intricate for a kernel of this many values of `G` is drawn from point values alone.
const MAX_PAIRS: usize = 30_000_000;
/// The highest order of the rules near a node. The data's last modes are small, and need no more.
const NEAR_ORDER: usize = 6;
/// A cell may leave out a hundredth of the network's own error, within these bounds.
const LEFT_OUT: [f64; 2] = [1e-7, 1e-5];

/// A row for each node inside the domain. The source has a column for each mode of each cell, and
/// the boundary one for each node of each panel.
#[derive(Default)]
pub struct Kernel {
    pub source: Strips,
    pub boundary: Strips,
    /// The node of each row.
    rows: Vec<usize>,
    wall_nodes: Vec<usize>,
    nodes: usize,
}

impl Kernel {
    /// Builds it in one go, on the CPU.
    pub fn new(solver: &Solver, space: &Space) -> Self {
        let mut builder = KernelBuilder::new(solver, space);
        while pollster::block_on(builder.step(solver, space, &Cpu)) < 1.0 {}
        builder.finish()
    }

    /// `u` at the nodes, on the CPU.
    pub fn solve(&self, sampled: &Sampled) -> Vec<f64> {
        let products = [self.source.product(&sampled.f), self.boundary.product(&sampled.g)];
        let (source, boundary) = self.fields(sampled, &products[0], &products[1]);
        source.iter().zip(boundary).map(|(source, boundary)| source + boundary).collect()
    }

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
        let order = self.grid.tensor.order();
        [self.grid.cells.len() * modes::count(order), self.grid.panels.len() * order]
    }

    pub(super) fn has_kernel(&self) -> bool {
        let sites = self.grid.nodes.len() + self.columns()[1];
        self.inner_nodes.len().saturating_mul(sites) <= MAX_PAIRS
    }
}

/// Builds a kernel a few rows at a time, so that a worker can answer edits in between.
pub struct KernelBuilder {
    kernel: Kernel,
    ladder: Ladder,
    /// Of the rules near a node.
    tensor: Tensor,
    /// The modes of `r/a`, and what they must be multiplied by.
    reaction: (Vec<f32>, f64),
}

impl KernelBuilder {
    pub fn new(solver: &Solver, space: &Space) -> Self {
        let mut rows = if space.has_kernel() { space.inner_nodes.clone() } else { Vec::new() };
        cluster(&mut rows, space.nodes());
        let [source, boundary] = space.columns().map(|columns| Strips::new(rows.len(), columns));
        let wall_nodes = space.wall_nodes.iter().map(|&(node, _)| node).collect();
        let (grid, r) = (&space.grid, &space.grid.sites.r);
        let peak = r.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        Self {
            kernel: Kernel { source, boundary, rows, wall_nodes, nodes: space.nodes().len() },
            ladder: Ladder::new(&solver.integrator.green, grid),
            tensor: Tensor::new(grid.tensor.order().min(NEAR_ORDER)),
            reaction: (space.modes.expand(r, peak), peak / grid.sites.a[0]),
        }
    }

    /// Returns the fraction done, which is exactly 1 at the end.
    pub async fn step(
        &mut self,
        solver: &Solver,
        space: &Space,
        evaluator: &impl Evaluator,
    ) -> f32 {
        let (green, model) = (&solver.integrator.green, solver.model());
        let (done, total) =
            (self.kernel.source.strips.len(), self.kernel.rows.len().div_ceil(HEIGHT));
        // A GPU needs many rows at once to be worth asking; the CPU is quickest with one in its cache.
        let together = (evaluator.batch() / space.grid.nodes.len()).max(1) * 2 - 1;
        let (mut rules, mut work) = (Vec::new(), Vec::new());
        for nodes in self.kernel.rows.chunks(HEIGHT).skip(done).take(together.div_ceil(4)) {
            let points: Vec<_> = nodes.iter().map(|&node| space.nodes()[node]).collect();
            let poles: Vec<_> =
                points.iter().map(|&p| Pole::new(green, space.frame.inward(p))).collect();
            for (row, (&point, &pole)) in points.iter().zip(&poles).enumerate() {
                work.push((model.block_at(point), rules.len(), row, pole));
            }
            let far = self.far(solver, space, &poles).await;
            let size = modes::count(space.grid.tensor.order());
            let kept = |(cell, &order)| cell * size..cell * size + modes::count(order);
            self.kernel
                .source
                .strips
                .push(Strip::zeros(far.orders.iter().enumerate().flat_map(kept)));
            self.kernel.boundary.strips.push(Strip::zeros(0..space.columns()[1]));
            rules.push(far);
        }
        work.sort_unstable_by_key(|item| item.0);
        for batch in work.chunk_by(|a, b| a.0 == b.0).flat_map(|run| run.chunks(together)) {
            let rows: Vec<_> = batch
                .iter()
                .map(|&(.., pole)| Row::new(green, space, &self.tensor, pole))
                .collect();
            let mut requests = Vec::new();
            for (&(_, strip, _, pole), row) in batch.iter().zip(&rows) {
                requests.extend(
                    [&rules[strip].sites, &row.sites, &row.wall.sites]
                        .map(|sites| (pole.at, sites)),
                );
            }
            let values = green.evaluate(evaluator, &model.blocks()[batch[0].0], &requests).await;
            for ((&(_, strip, place, _), row), values) in
                batch.iter().zip(&rows).zip(values.chunks(3))
            {
                let mut source = self.ladder.moments(&rules[strip].orders, &values[0]);
                row.mend(space, &values[1], &mut source);
                let (r, unit) = &self.reaction;
                let absorbed: f64 = source.iter().zip(r).map(|(&k, &r)| f64::from(k * r)).sum();
                let boundary = row.boundary(space, &values[2], absorbed * unit);
                self.kernel.source.strips[done + strip].set_row(place, &source);
                self.kernel.boundary.strips[done + strip].set_row(place, &boundary);
            }
        }
        if done + rules.len() == total { 1.0 } else { (done + rules.len()) as f32 / total as f32 }
    }

    /// The rules that serve a strip's sources on the cells away from them.
    async fn far(&self, solver: &Solver, space: &Space, poles: &[Pole]) -> Far {
        let mean = poles.iter().map(|pole| pole.at).sum::<C>() / poles.len() as f64;
        let central = |a: &C, b: &C| length(a - mean).total_cmp(&length(b - mean));
        let pilot = poles.iter().map(|pole| pole.at).min_by(central).unwrap_or(mean);
        let block = solver.block(space.frame.outward(pilot));
        let green =
            solver.integrator.green.evaluate(&Cpu, block, &[(pilot, &space.grid.sites)]).await;
        let tolerance = (0.01 * block.error).clamp(LEFT_OUT[0], LEFT_OUT[1]);
        self.ladder.choose(&space.grid, poles, pilot, &green[0], tolerance)
    }

    pub fn finish(self) -> Kernel {
        self.kernel
    }
}

/// Orders nodes so that each strip's lie close together, by halving across the longer side.
fn cluster(nodes: &mut [usize], points: &[[f64; 2]]) {
    if nodes.len() <= HEIGHT {
        return;
    }
    let [width, height] = [0, 1].map(|axis| {
        let along = nodes.iter().map(|&node| points[node][axis]);
        along.clone().fold(f64::MIN, f64::max) - along.fold(f64::MAX, f64::min)
    });
    let axis = usize::from(height > width);
    nodes.sort_by(|&a, &b| points[a][axis].total_cmp(&points[b][axis]));
    let (first, second) = nodes.split_at_mut((nodes.len() / 2).next_multiple_of(HEIGHT));
    cluster(first, points);
    cluster(second, points);
}
