//! Points, and the maps that place a drawing's parts.

use gfnet_base::{Error, place, refuse};
use gfnet_geometry::{C, Edge, bounding_box};
pub use kurbo::Affine;

/// Beyond this, squares of coordinates would overflow.
const LARGEST: f64 = 1e100;

pub fn apply(map: Affine, z: C) -> C {
    let point = map * kurbo::Point::new(z.re, z.im);
    C::new(point.x, point.y)
}

/// A point for a message.
pub fn at(z: C) -> String {
    place([z.re, z.im])
}

/// The longer side of the box around some edges, after refusing numbers that describe nothing.
pub fn size<'a>(edges: impl Iterator<Item = &'a Edge> + Clone) -> Result<f64, Error> {
    let sound = |edge: &Edge| {
        edge.spans.iter().all(|span| span.is_sound())
            && edge.points().all(|z| z.l1_norm() < LARGEST)
    };
    if !edges.clone().all(sound) {
        refuse!(
            Domain,
            "it has a coordinate that is not finite or is over 1e100, or a weight that is not above 0"
        );
    }
    let [low, high] = bounding_box(edges.flat_map(Edge::points));
    match (high.re - low.re).max(high.im - low.im) {
        size if size > LARGEST.recip() => Ok(size),
        _ => refuse!(Domain, "it holds no outline: no line or curve of any length was found"),
    }
}
