//! GF-Net's block network as a [burn](https://burn.dev) module, for training schemes of your own.
//!
//! A [`BlockNetwork`] converts to and from the [`Network`](gfnet_shared::Network) of a model's block, and
//! is saved and loaded by any of burn's stores. burn's automatic differentiation is of first order, so the
//! derivatives that an equation needs are carried forward through the layers as a [`Jet`] of tensors.
//! burn then differentiates the loss in the weights.
//!
//! `examples/own_network.rs` trains one, and writes a model.

#![deny(missing_docs)]

mod jet;
mod network;

pub use burn;
pub use jet::Jet;
pub use network::BlockNetwork;
