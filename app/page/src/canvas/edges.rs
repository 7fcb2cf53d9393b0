//! The edges of the domain on the map: their marks, their labels' places, and which one a pointer
//! means.

use gfnet_geometry::{C, segment_distance};
use gfnet_scene::conditions::Edge;
use gfnet_scene::protocol::{Kind, Laws};

use super::{Layout, Pen};

/// The marks of a condition are this many ems apart, and reach the next out of the domain.
const SPACING: f64 = 0.55;
const REACH: f64 = 0.42;
/// A chord with this share of its line's length is a side, and no piece of a curve.
const SIDE: f64 = 0.2;
/// An edge must be nearer than another by this many pixels to be picked before it.
const NEARER: f64 = 0.5;

/// An edge's lines on the canvas.
fn placed(layout: &Layout, lines: &[Vec<[f64; 2]>]) -> Vec<Vec<C>> {
    let place = |&point: &[f64; 2]| C::new(layout.place(point)[0], layout.place(point)[1]);
    lines.iter().map(|line| line.iter().map(place).collect()).collect()
}

fn length(line: &[C]) -> f64 {
    line.windows(2).map(|ends| (ends[1] - ends[0]).norm()).sum()
}

/// The place so far along a line, and the direction out of the domain there.
fn along(line: &[C], mut distance: f64) -> Option<(C, C)> {
    line.windows(2).find_map(|ends| {
        let (run, size) = (ends[1] - ends[0], (ends[1] - ends[0]).norm());
        distance -= size;
        (distance < 0.0).then(|| (ends[1] + run * (distance / size), C::I * run / size))
    })
}

/// The index of the edge within `reach` pixels of a place.
pub fn edge_at(layout: &Layout, edges: &[Edge], [x, y]: [f64; 2], reach: f64) -> Option<usize> {
    let mut best = (None, reach + NEARER);
    for (index, edge) in edges.iter().enumerate() {
        let lines = placed(layout, &edge.lines);
        let chords = lines.iter().flat_map(|line| line.windows(2));
        let distance = chords
            .map(|ends| segment_distance(ends[0], ends[1], C::new(x, y)))
            .fold(f64::MAX, f64::min);
        best = if distance < best.1 - NEARER { (Some(index), distance) } else { best };
    }
    best.0
}

/// Where an edge's label goes.
#[derive(Clone, Copy, PartialEq)]
pub struct Anchor {
    /// The middle of its longest line, and the direction out of the domain there.
    pub at: C,
    pub outward: C,
    /// The length of that line.
    pub room: f64,
    /// Half the height of the hole that it goes round, or zero.
    pub hollow: f64,
}

impl Anchor {
    pub fn of(layout: &Layout, edge: &Edge) -> Option<Self> {
        let lines = placed(layout, &edge.lines);
        let line = lines.iter().max_by(|a, b| length(a).total_cmp(&length(b)))?;
        // A closed line is labelled at its top, where text lies level.
        let top = || line.windows(2).min_by(|a, b| (a[0] + a[1]).im.total_cmp(&(b[0] + b[1]).im));
        let is_closed = (line[0] - line[line.len() - 1]).norm() < NEARER;
        // The middle of a line with corners may be one of them, so its longest side is labelled.
        let side = line.windows(2).max_by(|a, b| length(a).total_cmp(&length(b)))?;
        let middle = match is_closed {
            true => top()?,
            false if length(side) > SIDE * length(line) => side,
            false => line,
        };
        let (at, outward) = along(middle, length(middle) / 2.0)?;
        let height = line.iter().map(|z| z.im - at.im).fold(0.0, f64::max);
        let hollow = if is_closed && outward.im > 0.0 { height / 2.0 } else { 0.0 };
        Some(Self { at, outward, room: length(line), hollow })
    }
}

/// An edge as an SVG path on the canvas.
pub fn edge_path(layout: &Layout, edge: &Edge) -> String {
    let line = |line: Vec<C>| {
        format!("M{}", line.iter().map(|z| format!("{:.1} {:.1} ", z.re, z.im)).collect::<String>())
    };
    placed(layout, &edge.lines).into_iter().map(line).collect()
}

/// Marks each condition as a drawing would: a heavy line for a given value, hatching for
/// insulation, ticks for a flux, a wave for convection or radiation, and dashes for a periodic side.
pub(super) fn draw(pen: &Pen, layout: &Layout, laws: &Laws) {
    let (step, reach) = (SPACING * layout.em, REACH * layout.em);
    for (kind, lines) in &laws.lines {
        for line in placed(layout, lines) {
            let marks = |step: f64| {
                let line = &line;
                (0..).map_while(move |k| along(line, (f64::from(k) + 0.5) * step))
            };
            let tick = |slant: C| {
                marks(step).map(move |(z, out)| vec![z, z + out * slant * reach]).collect()
            };
            let wave =
                |(k, (z, out)): (usize, (C, C))| z + out * reach * [0.35, 0.65, 0.95, 0.65][k % 4];
            let (strokes, colour, width): (Vec<Vec<C>>, _, _) = match kind {
                Kind::G | Kind::Value => (vec![line.clone()], &pen.palette.ink, 3.5),
                Kind::Insulated => (tick(C::new(1.0, 1.0)), &pen.palette.ink, 1.0),
                Kind::Flux => (tick(C::ONE), &pen.palette.warm, 1.8),
                Kind::Absorbing => (tick(C::new(1.0, -1.0)), &pen.palette.cool, 1.8),
                Kind::Periodic => {
                    let dash = |(z, out): (C, C)| {
                        [-0.5, 0.5].map(|by| z + out * (0.6 * reach + C::I * by * step)).into()
                    };
                    (marks(2.0 * step).map(dash).collect(), &pen.palette.ink, 1.4)
                }
                Kind::Robin | Kind::Nonlinear => (
                    vec![marks(step / 2.5).enumerate().map(wave).collect()],
                    if *kind == Kind::Robin { &pen.palette.cool } else { &pen.palette.warm },
                    1.6,
                ),
            };
            pen.trace(strokes.iter().map(|stroke| stroke.iter().map(|z| [z.re, z.im])));
            pen.stroke(colour, width);
        }
    }
}
