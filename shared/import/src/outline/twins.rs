//! Loops that were drawn twice, exactly or a hair apart.

use gfnet_geometry::{Bezier, C, Edge, Path};

use super::affine::extent;

pub const DOUBLED: &str = "a doubled line is taken once";
/// Loops within this share of the drawing's size are the same. The polygon on which G is learned
/// strays as far.
const HAIR: f64 = 5e-5;
/// So many spans of one loop are tried against the other.
const TRIALS: usize = 7;
/// A loop is compared with no more than so many others, which bounds the work on a heap of them.
const NEIGHBOURS: usize = 16;

/// The pairs of loops that are alike, each with its lesser index first.
pub fn twins(loops: &[&Path], size: f64) -> Vec<[usize; 2]> {
    let hair = HAIR * size;
    let boxes = Vec::from_iter(loops.iter().map(|path| extent(path.spans())));
    // The weights are unrelated, so that the boxes of a regular pattern differ in their keys.
    let key = |k: usize| {
        let [low, high] = boxes[k];
        0.37 * low.re + 0.29 * low.im + 0.23 * high.re + 0.11 * high.im
    };
    let mut order = Vec::from_iter(0..loops.len());
    order.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
    let mut pairs = Vec::new();
    for (rank, &a) in order.iter().enumerate() {
        let near =
            order[rank + 1..].iter().take(NEIGHBOURS).take_while(|&&b| key(b) - key(a) <= hair);
        let is_alike = |&&b: &&usize| {
            (0..2).all(|end| (boxes[a][end] - boxes[b][end]).norm() <= hair)
                && follows(loops[a].spans(), loops[b], size)
                && follows(loops[b].spans(), loops[a], size)
                && (loops[a].area().abs() - loops[b].area().abs()).abs() <= 4.0 * hair * size
        };
        pairs.extend(near.filter(is_alike).map(|&b| [a.min(b), a.max(b)]));
    }
    pairs.sort();
    pairs
}

/// Whether some spans run along a loop, in a drawing of this size.
pub fn follows<'a>(
    spans: impl Iterator<Item = &'a Bezier> + Clone,
    other: &Path,
    size: f64,
) -> bool {
    let is_near = |z: C| {
        let mut feet = other
            .spans()
            .flat_map(|span| [0.25, 0.75].map(|guess| span.point(span.nearest(z, guess))));
        feet.any(|foot| (foot - z).norm() <= HAIR * size)
    };
    let step = spans.clone().count().div_ceil(TRIALS).max(1);
    spans.step_by(step).all(|span| [0.0, 0.437, 1.0].iter().all(|&t| is_near(span.point(t))))
}

/// Gives the edges that are kept the names that all of their twin has.
pub fn share_names(dropped: &[Edge], kept: &mut [Edge]) {
    let names = dropped.iter().take(1).flat_map(|edge| &edge.names);
    for name in names.filter(|name| dropped.iter().all(|edge| edge.names.contains(name))) {
        let unnamed = kept.iter_mut().filter(|edge| !edge.names.contains(name));
        unnamed.for_each(|edge| edge.names.push(name.clone()));
    }
}
