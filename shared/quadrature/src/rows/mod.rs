//! A point's value by Green's formula, corrected against a coarse field from elements.
//!
//! Let `uₕ` be that field, and `W = -a ∂G/∂n`. For the learned `G`, with `L G = δ + R`,
//!
//! ```text
//! u(ξ) ≈ ∫ f G + ∮ g W - ∫ R uₕ
//! ```
//!
//! and the error is `∫ R (uₕ - u)`: the product of the network's error and the field's. This is
//! Babuška and Miller's extraction of point values (*Int. J. Numer. Meth. Eng.* 20, 1984), with a
//! learned extraction function.
//!
//! `R` itself is never formed. Green's second identity on each cell turns its integral against a
//! polynomial `ψ` into one of `G`:
//!
//! ```text
//! -∫ R ψ = ψ(ξ) - Σ cells (∫ G Lψ + ∮ G a ∂ψ/∂n) - ∮ W ψ
//! ```
//!
//! So the network is asked only for values, at the same nodes as for `∫ f G`. The errors of the rule
//! then meet only `f - L uₕ`, which is small, and a rule of low order serves. One adjoint solve turns
//! the correction into weights on `f` and `g`, and any data then costs one product.

mod folding;
mod operator;
mod product;
mod sites;
mod weights;

pub use product::{Corrected, Rows, Sampled, Weights};
pub use sites::Sites;

/// So many points are worked on side by side, in the lanes of a vector.
pub const BATCH: usize = 8;
