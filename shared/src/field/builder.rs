//! Builds a kernel a strip at a time, so that a worker can answer edits in between.

use super::far::{Far, Ladder};
use super::row::Row;
use super::strips::{HEIGHT, Strip, Strips};
use super::{Kernel, Space, modes};
use crate::geometry::{C, length};
use crate::network::{Cpu, Evaluator};
use crate::quadrature::{Pole, Tensor};
use crate::solver::Solver;

/// The highest order of the rules near a node. The data's last modes are small, and need no more.
const NEAR_ORDER: usize = 6;
/// A cell may leave out a hundredth of the network's own error, within these bounds.
const LEFT_OUT: [f64; 2] = [1e-7, 1e-5];

/// A row that is yet to be filled.
struct Slot<'a> {
    /// Its index in the kernel.
    index: usize,
    block: usize,
    pole: Pole,
    far: &'a Far,
}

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
        // A GPU needs many rows at once to be worth asking; the CPU is quickest with one in its cache.
        let together = (2 * evaluator.batch() / space.grid.nodes.len()).max(1);
        let (first, total) = (HEIGHT * self.kernel.source.strips.len(), self.kernel.rows.len());
        let end = total.min(first + (4 * together).next_multiple_of(HEIGHT));
        let points: Vec<_> = (first..end).map(|row| space.nodes()[self.kernel.rows[row]]).collect();
        let pole = |&point| Pole::new(&solver.integrator.green, space.frame.inward(point));
        let poles: Vec<_> = points.iter().map(pole).collect();

        let mut rules = Vec::new();
        for poles in poles.chunks(HEIGHT) {
            let far = self.far(solver, space, poles).await;
            let size = modes::count(space.grid.tensor.order());
            let kept = |(cell, &order)| cell * size..cell * size + modes::count(order);
            let Kernel { source, boundary, .. } = &mut self.kernel;
            source.strips.push(Strip::zeros(far.orders.iter().enumerate().flat_map(kept)));
            boundary.strips.push(Strip::zeros(0..space.columns()[1]));
            rules.push(far);
        }
        let slot = |k: usize| Slot {
            index: first + k,
            block: solver.model().block_at(points[k]),
            pole: poles[k],
            far: &rules[k / HEIGHT],
        };
        let mut slots: Vec<_> = (0..points.len()).map(slot).collect();
        slots.sort_unstable_by_key(|slot| slot.block);
        for slots in slots.chunk_by(|a, b| a.block == b.block).flat_map(|run| run.chunks(together))
        {
            self.fill(solver, space, evaluator, slots).await;
        }
        if end == total { 1.0 } else { end as f32 / total as f32 }
    }

    /// Computes some rows of one block, through one call of the evaluator.
    async fn fill(
        &mut self,
        solver: &Solver,
        space: &Space,
        evaluator: &impl Evaluator,
        slots: &[Slot<'_>],
    ) {
        let (green, block) = (&solver.integrator.green, &solver.model().blocks()[slots[0].block]);
        let row = |slot: &Slot| Row::new(green, space, &self.tensor, slot.pole);
        let rows: Vec<_> = slots.iter().map(row).collect();
        let mut requests = Vec::new();
        for (Slot { pole, far, .. }, row) in slots.iter().zip(&rows) {
            requests
                .extend([&far.sites, &row.sites, &row.wall.sites].map(|sites| (pole.at, sites)));
        }
        let values = green.evaluate(evaluator, block, &requests).await;
        for ((slot, row), values) in slots.iter().zip(&rows).zip(values.chunks(3)) {
            let mut source = self.ladder.moments(&slot.far.orders, &values[0]);
            row.mend(space, &values[1], &mut source);
            let (r, unit) = &self.reaction;
            let absorbed: f64 = source.iter().zip(r).map(|(&k, &r)| f64::from(k * r)).sum();
            let boundary = row.boundary(space, &values[2], absorbed * unit);
            let (strip, place) = (slot.index / HEIGHT, slot.index % HEIGHT);
            self.kernel.source.strips[strip].set_row(place, &source);
            self.kernel.boundary.strips[strip].set_row(place, &boundary);
        }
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
