//! The solution operator: the linear map from samples of `f` and `g` on a grid to `u` at some points.
//!
//! It is prepared once, on a mesh that serves some examples of the data, or else random fields. After that
//! it never changes, so that it is linear to rounding and its adjoint is exact. The samples stand for
//! their bicubic spline, whose B-splines are integrated against the mesh's polynomials beforehand.

mod batch;
mod factored;
mod learned;
mod map;
mod noise;
mod prepare;
mod task;
mod verdict;

pub use batch::{Fields, GROUP, Operator};
pub use prepare::Request;
