//! What the page shows: its state, its links, and the messages to its worker. No DOM is needed
//! here, so all of it is tested natively.

pub mod aside;
pub mod camera;
pub mod check;
pub mod conditions;
pub mod data;
pub mod design;
pub mod engine;
pub mod equation;
pub mod export;
pub mod gallery;
pub mod importing;
pub mod inputs;
pub mod ledger;
pub mod lessons;
pub mod link;
pub mod moving;
pub mod number;
pub mod physics;
pub mod precision;
pub mod protocol;
pub mod quantity;
pub mod scene;
pub mod shelf;
pub mod sound;
pub mod study;
pub mod training;
mod word;
pub mod zoom;

pub use word::Word;

/// A point in the user's coordinates.
pub type Point = [f64; 2];
