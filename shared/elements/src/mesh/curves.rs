//! The true boundary, as lines, circles and Bézier spans.
//!
//! A [`Domain`] keeps a polygon in the place of each curved outline, for the learned `G`. Elements
//! have no need of it, and go back to the curves that it was made from. The borders inside the domain
//! follow, each once in either direction.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use gfnet_geometry::{Bezier, Bulge, C, Curve, Domain, Path, Station, along, dot, length};
use gfnet_problem::{Border, TOUCHING};

/// A place on the true boundary: the index of a piece, plus the piece's own parameter.
pub(super) type Position = f64;

/// Outlines that stray less than this from their curves, in the frame, are those curves.
pub const EXACT: f64 = 1e-9;
/// A shorter span only closes a gap that a drawing program has left, and is skipped.
const SHORTEST: f64 = 1e-6;
/// The direction at the end of a span is measured over this fraction of its parameter, since the
/// derivative may vanish at the end itself.
const AT_THE_END: f64 = 1e-6;
/// A span is sampled this often in the search for its nearest point.
const SAMPLES: u32 = 16;
/// Newton's method, or else bisection, reaches rounding within this many steps.
const MOST_STEPS: usize = 60;
/// A border that ends this near to a vertex of the boundary ends there.
pub(super) const SNAP: f64 = 4.0 * TOUCHING;

enum Shape {
    Plain(Curve),
    Span(Bezier),
}

/// The pieces of all the outlines, in the frame, each with the domain on its left.
pub(super) struct Curves {
    shapes: Vec<Shape>,
    /// The angle inside the domain where each piece starts.
    pub angles: Vec<f64>,
    /// The pieces of each outline, and the stations that the domain gives it.
    pub loops: Vec<(Range<usize>, Range<Station>)>,
    /// The piece of each border, and whether it is a slit. The piece after it is its reverse.
    pub borders: Vec<(usize, bool)>,
}

fn spans_of(domain: &Domain, path: &Path, is_hole: bool) -> Vec<Shape> {
    let mut spans: Vec<_> = path.spans().cloned().collect();
    spans.iter_mut().for_each(|span| span.transform(|z| domain.frame().inward([z.re, z.im])));
    if (path.area() > 0.0) == is_hole {
        spans.reverse();
        spans.iter_mut().for_each(Bezier::reverse);
    }
    spans.retain(|span| span.points().any(|z| length(z - span.ends()[0]) > SHORTEST));
    for k in 0..spans.len() {
        let next = spans[(k + 1) % spans.len()].ends()[0];
        spans[k].set_end(1, next);
    }
    let shape = |span: Bezier| match (span.is_straight(), span.ends()) {
        (true, [from, to]) => Shape::Span(Bezier::line(from, to)),
        (false, _) => Shape::Span(span),
    };
    spans.into_iter().map(shape).collect()
}

impl Shape {
    fn at(&self, t: f64) -> (C, C) {
        match self {
            Self::Plain(curve) => curve.at(t),
            Self::Span(span) => span.at(t),
        }
    }

    /// The direction of travel at its start (0) or its end (1).
    fn direction(&self, end: f64) -> C {
        self.at(end.clamp(AT_THE_END, 1.0 - AT_THE_END)).1
    }
}

impl Curves {
    pub fn new(domain: &Domain) -> Self {
        let (mut shapes, mut angles, mut loops) = (Vec::new(), Vec::new(), Vec::new());
        let mut station = 0.0;
        for (index, curves) in domain.loops().iter().enumerate() {
            let path = domain.true_curves().and_then(|own| own.paths[index].as_ref());
            let first = shapes.len();
            match path.filter(|path| path.is_curved() && domain.straying() >= EXACT) {
                Some(path) => {
                    let own = spans_of(domain, path, index > 0);
                    let angle = |k: usize| {
                        let before = &own[(k + own.len() - 1) % own.len()];
                        (-before.direction(1.0) / own[k].direction(0.0)).arg().rem_euclid(TAU)
                    };
                    angles.extend((0..own.len()).map(angle));
                    shapes.extend(own);
                }
                None => {
                    angles.extend(curves.iter().map(|own| own.start().map_or(PI, |at| at.angle)));
                    shapes.extend(curves.iter().copied().map(Shape::Plain));
                }
            }
            loops.push((first..shapes.len(), station..station + curves.len() as f64));
            station += curves.len() as f64;
        }
        Self { shapes, angles, loops, borders: Vec::new() }
    }

    /// The position on the boundary that is nearest to `z`, for a point that all but lies on it.
    pub fn nearest(&self, z: C) -> Position {
        let on_piece = |(piece, shape): (usize, &Shape)| {
            let t = match shape {
                Shape::Plain(curve) => curve.nearest(z),
                Shape::Span(span) => {
                    let samples = (0..=SAMPLES).map(|k| f64::from(k) / f64::from(SAMPLES));
                    let nearer = |a: &f64, b: &f64| {
                        length(span.point(*a) - z).total_cmp(&length(span.point(*b) - z))
                    };
                    span.nearest(z, span.nearest(z, samples.min_by(nearer).unwrap_or(0.5)))
                }
            };
            (length(shape.at(t).0 - z), piece as f64 + t.min(1.0 - AT_THE_END * AT_THE_END))
        };
        let pieces = self.shapes[..self.angles.len()].iter().enumerate().map(on_piece);
        pieces.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |nearest| nearest.1)
    }

    /// The position of a joint or of one of the `cuts` at `z`. A cut is added there if there is none.
    pub fn landing(&self, z: C, cuts: &mut Vec<Position>) -> Position {
        let mut known =
            (0..self.angles.len()).map(|piece| piece as f64).chain(cuts.iter().copied());
        known
            .find(|&at| length(self.point(at) - z) <= SNAP)
            .unwrap_or_else(|| *cuts.push_mut(self.nearest(z)))
    }

    /// Adds the borders, and a cut wherever one of them meets the boundary.
    pub fn add_borders(&mut self, borders: &[Border], cuts: &mut Vec<Position>) {
        for Border { span, on_boundary, is_slit } in borders {
            let mut span = span.clone();
            for end in (0..2).filter(|&end| on_boundary[end]) {
                let position = self.landing(span.ends()[end], cuts);
                span.set_end(end, self.point(position));
            }
            self.borders.push((self.shapes.len(), *is_slit));
            self.shapes.push(Shape::Span(span.clone()));
            span.reverse();
            self.shapes.push(Shape::Span(span));
        }
    }

    /// The positions at which slits pass through `z`.
    pub fn on_slits(&self, z: C) -> impl Iterator<Item = Position> {
        self.borders.iter().filter(|border| border.1).filter_map(move |&(piece, _)| {
            let [from, to] = [0.0, 1.0].map(|t| self.shapes[piece].at(t).0);
            let t = along(from, to, z);
            let is_between = length(z - from).min(length(z - to)) > SNAP;
            (is_between && length(from + (to - from) * t - z) <= SNAP).then_some(piece as f64 + t)
        })
    }

    /// A stretch of a border, on the piece that runs the other way.
    pub fn reversed(&self, [from, to]: [Position; 2]) -> [Position; 2] {
        let piece = from as usize;
        let other = self.angles.len() + ((piece - self.angles.len()) ^ 1);
        [to, from].map(|end| other as f64 + (piece as f64 + 1.0 - end))
    }

    /// The piece that holds a stretch, and the stretch in that piece's parameter.
    fn piece(&self, stretch: [Position; 2]) -> (&Shape, [f64; 2]) {
        let index = (stretch[0] as usize).min(self.shapes.len() - 1);
        (&self.shapes[index], stretch.map(|end| end - index as f64))
    }

    /// The point and the derivative at a fraction of a stretch's parameter.
    pub fn at(&self, stretch: [Position; 2], fraction: f64) -> (C, C) {
        let (shape, [from, to]) = self.piece(stretch);
        shape.at(from + fraction * (to - from))
    }

    pub fn point(&self, position: Position) -> C {
        self.at([position; 2], 0.0).0
    }

    /// The angles between the chord of a stretch and the curve, at its start and at its end. They
    /// are positive where the curve bulges into the domain.
    pub fn bulge_angles(&self, stretch: [Position; 2]) -> [f64; 2] {
        if self.is_straight(stretch) {
            return [0.0; 2];
        }
        let chord = self.at(stretch, 1.0).0 - self.at(stretch, 0.0).0;
        let [start, end] = [AT_THE_END, 1.0 - AT_THE_END].map(|s| self.at(stretch, s).1);
        [(start / chord).arg(), (chord / end).arg()]
    }

    /// Whether a stretch is an edge or a circle of the domain's own, which a side follows exactly.
    pub fn is_plain(&self, stretch: [Position; 2]) -> bool {
        matches!(self.piece(stretch).0, Shape::Plain(_))
    }

    pub fn is_straight(&self, stretch: [Position; 2]) -> bool {
        match self.piece(stretch).0 {
            Shape::Plain(curve) => curve.start().is_some(),
            Shape::Span(span) => span.points().count() == 2,
        }
    }

    /// The position that lies about a `fraction` of the way along a stretch that turns little.
    ///
    /// A span's own parameter may stall at its ends, so the fraction is measured along the chord.
    pub fn between(&self, stretch @ [start, end]: [Position; 2], fraction: f64) -> Position {
        start + self.parameter_at(stretch, fraction) * (end - start)
    }

    fn parameter_at(&self, stretch: [Position; 2], fraction: f64) -> f64 {
        let (Shape::Span(span), [from, to]) = self.piece(stretch) else { return fraction };
        let origin = span.point(from);
        let chord = span.point(to) - origin;
        let (mut s, mut bracket) = (fraction, [0.0, 1.0]);
        for _ in 0..MOST_STEPS {
            let (z, tangent) = span.at(from + s * (to - from));
            let miss = dot(z - origin, chord) / chord.norm_sqr() - fraction;
            if miss.abs() * length(chord) < 4.0 * f64::EPSILON {
                break;
            }
            bracket[usize::from(miss > 0.0)] = s;
            let next = s - miss * chord.norm_sqr() / (dot(tangent, chord) * (to - from));
            s = if bracket[0] < next && next < bracket[1] {
                next
            } else {
                bracket[0].midpoint(bracket[1])
            };
        }
        s
    }

    /// From the point at a fraction of a stretch's chord to the curve.
    pub fn offset(&self, stretch: [Position; 2], fraction: f64) -> C {
        let [from, to] = [0.0, 1.0].map(|s| self.at(stretch, s).0);
        self.at(stretch, self.parameter_at(stretch, fraction)).0 - from - (to - from) * fraction
    }

    /// What a side of an element needs to follow a stretch. `None` if that is straight.
    pub fn bulge(&self, stretch: [Position; 2]) -> Option<Bulge> {
        match self.piece(stretch).0 {
            _ if self.is_straight(stretch) => None,
            Shape::Plain(Curve::Circle { centre, .. }) => {
                Some(Bulge::arc([0.0, 1.0].map(|s| self.at(stretch, s).0), *centre))
            }
            _ => Some(Bulge::through(|fraction| self.offset(stretch, fraction))),
        }
    }

    /// The position of one of the domain's stations. `None` past the last.
    pub fn position(&self, domain: &Domain, station: Station) -> Option<Position> {
        let (pieces, stations) = self.loops.iter().find(|own| own.1.contains(&station))?;
        if let Shape::Plain(_) = self.shapes[pieces.start] {
            return Some(pieces.start as f64 + (station - stations.start));
        }
        let z = domain.point_at(station);
        let nearer = |a: &Position, b: &Position| {
            length(self.point(*a) - z).total_cmp(&length(self.point(*b) - z))
        };
        // The polygon cannot tell a joint of two spans from a place within its own straying of it.
        let joint = pieces.clone().map(|piece| piece as f64).min_by(nearer)?;
        if length(self.point(joint) - z) <= 2.0 * domain.straying() {
            return Some(joint);
        }
        let samples = pieces.clone().flat_map(|piece| {
            (0..SAMPLES).map(move |k| piece as f64 + (f64::from(k) + 0.5) / f64::from(SAMPLES))
        });
        let guess = samples.min_by(nearer)?;
        let (Shape::Span(span), [t, _]) = self.piece([guess; 2]) else { return Some(guess) };
        let position = guess.floor() + span.nearest(z, span.nearest(z, t));
        Some(position).filter(|&own| own < pieces.end as f64)
    }

    /// A station within a stretch. Conditions are looked up by it.
    pub fn station(&self, domain: &Domain, stretch: [Position; 2]) -> Station {
        let middle = stretch[0].midpoint(stretch[1]);
        let own = self.loops.iter().find(|own| own.0.contains(&(middle as usize)));
        match (own, self.piece(stretch).0) {
            (Some((pieces, stations)), Shape::Plain(_)) => {
                stations.start + (middle - pieces.start as f64)
            }
            _ => domain.station(self.point(middle)),
        }
    }
}
