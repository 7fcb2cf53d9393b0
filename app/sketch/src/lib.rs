//! Domains that are drawn in the page. A [`Drawing`] is closed outlines, which need not bound a
//! region; the [`Editor`] changes one by gestures; and [`problem`] checks it, for the trainer. No
//! DOM is needed here, so all of it is tested natively.

pub mod brush;
pub mod case;
mod conic;
pub mod data;
mod drawing;
mod editor;
pub mod files;
mod freehand;
pub mod problem;
mod shape;
pub mod substances;
mod text;

pub use drawing::{Drawing, Vertex};
pub use editor::{Editor, Selection, Spot, Tool};
pub use shape::{Shape, ShapeKind};
