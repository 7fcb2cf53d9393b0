//! Domains and their meshes.
//!
//! Users' points are `[f64; 2]`. Inside, a point is a complex number in the domain's
//! [`Frame`], where the bounding box fits in `[-1, 1]²`, so that position and scale never matter.

mod check;
mod curve;
mod domain;
mod element;
mod frame;
mod mesh;
pub mod norm;
mod outline;
mod panel;
mod triangulate;

pub use curve::{Corner, Curve};
pub use domain::MAX_VERTICES;
pub use domain::{Domain, Place};
pub use element::{Element, REFERENCE, depth};
pub use frame::Frame;
pub use mesh::Mesh;
pub use outline::Outline;
pub use panel::{Panel, panels};
pub use triangulate::Triangulation;

/// A point of the frame.
pub type C = num_complex::Complex64;

/// Positive when `b` points to the left of `a`.
pub fn cross(a: C, b: C) -> f64 {
    a.re * b.im - a.im * b.re
}

pub fn dot(a: C, b: C) -> f64 {
    a.re * b.re + a.im * b.im
}

/// `|z|`. The frame rules out the overflow that makes `hypot` slow.
pub fn length(z: C) -> f64 {
    z.norm_sqr().sqrt()
}

/// The point of the segment from `a` to `b` nearest to `z`, as a fraction of the way.
#[inline]
pub fn along(a: C, b: C, z: C) -> f64 {
    (dot(z - a, b - a) / (b - a).norm_sqr()).clamp(0.0, 1.0)
}

#[inline]
pub fn segment_distance(a: C, b: C, z: C) -> f64 {
    length(z - a - (b - a) * along(a, b, z))
}
