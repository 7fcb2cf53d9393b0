//! The `gfnet` command. Nothing here is a stable interface; the library is `gfnet-shared`.

mod arguments;
#[doc(hidden)]
pub mod builtin;
mod cards;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
mod data;
pub mod failure;
#[doc(hidden)]
pub mod files;
mod problem;
mod reproduce;
mod terminal;
mod threads;
mod train;
