//! The engine of finite elements: all that needs no model.

mod evolve;
mod evolved;
mod gradient;
mod measured;
mod modes;
mod nonlinear;
mod picture;
mod solver;
mod steady;
mod studies;
mod transient;

pub use evolve::Watched;
pub use evolved::Evolved;
pub use modes::{MOST_MODES, Modes};
pub use picture::Picture;
pub(crate) use picture::{PROMISE, inaccurate};
pub use solver::ElementSolver;
pub(crate) use solver::Layout;
pub(crate) use steady::Judgement;
pub(crate) use studies::survey;
pub use transient::Timed;
