//! The curves inside a domain that a mesh must follow: slits, and wherever a coefficient jumps.
//!
//! All the candidates are cut where they meet each other or the boundary. A piece is kept once, if it lies
//! inside the domain and its two sides differ.

use std::collections::BTreeMap;

use gfnet_base::{Error, refuse};
use gfnet_formula::Formula;
use gfnet_geometry::parts::drawn;
use gfnet_geometry::{Bezier, C, Domain, Frame, Path, Vertices, length, segment_distance};
use gfnet_import::outline::contacts::{contacts_among, parts};

use crate::levels::{passing, zeros};
use crate::physics::{Figure, Medium, Physics, UNKNOWN};

/// Curves that are nearer than this in the frame touch, so that six digits put a corner on an edge.
pub const TOUCHING: f64 = 1e-6;
/// The two sides of a piece are tried this far from it, at these fractions of its way.
const ASIDE: f64 = 4.0 * TOUCHING;
const TRIALS: [f64; 3] = [0.437, 0.171, 0.813];
/// A vertex this near to the line through its two neighbours is no corner.
const IN_LINE: f64 = 1e-9;
/// A chord that is drawn strays no further from its curve than this, in the frame.
const STRAYING: f64 = 1e-4;
/// Typed jumps may have so many spans, and materials the next number. More could not be meshed in seconds.
const MOST_TRACED: usize = 4000;
const MOST_DRAWN: usize = 20_000;

/// A smooth piece, in the frame. It meets others and the boundary only at its ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Border {
    pub span: Bezier,
    /// Whether each end lies on the boundary, to within a few times [`TOUCHING`].
    pub on_boundary: [bool; 2],
    pub is_slit: bool,
}

impl Border {
    /// Points along it to draw, in the user's coordinates.
    pub fn polyline(&self, frame: Frame) -> Vec<[f64; 2]> {
        let steps = self.span.steps(STRAYING, usize::MAX);
        (0..=steps).map(|k| frame.outward(self.span.point(k as f64 / steps as f64))).collect()
    }
}

/// Where a span comes from. Of two that coincide, the earlier kind is kept.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Boundary,
    Slit,
    Coefficients,
}

struct Piece {
    span: Bezier,
    ends: [usize; 2],
    origin: Origin,
}

fn candidates(domain: &Domain, physics: &Physics, media: &[Medium]) -> Result<Vec<Bezier>, Error> {
    let (mut levels, mut spans) = (Vec::new(), Vec::new());
    for level in
        media.iter().flat_map(Medium::formulas).chain(&physics.b).flat_map(Formula::jump_levels)
    {
        if !levels.contains(&level) {
            spans.extend(zeros(&level, domain, MOST_TRACED));
            levels.push(level);
        }
        if spans.len() > MOST_TRACED {
            refuse!(
                Coefficient,
                "a coefficient jumps along more curves than a mesh can follow; simplify it, or round \
                 its steps off with tanh"
            );
        }
    }
    let outlines =
        Vec::from_iter(physics.materials.iter().flat_map(|material| material.figure.spans()));
    if outlines.len() > MOST_DRAWN {
        refuse!(Domain, "the materials have over 20,000 edges; simplify their outlines");
    }
    let outlines = outlines.into_iter().map(|span| in_frame(domain, span));
    Ok(outlines.flat_map(|span| near_the_domain(span, 0)).chain(spans).collect())
}

fn in_frame(domain: &Domain, span: &Bezier) -> Bezier {
    let mut span = span.clone();
    span.transform(|z| domain.frame().inward([z.re, z.im]));
    span
}

/// The parts of a span that may meet the frame's square, each with its ends apart.
fn near_the_domain(span: Bezier, halvings: u32) -> Vec<Bezier> {
    let [low, high] = gfnet_geometry::bounding_box(span.points());
    let (size, [from, to]) = (length(high - low), span.ends());
    if low.re.max(low.im) > 1.1 || high.re.min(high.im) < -1.1 {
        Vec::new()
    } else if halvings < f64::MANTISSA_DIGITS && (size > 8.0 || length(to - from) < size / 4.0) {
        span.split(0.5).into_iter().flat_map(|half| near_the_domain(half, halvings + 1)).collect()
    } else {
        vec![span]
    }
}

/// Cuts the spans where they meet, and keeps one of any that then coincide.
fn pieces(spans: &[(Bezier, Origin)]) -> Result<(Vec<Piece>, Vec<C>), Error> {
    let all = Vec::from_iter(spans.iter().map(|span| &span.0));
    let (contacts, mut vertices) =
        (contacts_among(&all, &[], [2.0, TOUCHING])?, Vertices::new(3.0 * TOUCHING));
    // Typed corners come first, so that a computed crossing does not move one.
    all.iter().flat_map(|span| span.ends()).for_each(|end| _ = vertices.index(end));
    let (mut pieces, mut between) = (Vec::<Piece>::new(), BTreeMap::<_, Vec<usize>>::new());
    for (index, (whole, origin)) in spans.iter().enumerate() {
        let [first, last] =
            [index, index + 1].map(|k| contacts.partition_point(|contact| contact.span < k));
        for span in parts(whole, &contacts[first..last], TOUCHING) {
            let ends @ [a, b] = span.ends().map(|end| vertices.index(end));
            let mut span = if span.is_straight() { Bezier::line(C::ZERO, C::ONE) } else { span };
            (0..2).for_each(|k| span.set_end(k, vertices.points[ends[k]]));
            let known = between.entry([a.min(b), a.max(b)]).or_default();
            let is_known =
                |&k: &usize| passing(&pieces[k].span, span.point(0.5), 2.0 * TOUCHING).is_some();
            if a != b && !known.iter().any(is_known) {
                known.push(pieces.len());
                pieces.push(Piece { span, ends, origin: *origin });
            }
        }
    }
    Ok((pieces, vertices.points))
}

/// Whether a material ends along a span, or a coefficient jumps there.
fn parts_two_media(
    span: &Bezier,
    domain: &Domain,
    (physics, media): (&Physics, &[Medium]),
) -> bool {
    TRIALS.iter().any(|&t| {
        let (z, slope) = span.at(t);
        let across = C::I * slope * (ASIDE / slope.norm());
        let points = [-2.0, -1.0, 1.0, 2.0].map(|k| domain.frame().outward(z + across * k));
        let [left, right] = [1, 2].map(|k| physics.material_at(points[k]));
        let jumps = |formula: &Formula| {
            // A law in u is tried at two values, since it may vanish or fail at one.
            [0.7, 313.0].iter().any(|&u| {
                let [a, b, c, d] = formula.values_with(&points, UNKNOWN, &[u; 4])[..] else {
                    return false;
                };
                (c - b).abs() > 4.0 * ((b - a).abs() + (d - c).abs()) + 1e-12 * b.abs()
            })
        };
        left != right || media[left].formulas().chain(&physics.b).any(jumps)
    })
}

/// Joins the straight pieces that continue each other where nothing else meets them.
fn straightened(pieces: Vec<Piece>, points: &[C], on_boundary: &[bool]) -> Vec<Piece> {
    let mut meeting = vec![Vec::new(); points.len()];
    for (index, piece) in pieces.iter().enumerate() {
        piece.ends.iter().for_each(|&vertex| meeting[vertex].push(index));
    }
    let mut pieces = Vec::from_iter(pieces.into_iter().map(Some));
    for vertex in (0..points.len()).filter(|&vertex| !on_boundary[vertex]) {
        let [first, second] = meeting[vertex][..] else { continue };
        let (Some(a), Some(b)) = (&pieces[first], &pieces[second]) else { continue };
        let ends = [a, b].map(|piece| piece.ends[usize::from(piece.ends[0] == vertex)]);
        let [from, to] = ends.map(|end| points[end]);
        if a.origin == b.origin
            && a.span.is_straight()
            && b.span.is_straight()
            && segment_distance(from, to, points[vertex]) < IN_LINE
        {
            pieces[first] = Some(Piece { span: Bezier::line(from, to), ends, origin: a.origin });
            pieces[second] = None;
            meeting[ends[1]].iter_mut().filter(|k| **k == second).for_each(|k| *k = first);
        }
    }
    pieces.into_iter().flatten().collect()
}

pub(crate) fn borders(
    domain: &Domain,
    physics: &Physics,
    media: &[Medium],
) -> Result<Vec<Border>, Error> {
    let inner = candidates(domain, physics, media)?;
    if inner.is_empty() && domain.slits().is_empty() {
        return Ok(Vec::new());
    }
    let outlines = Vec::from_iter((0..domain.outlines().len()).map(|index| drawn(domain, index)));
    let whole = Figure::new(
        outlines.iter().flat_map(Path::spans).map(|span| in_frame(domain, span)).collect(),
    );
    let slits =
        domain.slits().iter().flatten().map(|edge| Bezier::line(edge.point(0.0), edge.point(1.0)));
    let spans = (whole.spans().iter().map(|span| (span.clone(), Origin::Boundary)))
        .chain(slits.map(|span| (span, Origin::Slit)))
        .chain(inner.into_iter().map(|span| (span, Origin::Coefficients)));
    let (mut pieces, points) = pieces(&Vec::from_iter(spans))?;
    let mut on_boundary = vec![false; points.len()];
    pieces.retain(|Piece { span, ends, origin }| {
        let z = span.point(TRIALS[0]);
        match origin {
            Origin::Boundary => {
                ends.iter().for_each(|&vertex| on_boundary[vertex] = true);
                false
            }
            Origin::Slit => whole.contains([z.re, z.im]),
            Origin::Coefficients => {
                whole.contains([z.re, z.im]) && parts_two_media(span, domain, (physics, media))
            }
        }
    });
    let border = |Piece { span, ends, origin }| Border {
        span,
        on_boundary: ends.map(|vertex| on_boundary[vertex]),
        is_slit: origin == Origin::Slit,
    };
    Ok(straightened(pieces, &points, &on_boundary).into_iter().map(border).collect())
}
