//! The solution at the nodes of a grid.

use std::rc::Rc;
use std::sync::Arc;

use gfnet_base::Warning;
use gfnet_scene::engine::Painter;
use gfnet_solve::field::Field;
use gfnet_solve::solver::{Computed, Data, Function, Posed};

use crate::grid::Grid;

/// About how far a value may be off, as a fraction of the peak: in a finished picture, in a draft, and
/// where the data is too fine for the grid.
pub const FINISHED: f64 = 1e-3;
pub const DRAFT: f64 = 1e-2;
pub const UNRESOLVED: f64 = 0.1;

#[derive(Clone)]
pub struct NodalSolution {
    pub grid: Rc<Grid>,
    pub field: Arc<Field>,
    /// What it solves. A kernel's field leaves out the point sources.
    pub posed: Posed<'static>,
    pub painter: Painter,
    /// About how far a value of it may be off, as a fraction of its peak.
    pub uncertainty: f64,
    pub warnings: Vec<Warning>,
    /// The milliseconds spent on the kernel, and on these data.
    pub cost: [f64; 2],
}

impl NodalSolution {
    pub fn peak(&self) -> f64 {
        self.field.parts.iter().flatten().fold(0.0, |peak, value| value.abs().max(peak))
    }

    /// The data of Green's formula. Under a condition on the flux, `g` is read from the field.
    pub fn data(&self) -> Data<'static> {
        self.posed.given().cloned().unwrap_or_else(|| {
            let (space, u) = (self.field.space.clone(), self.field.whole());
            let values = Box::new(move |points: &[[f64; 2]]| space.nearest_values(&u, points));
            let g = Function::Computed(Arc::new(Computed { values, uncertainty: 0.0, mean: 0.0 }));
            Data { f: self.posed.data.f.clone(), g }
        })
    }
}
