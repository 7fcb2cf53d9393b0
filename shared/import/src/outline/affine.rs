//! Points, and the maps that place a drawing's parts.

use gfnet_base::{Error, place, refuse};
use gfnet_geometry::{Bezier, C, Edge, bounding_box};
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

/// The box around the curves themselves, which may be less than that of their control points.
pub fn extent<'a>(spans: impl Iterator<Item = &'a Bezier>) -> [C; 2] {
    /// A span is searched in so many parts, each of which turns back along an axis once at most.
    const PARTS: u32 = 8;
    /// A coordinate is flat at its extreme, so this many halvings find it to rounding.
    const HALVINGS: usize = 24;
    let mut points = Vec::new();
    for span in spans {
        points.extend(span.ends());
        for k in (0..2 * PARTS).filter(|_| !span.is_straight()) {
            let rises = |t: f64| (span.at(t).1 * if k < PARTS { C::ONE } else { C::I }).re > 0.0;
            let [mut low, mut high] =
                [0, 1].map(|end| f64::from(k % PARTS + end) / f64::from(PARTS));
            let at_first = rises(low);
            if at_first != rises(high) {
                for _ in 0..HALVINGS {
                    let middle = low.midpoint(high);
                    *(if rises(middle) == at_first { &mut low } else { &mut high }) = middle;
                }
                points.push(span.point(low));
            }
        }
    }
    bounding_box(points.into_iter())
}
