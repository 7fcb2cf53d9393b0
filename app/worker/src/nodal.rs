//! The solution at the nodes of a grid.

use std::rc::Rc;
use std::sync::Arc;

use gfnet_base::Warning;
use gfnet_scene::engine::Painter;
use gfnet_solve::field::Field;
use gfnet_solve::solver::{Data, Function, Posed, UNKNOWN};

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

    /// The data of Green's formula. Where `f` holds `u`, and under a condition on the flux, `u` is read from
    /// the field.
    pub fn data(&self) -> Data<'static> {
        let (space, u) = (self.field.space.clone(), self.field.whole());
        let u = Arc::new(move |points: &[[f64; 2]]| space.nearest_values(&u, points));
        let mut data = self.posed.data.clone();
        if self.posed.given().is_none() {
            data.g = Function::Computed(u.clone());
        }
        if let Some(f) = data.f.formula().filter(|f| f.has(UNKNOWN)).cloned() {
            data.f = Function::Computed(Arc::new(move |points| {
                f.values_with(points, UNKNOWN, &u(points))
            }));
        }
        data
    }
}
