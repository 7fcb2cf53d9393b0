//! From a model, `f` and `g` to `u`, with an estimated error.
//!
//! Green's formula gives `u(ξ) = ∫ f G - ∮ g a ∂G/∂n`, and [`quadrature`] has the rules for it. The
//! learned `G` is not exact, so defect correction mends the answer with the help of `u` as a whole
//! [`field`]. The [`solver`] decides how far to refine both, and an [`executor`] where the work
//! runs. [`fem`] is only there to compare with.

pub mod executor;
pub mod fem;
pub mod field;
pub mod quadrature;
pub mod solver;
