//! The steady answers of finite elements, and what their other studies share.

mod demands;
mod gradient;
mod homogeneous;
mod near;
mod picture;
mod solver;
mod steady;

pub use picture::Picture;
pub(crate) use picture::{PROMISE, inaccurate};
pub use solver::ElementSolver;
pub(crate) use solver::{Layout, around_a_source, refuse_absorbing, source_beside_u};
