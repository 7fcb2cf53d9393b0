//! From the polygon that is solved on, back to the true curves: for the values of `g`, for points
//! that a user gives on a curve, and for the error that the polygon leaves.

use std::f64::consts::TAU;

use gfnet_base::{Error, at_most, refuse};
use serde::{Deserialize, Serialize};

use crate::bezier::Bezier;
use crate::frame::Frame;
use crate::path::{Path, bounding_box};
use crate::plane::{C, along, segment_distance};

/// The most spans that a domain keeps.
pub(crate) const MAX_SPANS: usize = 20_000;
/// Chords are filed in this many squares each way across the frame, which leaves a few in each.
const SQUARES: usize = 64;
/// A chord that is filed is within this of its span in the frame, if so many make it so.
const CLOSE: f64 = 5e-5;
const MOST_STEPS: usize = 128;
/// No sound domain fills its squares with more.
const MOST_FILED: usize = 4_000_000;
/// No polygon that was made for a domain strays further, in the frame.
const FURTHEST: f64 = 0.1;
/// Far from the boundary the polygon errs by this share of its distance times a chord's length, as
/// measured on random outlines.
const INTERIOR: f64 = 0.1;

/// What a domain's outlines were made from. A model file holds this.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Curves {
    /// For each outline, unless that is all there is to know of it.
    #[serde(deserialize_with = "at_most::<_, _, MAX_SPANS>")]
    pub paths: Vec<Option<Path>>,
    /// How far the outlines stray from the paths, in the frame.
    pub distance: f64,
}

/// A short part of a span.
#[derive(Clone, Debug, PartialEq)]
struct Chord {
    ends: [C; 2],
    span: usize,
    parameters: [f64; 2],
    /// About how long the polygon's edges are there; zero on a line.
    wavelength: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tracing {
    pub curves: Curves,
    /// In the frame.
    spans: Vec<Bezier>,
    chords: Vec<Chord>,
    squares: Vec<Vec<u32>>,
    /// The shift of the boundary that errs as much as the polygon does, far from it.
    pub far_shift: f64,
}

fn square(z: C) -> [usize; 2] {
    [z.re, z.im].map(|v| (((v + 1.0) / 2.0 * SQUARES as f64) as usize).min(SQUARES - 1))
}

impl Tracing {
    /// `margin` is how far from a curve a point may be, beyond the polygon, and still be traced.
    pub fn new(curves: Curves, frame: Frame, margin: f64) -> Result<Self, Error> {
        let paths = || curves.paths.iter().flatten();
        let sound =
            paths().all(Path::is_sound) && paths().flat_map(Path::spans).count() <= MAX_SPANS;
        if !sound || !(0.0..FURTHEST).contains(&curves.distance) {
            refuse!(Domain, "its curves are not well formed");
        }
        let mut spans: Vec<_> =
            paths().filter(|path| path.is_curved()).flat_map(Path::spans).cloned().collect();
        spans.iter_mut().for_each(|span| span.transform(|z| frame.inward([z.re, z.im])));
        let (mut chords, mut squares, mut filed) =
            (Vec::new(), vec![Vec::new(); SQUARES * SQUARES], 0);
        for (index, span) in spans.iter().enumerate() {
            let steps = span.steps(CLOSE, MOST_STEPS);
            for k in 0..steps {
                let parameters = [k, k + 1].map(|k| k as f64 / steps as f64);
                let ends = parameters.map(|t| span.point(t));
                let sagitta = segment_distance(
                    ends[0],
                    ends[1],
                    span.point(parameters[0].midpoint(parameters[1])),
                );
                // The polygon strays by two thirds of its own sagitta.
                let longer = (1.5 * curves.distance / sagitta).sqrt();
                let wavelength =
                    if steps > 1 { ((ends[1] - ends[0]).norm() * longer).min(1.0) } else { 0.0 };
                let reach = C::new(1.0, 1.0) * (curves.distance + sagitta + margin);
                let [low, high] = bounding_box(ends.into_iter());
                let ([x0, y0], [x1, y1]) = (square(low - reach), square(high + reach));
                for place in (y0..=y1).flat_map(|y| (x0..=x1).map(move |x| y * SQUARES + x)) {
                    squares[place].push(chords.len() as u32);
                    filed += 1;
                }
                if filed > MOST_FILED {
                    refuse!(Domain, "its curves are too tangled to follow; simplify them");
                }
                chords.push(Chord { ends, span: index, parameters, wavelength });
            }
        }
        let curved = || chords.iter().filter(|chord| chord.wavelength > 0.0);
        let usual =
            curved().map(|chord| chord.wavelength).sum::<f64>() / curved().count().max(1) as f64;
        Ok(Self { far_shift: curves.distance * INTERIOR * usual, curves, spans, chords, squares })
    }

    /// The nearest point to `z` of the curved span that `beside` lies beside, if it does.
    pub fn nearest(&self, beside: C, z: C) -> Option<C> {
        let [x, y] = square(beside);
        let near = self.squares[y * SQUARES + x].iter().map(|&index| &self.chords[index as usize]);
        let near =
            near.map(|chord| (segment_distance(chord.ends[0], chord.ends[1], beside), chord));
        let (_, chord) =
            near.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.1.wavelength > 0.0)?;
        let (span, [from, to]) = (&self.spans[chord.span], chord.parameters);
        let guess = from + (to - from) * along(chord.ends[0], chord.ends[1], beside);
        Some(span.point(span.nearest(z, guess)))
    }

    /// The shift of the boundary, in the frame, that errs at `z` as much as the polygon does.
    pub fn felt_at(&self, z: C) -> f64 {
        let felt = |&Chord { ends: [a, b], wavelength, .. }: &Chord| {
            (-TAU * segment_distance(a, b, z) / wavelength).exp()
        };
        let curved = self.chords.iter().filter(|chord| chord.wavelength > 0.0);
        (self.curves.distance * curved.map(felt).fold(0.0, f64::max)).max(self.far_shift)
    }
}
