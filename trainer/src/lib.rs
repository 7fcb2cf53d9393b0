//! The `gfnet` command. Nothing here is a stable interface; the library is `gfnet-shared`.

#[doc(hidden)]
pub mod builtin;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod failure;
#[doc(hidden)]
pub mod files;
mod gated;
#[doc(hidden)]
pub mod gaussian;
mod reproduce;
mod threads;
mod train;
