//! Where the spans of some loops cross or touch.
//!
//! Short chords are filed in squares, and those that share one give a first guess. Newton's method
//! then finds the point on the curves themselves.

use std::collections::HashMap;

use gfnet_base::{Error, ErrorKind};
use gfnet_geometry::{Bezier, C, Path, along, bounding_box, cross};

/// Points within this share of the drawing's size are the same.
pub const SAME: f64 = 1e-8;
/// Chords keep within this share of it from their curves.
const CLOSE: f64 = 1e-4;
const MOST_STEPS: usize = 64;
/// However short the chords, no more squares than this span the drawing.
const MOST_SQUARES: f64 = 4096.0;
/// The most pairs of chords, and the most chords, that are worth a few seconds.
const MOST_PAIRS: usize = 30_000_000;
const MOST_CHORDS: usize = 4_000_000;
const NEWTON_STEPS: usize = 8;
/// Curves that meet at a smaller sine run along each other, and only their ends count.
const PARALLEL: f64 = 1e-6;

pub struct Contact {
    /// Counted through all the loops.
    pub span: usize,
    pub parameter: f64,
    pub at: C,
}

#[derive(Clone, Copy)]
struct Chord {
    span: usize,
    parameters: [f64; 2],
    ends: [C; 2],
    bounds: [C; 2],
}

impl Chord {
    fn parameter(&self, fraction: f64) -> f64 {
        self.parameters[0] + fraction * (self.parameters[1] - self.parameters[0])
    }

    fn overlaps(&self, other: &Self) -> bool {
        let below = |low: C, high: C| low.re <= high.re && low.im <= high.im;
        below(self.bounds[0], other.bounds[1]) && below(other.bounds[0], self.bounds[1])
    }
}

/// Each place where a span meets another, but for the joints of a loop, by span and parameter.
pub fn contacts<'a>(
    loops: impl Iterator<Item = &'a Path>,
    size: f64,
) -> Result<Vec<Contact>, Error> {
    let (mut spans, mut next) = (Vec::new(), Vec::new());
    for path in loops {
        let first = spans.len();
        spans.extend(path.spans());
        next.extend((first + 1..spans.len()).chain([first]));
    }
    contacts_among(&spans, &next, [size, SAME * size])
}

/// The same for loose spans, which touch if they come within the distance `same`. A span's joint with its
/// `next` one does not count.
pub fn contacts_among(
    spans: &[&Bezier],
    next: &[usize],
    [size, same]: [f64; 2],
) -> Result<Vec<Contact>, Error> {
    let (mut found, mut pairs) = (Vec::new(), 0);
    for square in filed(spans, [size, same])?.values() {
        pairs += square.len() * square.len() / 2;
        if pairs > MOST_PAIRS {
            return Err(tangled());
        }
        let all =
            square.iter().enumerate().flat_map(|(k, a)| square[..k].iter().map(move |b| [a, b]));
        for [a, b] in all.filter(|[a, b]| a.span != b.span && a.overlaps(b)) {
            let (p, q) = (spans[a.span], spans[b.span]);
            let ends = |own: &Chord, other: &Chord, span: &Bezier| {
                let foot = |k: usize| {
                    span.nearest(
                        own.ends[k],
                        other.parameter(along(other.ends[0], other.ends[1], own.ends[k])),
                    )
                };
                [0, 1].map(|k| (own.parameters[k] == k as f64).then(|| [k as f64, foot(k)]))
            };
            let theirs = ends(b, a, p).map(|end| end.map(|[u, t]| [t, u]));
            for [t, u] in
                ends(a, b, q).into_iter().chain(theirs).chain([crossing([p, q], [a, b])]).flatten()
            {
                let at = p.point(t);
                let joint = |from: usize, to: usize| {
                    next.get(from) == Some(&to) && (spans[from].ends()[1] - at).norm() <= 2.0 * same
                };
                if (q.point(u) - at).norm() <= same
                    && !joint(a.span, b.span)
                    && !joint(b.span, a.span)
                {
                    found.extend([(a.span, t), (b.span, u)].map(|(span, parameter)| Contact {
                        span,
                        parameter,
                        at,
                    }));
                }
            }
        }
    }
    found.sort_by(|a, b| a.span.cmp(&b.span).then(a.parameter.total_cmp(&b.parameter)));
    found.dedup_by(|a, b| a.span == b.span && (a.at - b.at).norm() <= 2.0 * same);
    Ok(found)
}

pub fn tangled() -> Error {
    let advice = "its shapes overlap too often to be sorted out; unite them in the drawing program";
    Error::new(ErrorKind::Domain, advice)
}

fn filed(
    spans: &[&Bezier],
    [size, same]: [f64; 2],
) -> Result<HashMap<[i64; 2], Vec<Chord>>, Error> {
    let reach = |span: &Bezier| (span.ends()[1] - span.ends()[0]).norm() + 2.0 * span.bulge();
    let steps = |span: &Bezier| span.steps(CLOSE * size, MOST_STEPS);
    let mean = spans.iter().map(|span| reach(span)).sum::<f64>()
        / spans.iter().map(|span| steps(span)).sum::<usize>() as f64;
    let (side, origin) =
        (mean.max(size / MOST_SQUARES), spans.first().map_or(C::ZERO, |span| span.ends()[0]));
    let (mut squares, mut chords) = (HashMap::<_, Vec<_>>::new(), 0);
    for (index, span) in spans.iter().enumerate() {
        let count = steps(span).max((reach(span) / side).ceil() as usize);
        for k in 0..count {
            let parameters = [k, k + 1].map(|k| k as f64 / count as f64);
            let (ends, middle) = (
                parameters.map(|t| span.point(t)),
                span.point(parameters[0].midpoint(parameters[1])),
            );
            let margin =
                C::new(1.0, 1.0) * (2.0 * (middle - (ends[0] + ends[1]) / 2.0).norm() + same);
            let [low, high] = bounding_box(ends.into_iter());
            let chord =
                Chord { span: index, parameters, ends, bounds: [low - margin, high + margin] };
            let [[x0, y0], [x1, y1]] = chord
                .bounds
                .map(|z| [(z - origin).re, (z - origin).im].map(|v| (v / side).floor() as i64));
            for square in (x0..=x1).flat_map(|x| (y0..=y1).map(move |y| [x, y])) {
                squares.entry(square).or_default().push(chord);
                chords += 1;
                if chords > MOST_CHORDS {
                    return Err(tangled());
                }
            }
        }
    }
    Ok(squares)
}

/// The parameters at which two spans come together, from the middles of two of their chords.
fn crossing([p, q]: [&Bezier; 2], chords: [&Chord; 2]) -> Option<[f64; 2]> {
    (0..NEWTON_STEPS).try_fold(chords.map(|chord| chord.parameter(0.5)), |[t, u], _| {
        let ((a, da), (b, db)) = (p.at(t), q.at(u));
        let turn =
            Some(cross(da, db)).filter(|turn| turn.abs() > PARALLEL * da.norm() * db.norm())?;
        Some([t + cross(b - a, db) / turn, u + cross(b - a, da) / turn].map(|v| v.clamp(0.0, 1.0)))
    })
}

/// A span, cut at its contacts.
pub fn parts(span: &Bezier, contacts: &[Contact], same: f64) -> Vec<Bezier> {
    let inner = contacts
        .iter()
        .filter(|contact| span.ends().iter().all(|end| (end - contact.at).norm() > 2.0 * same));
    let (mut parts, mut rest, mut done) = (Vec::new(), span.clone(), 0.0);
    for &Contact { parameter, at, .. } in inner {
        let [mut before, mut after] = rest.split((parameter - done) / (1.0 - done));
        before.set_end(1, at);
        after.set_end(0, at);
        parts.push(before);
        (rest, done) = (after, parameter);
    }
    parts.push(rest);
    parts
}
