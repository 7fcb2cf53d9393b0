//! The least and the greatest value of a field, wherever between its nodes they lie.

use gfnet_geometry::{C, depth};

use crate::reference::lagrange;
use crate::size::range;
use crate::space::Space;

/// A polynomial may rise between its nodes, so the cells with the highest nodes are all searched: so many.
const CANDIDATES: usize = 12;
/// The search within a cell ends at steps of this length in its reference triangle.
const FINEST: f64 = 1e-6;
/// Along the three sides, so that the search can follow one.
const WAYS: [C; 3] = [C::ONE, C::I, C::new(1.0, -1.0)];

/// A value of `u`, with its estimated error and its place. It is infinite at a point source.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Extreme {
    pub value: f64,
    pub error: f64,
    pub at: [f64; 2],
}

impl Space {
    /// Where a field is least, and where it is greatest.
    pub fn extreme_points(&self, nodal: &[f64]) -> [[f64; 2]; 2] {
        self.extremes(nodal, |_| true).map(|(cell, q)| self.point(&self.cells[cell], q))
    }

    /// The cell, and the point within it, of the least and of the greatest value on the cells that `count`.
    pub fn extremes(&self, nodal: &[f64], counts: impl Fn(usize) -> bool) -> [(usize, C); 2] {
        let ranges = Vec::from_iter(
            (0..self.cells.len())
                .filter(|&cell| counts(cell))
                .map(|cell| (cell, range(self.local(nodal, cell)))),
        );
        [(0, -1.0), (1, 1.0)].map(|(end, sign): (usize, f64)| {
            let mut order = ranges.clone();
            order.sort_by(|a, b| (sign * b.1[end]).total_cmp(&(sign * a.1[end])));
            let climb = |&(cell, _): &(usize, _)| {
                let nodes = self
                    .local(nodal, cell)
                    .map(|u| sign * u)
                    .zip(lagrange::nodes(self.degrees[cell]));
                let (mut best, mut q) =
                    nodes.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
                let mut step = 0.5 / self.degrees[cell] as f64;
                while step > FINEST {
                    let near = WAYS
                        .iter()
                        .flat_map(|way| [q + way * step, q - way * step])
                        .filter(|&q| depth(q) > -FINEST / 10.0);
                    let mut values = near.map(|q| (sign * self.interpolant(nodal, cell, q), q));
                    match values.find(|value| value.0 > best + 1e-13 * best.abs()) {
                        Some(better) => (best, q) = better,
                        None => step /= 2.0,
                    }
                }
                (best, cell, q)
            };
            let best = order.iter().take(CANDIDATES).map(climb).max_by(|a, b| a.0.total_cmp(&b.0));
            best.map_or((0, C::ZERO), |(_, cell, q)| (cell, q))
        })
    }
}
