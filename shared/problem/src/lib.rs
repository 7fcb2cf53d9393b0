//! An equation on a domain. [`Problem`] checks its [`Physics`], finds the [`Border`]s that a mesh must follow,
//! and tells whether its Green's function can be learned. [`input`] reads problem files from their bytes.

mod borders;
mod checks;
mod coefficient;
pub mod condition;
pub mod input;
mod levels;
mod physics;
mod problem;

pub use borders::{Border, TOUCHING};
pub use physics::{Conductivity, Figure, Material, Medium, Physics, UNKNOWN, conduct};
pub use problem::Problem;
