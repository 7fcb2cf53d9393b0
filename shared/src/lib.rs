//! Solves `-∇·(a∇u) + r u = f`, `u = g` on the wall, with a learned Green's function.

#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod export;
#[doc(hidden)]
pub mod fem;
#[doc(hidden)]
pub mod formula;
#[doc(hidden)]
pub mod geometry;
#[doc(hidden)]
pub mod input;
#[doc(hidden)]
pub mod network;
#[doc(hidden)]
pub mod plot;

pub use error::Error;
