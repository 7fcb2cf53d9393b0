//! Fewer vertices for an outline that has too many, by Douglas and Peucker's algorithm (1973).

use crate::bezier::Bezier;
use crate::path::{Edge, Path};
use crate::plane::{C, segment_distance};

/// The most chords for one curved span.
const MOST_STEPS: usize = 256;
/// The search for the furthest vertex is quadratic at worst, so a longer run is first halved.
const LONGEST_RUN: usize = 4096;

/// A polygon within `distance` of the path. Each of its names keeps its part.
pub fn simplify(path: &Path, distance: f64) -> Path {
    let chords = |span: &Bezier| {
        let steps = span.steps(distance / 4.0, MOST_STEPS);
        (1..=steps)
            .map(|k| if k == steps { span.ends()[1] } else { span.point(k as f64 / steps as f64) })
            .collect::<Vec<_>>()
    };
    let mut edges = Vec::new();
    for run in path.0.chunk_by(|a, b| a.names == b.names) {
        let rest = run.iter().flat_map(|edge| &edge.spans).flat_map(chords);
        let mut points: Vec<_> = [run[0].ends()[0]].into_iter().chain(rest).collect();
        let (mut open, mut kept) = (vec![[0, points.len() - 1]], vec![points[0]]);
        while let Some([from, to]) = open.pop() {
            match furthest(&points[from..=to]).filter(|&(_, away)| away > distance) {
                Some(_) if to - from > LONGEST_RUN => {
                    open.extend([[from.midpoint(to), to], [from, from.midpoint(to)]])
                }
                Some((k, _)) => open.extend([[from + k, to], [from, from + k]]),
                None => kept.push(points[to]),
            }
        }
        points = kept;
        points.dedup();
        let named =
            |ends: &[C]| Edge { names: run[0].names.clone(), ..Edge::line(ends[0], ends[1]) };
        edges.extend(points.windows(2).map(named));
    }
    Path(edges)
}

/// The inner point furthest from the chord of the ends, and its distance.
fn furthest(points: &[C]) -> Option<(usize, f64)> {
    let (a, b) = (points[0], points[points.len() - 1]);
    let away = |z: C| if a == b { (z - a).norm() } else { segment_distance(a, b, z) };
    (1..points.len() - 1).map(|k| (k, away(points[k]))).max_by(|a, b| a.1.total_cmp(&b.1))
}
