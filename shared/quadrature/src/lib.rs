//! Green's formula with the learned `G`: `u(ξ) = ∫ f G - ∮ g a ∂G/∂n`.
//!
//! The network's `G` is not exact. It has `L G = δ + R`, and the formula then lacks `-∫ R u`. A coarse
//! field from finite elements supplies the `u` of that term, so the errors of the two multiply.
//!
//! A point's corrected [`rows`] give its value for any `f` and `g`. The [`kernel`] does the same for
//! all the nodes of a picture. The formula with the network alone is in [`uncorrected`].

pub mod kernel;
pub mod rows;
mod rules;
mod single;
pub mod uncorrected;
mod value;

pub use single::TOO_NEAR;
pub use value::Value;
