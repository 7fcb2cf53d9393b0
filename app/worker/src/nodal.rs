//! The solution at the nodes of a grid.

use std::rc::Rc;
use std::sync::Arc;

use gfnet_base::Warning;
use gfnet_solve::field::{Field, Kernel};

use crate::grid::{Grid, Quality};

pub struct NodalSolution {
    pub grid: Rc<Grid>,
    pub field: Arc<Field>,
    /// The kernel that it began from, whose space may be coarser.
    pub kernel: Arc<Kernel>,
    /// About how far a value of it may be off, as a share of its peak.
    pub uncertainty: f64,
    pub warning: Option<Warning>,
    /// The milliseconds spent on the kernel, and on these data.
    pub cost: [f64; 2],
}

impl NodalSolution {
    pub fn peak(&self) -> f64 {
        self.field.parts.iter().flatten().fold(0.0, |peak, value| value.abs().max(peak))
    }

    /// A field of the kernel's space, at the points of this grid's display mesh.
    pub fn transferred(&self, quality: Quality, nodal: &[f64]) -> Vec<f32> {
        let (from, to) = (self.kernel.space(), &self.grid.space);
        if Arc::ptr_eq(from, to) {
            return self.grid.interpolate(quality, nodal);
        }
        let at_node = |&node: &[f64; 2]| from.value(nodal, node).unwrap_or(0.0);
        self.grid.interpolate(quality, &to.nodes().iter().map(at_node).collect::<Vec<_>>())
    }
}
