//! The matrices from sampled `f` and `g` to a space's nodal values.

use super::{KernelBuilder, Sampled, Space, Strips, modes};
use crate::network::Cpu;
use crate::solver::Solver;

/// An outline too intricate for a kernel of this many values of `G` is drawn from point values alone.
const MAX_PAIRS: usize = 30_000_000;

/// A row for each node inside the domain. The source has a column for each mode of each cell, and
/// the boundary one for each node of each panel.
#[derive(Default)]
pub struct Kernel {
    pub source: Strips,
    pub boundary: Strips,
    /// The node of each row.
    pub(super) rows: Vec<usize>,
    pub(super) wall_nodes: Vec<usize>,
    pub(super) nodes: usize,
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
    pub(super) fn columns(&self) -> [usize; 2] {
        let order = self.grid.tensor.order();
        [self.grid.cells.len() * modes::count(order), self.grid.panels.len() * order]
    }

    pub(super) fn has_kernel(&self) -> bool {
        let sites = self.grid.nodes.len() + self.columns()[1];
        self.inner_nodes.len().saturating_mul(sites) <= MAX_PAIRS
    }
}
