//! What runs on the device.
//!
//! A cube of [`LANES`] units takes a *tile* of samples, and each unit a *quad*: the four parts of one
//! jet, or the values of four samples. Shapes come from a table, the *plan*, so each kernel is
//! compiled once for all networks. What a unit keeps between layers is on the *tape*, where the
//! units of a cube lie side by side in each *slot*.

mod activation;
pub(crate) mod network;
pub(crate) mod sums;

use cubecl::prelude::*;

pub(crate) const LANES: usize = 64;

pub(crate) type Quad = Vector<f32, Const<4>>;

#[cube]
fn quad(a: f32, b: f32, c: f32, d: f32) -> Quad {
    let mut quad = Quad::new(a);
    quad.insert(1usize, b);
    quad.insert(2usize, c);
    quad.insert(3usize, d);
    quad
}

#[cube]
fn total(quad: Quad) -> f32 {
    (quad.extract(0usize) + quad.extract(1usize)) + (quad.extract(2usize) + quad.extract(3usize))
}
