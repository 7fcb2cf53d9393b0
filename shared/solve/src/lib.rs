//! From a model, `f` and `g` to `u`, with an estimated error.
//!
//! Green's formula gives `u(ξ) = ∫ f G - ∮ g a ∂G/∂n`, and [`quadrature`] has the rules for it. The
//! learned `G` is not exact, so defect correction mends the answer with the help of `u` as a whole
//! [`field`]. The [`solver`] decides how far to refine both, and an [`executor`] where the work
//! runs. Where a flux is given and not `u`, the boundary values are found first, by Ritz's method.
//! Modes, time and sources that hold `u` come from the same map of `f` to `u`.
//! [`fem`] is only there to compare with.

mod conditions;
pub mod executor;
pub mod fem;
pub mod field;
pub mod quadrature;
mod ritz;
pub mod solver;
mod study;

/// A cache's contents. They are whole even if another thread panicked.
fn kept<T>(cache: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    cache.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
