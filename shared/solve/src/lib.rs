//! From a problem and its data to `u`, with an estimated error.
//!
//! There are two engines. A [`Solver`](solver::Solver) has a model, and answers the paper's problem
//! by Green's formula with the learned `G`. An [`ElementSolver`](solver::ElementSolver) needs none, and
//! does all else by finite elements: flux conditions, totals, gradients, modes and time. Both run one
//! loop that solves, estimates and refines, and an [`executor`] says where the work runs.
//! [`fem`] is only there to compare with.

mod answer;
mod by_elements;
mod check_points;
mod drawn;
pub mod executor;
pub mod fem;
mod goal;
mod judgement;
mod modes;
pub mod operator;
mod refine;
pub mod solver;
mod time;

/// What a picture is made of.
pub mod field {
    pub use gfnet_elements::{Lattice, Space};
    pub use gfnet_quadrature::kernel::{Batch, Field, Group, Kernel, Projection, Resolution};

    pub use crate::drawn::{drawn, drawn_boundary_part};
}

/// A cache's contents. They are whole even if another thread panicked.
fn kept<T>(cache: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    cache.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
