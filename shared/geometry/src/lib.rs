//! Domains and their meshes.
//!
//! Users' points are `[f64; 2]`. Inside, a point is a complex number in the domain's
//! [`Frame`], where the bounding box fits in `[-1, 1]²`, so that position and scale never matter.

mod advice;
mod bands;
mod bezier;
mod check;

mod curve;
mod domain;
pub mod drawing;
mod element;
mod flatten;
mod frame;
pub mod gauss;
mod mesh;
pub mod norm;
mod outline;
mod panel;
pub mod parts;
mod path;
mod plane;
mod simplify;
mod slits;
pub mod spline;
mod tracing;
mod triangulate;
mod vertices;

pub use curve::{Corner, Curve};
pub use domain::MAX_VERTICES;
pub use domain::{Domain, Place};
pub use element::{Bulge, Element, REFERENCE, depth};
pub use frame::Frame;
pub use mesh::Mesh;
pub use outline::Outline;
pub use panel::{Panel, Station, Stretch, panels};
pub use triangulate::{Triangulation, widest_first};

pub use advice::SLIT;
pub use bezier::{Bezier, MAX_DEGREE};
pub use path::{Edge, Path, bounding_box};
pub use plane::{C, along, cross, dot, length, segment_distance};
pub use simplify::simplify;
pub use tracing::Curves;
pub use vertices::Vertices;
