//! From the trail of a pointer to an outline that is smooth but for its corners.

use gfnet_geometry::{Bezier, C, Edge, Path, cross, simplify};
use gfnet_scene::number::snap;

/// The trail is taken at steps of this many pixels, and then smoothed so many times.
const STEP: f64 = 3.0;
const SMOOTHINGS: usize = 3;
/// A longer trail takes longer steps, since finding its crossings is quadratic.
const MOST_STEPS: f64 = 1000.0;
/// The outline keeps within about this many pixels of the trail: a hand is no steadier.
const SLACK: f64 = 2.5;
/// A turn of more radians than this was meant for a corner.
const CORNER: f64 = 1.1;
/// A trail around fewer square pixels was a slip.
const LEAST_AREA: f64 = 150.0;

/// `pixel` is the size of one, in the trail's units.
pub fn outline(trail: &[C], pixel: f64) -> Option<Path> {
    let mut points = untangled(even_steps(trail, STEP * pixel));
    for _ in 0..SMOOTHINGS {
        points = around(&points).map(|[a, b, c]| (a + 2.0 * b + c) / 4.0).collect();
    }
    if area(&points) < LEAST_AREA * pixel * pixel {
        return None;
    }
    let rounded = |z: C| C::new(snap(z.re, 5.0 * pixel), snap(z.im, 5.0 * pixel));
    let simpler = simplify(&Path::polygon(&points), SLACK * pixel);
    let vertices = untangled(simpler.0.iter().map(|edge| rounded(edge.ends()[0])).collect());
    // The directions in which it arrives at each vertex and leaves it.
    let tangents = |[a, b, c]: [C; 3]| {
        let [before, after] = [b - a, c - b].map(|chord| chord / chord.norm());
        // Each chord counts for more the shorter it is, as for the circle through all three.
        let mean = before * (c - b).norm() + after * (b - a).norm();
        if (after / before).arg().abs() > CORNER {
            [before, after]
        } else {
            [mean / mean.norm(); 2]
        }
    };
    let tangents: Vec<_> = around(&vertices).map(tangents).collect();
    let edge = |k: usize| {
        let next = (k + 1) % vertices.len();
        let (from, to) = (vertices[k], vertices[next]);
        let reach = (to - from).norm() / 3.0;
        let handles = [from + tangents[k][1] * reach, to - tangents[next][0] * reach].map(rounded);
        Edge::new(vec![Bezier::polynomial(&[from, handles[0], handles[1], to])])
    };
    Some(Path((0..vertices.len()).map(edge).collect()))
        .filter(|path| path.0.len() >= 3 && path.is_sound())
}

/// Each point of a closed polygon, between its neighbours.
fn around(points: &[C]) -> impl Iterator<Item = [C; 3]> {
    let count = points.len();
    (0..count).map(move |k| [count - 1, 0, 1].map(|step| points[(k + step) % count]))
}

fn area(points: &[C]) -> f64 {
    around(points).map(|[a, b, _]| cross(a - points[0], b - points[0]) / 2.0).sum::<f64>().abs()
}

/// Points along the closed trail.
fn even_steps(trail: &[C], step: f64) -> Vec<C> {
    let length: f64 = around(trail).map(|[_, a, b]| (b - a).norm()).sum();
    let (step, mut ahead, mut points) = (step.max(length / MOST_STEPS), 0.0, Vec::new());
    for [_, from, to] in around(trail) {
        let size = (to - from).norm();
        while ahead < size {
            points.push(from + (to - from) * (ahead / size));
            ahead += step;
        }
        ahead -= size;
    }
    points
}

/// Wherever it crosses itself, as when a hand overshoots its start, the larger loop is kept.
fn untangled(mut points: Vec<C>) -> Vec<C> {
    while let Some((i, j, at)) = crossing(&points) {
        let inner: Vec<_> = points.splice(i + 1..=j, [at]).chain([at]).collect();
        if area(&inner) > area(&points) {
            points = inner;
        }
    }
    points
}

/// The first two sides that cross, and where.
fn crossing(points: &[C]) -> Option<(usize, usize, C)> {
    let count = points.len();
    let pairs = (0..count).flat_map(|i| (i + 2..count - usize::from(i == 0)).map(move |j| (i, j)));
    pairs.into_iter().find_map(|(i, j)| {
        let (p, q) = (points[i + 1] - points[i], points[(j + 1) % count] - points[j]);
        let [s, t] = [q, p].map(|side| cross(points[j] - points[i], side) / cross(p, q));
        [s, t].iter().all(|along| (0.0..=1.0).contains(along)).then(|| (i, j, points[i] + p * s))
    })
}
