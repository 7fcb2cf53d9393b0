//! Splines, as Bézier spans.

use gfnet_geometry::{Bezier, C, MAX_DEGREE};

/// Each sweep halves the error of a diagonally dominant system, so these reach rounding.
const SWEEPS: usize = 60;

/// The spans of a NURBS curve, or `None` if its numbers make none. Each control point of a span is
/// a value of the curve's blossom, by de Boor's algorithm.
pub fn spans(degree: usize, points: &[(C, f64)], knots: &[f64]) -> Option<Vec<Bezier>> {
    if !(1..=MAX_DEGREE).contains(&degree)
        || points.len() <= degree
        || knots.len() != points.len() + degree + 1
        || !knots.is_sorted()
    {
        return None;
    }
    let span = |last: usize| {
        let control = |k: usize| {
            let mut own: Vec<_> =
                points[last - degree..=last].iter().map(|&(z, w)| (z * w, w)).collect();
            for level in 1..=degree {
                let u = knots[last + usize::from(level <= k)];
                for j in (level..=degree).rev() {
                    let (from, to) = (knots[last - degree + j], knots[last + 1 + j - level]);
                    let t = (u - from) / (to - from);
                    own[j] = (
                        own[j - 1].0 * (1.0 - t) + own[j].0 * t,
                        own[j - 1].1 * (1.0 - t) + own[j].1 * t,
                    );
                }
            }
            (own[degree].0 / own[degree].1, own[degree].1)
        };
        Bezier::rational((0..=degree).map(control).collect())
    };
    let spans: Vec<_> =
        (degree..points.len()).filter(|&k| knots[k] < knots[k + 1]).map(span).collect();
    (!spans.is_empty()).then_some(spans)
}

/// The cubic spline through distinct points, by chord length. It is periodic if the last is the
/// first, and else natural at an end that has no tangent.
pub fn through(points: &[C], tangents: [Option<C>; 2]) -> Vec<Bezier> {
    let chords: Vec<_> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let (n, closed) = (chords.len(), points.first() == points.last());
    let (unit, mut slopes) = (|z: C| z / z.norm(), vec![C::ZERO; points.len()]);
    for k in (0..SWEEPS).flat_map(|_| 0..=n) {
        let before = k.checked_sub(1).or(closed.then_some(n - 1)).map(|j| (chords[j], slopes[j]));
        let after =
            Some(k).filter(|&k| k < n).or(closed.then_some(0)).map(|j| (chords[j], slopes[j + 1]));
        let sides = || before.into_iter().chain(after);
        let pulls: C =
            sides().map(|(chord, slope)| (3.0 * unit(chord) - slope) / chord.norm()).sum();
        let given = [(0, tangents[0]), (n, tangents[1])]
            .into_iter()
            .find(|end| end.0 == k)
            .and_then(|end| end.1);
        slopes[k] =
            given.map_or(pulls / sides().map(|(chord, _)| 2.0 / chord.norm()).sum::<f64>(), unit);
    }
    let span = |k: usize| {
        let third = chords[k].norm() / 3.0;
        Bezier::polynomial(&[
            points[k],
            points[k] + slopes[k] * third,
            points[k + 1] - slopes[k + 1] * third,
            points[k + 1],
        ])
    };
    (0..n).map(span).collect()
}
