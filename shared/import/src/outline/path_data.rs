//! SVG's path syntax.

use gfnet_base::{Error, refuse};
use gfnet_geometry::{Bezier, C, Edge, Path};
use svgtypes::{PathParser, PathSegment};

use crate::limits::Budget;
use crate::text::printable;

/// Relative moves that end within this share of their length from the start have closed, but for
/// the few digits that they were written with.
const CLOSED: f64 = 1e-4;

pub struct Subpath {
    /// One for each command that moves the pen.
    pub edges: Vec<Edge>,
    pub closed: bool,
}

impl Subpath {
    /// Ends it at its start: by a line, unless it is all but there.
    pub fn into_loop(mut self) -> Path {
        let last = self.edges.len() - 1;
        let (start, end) = (self.edges[0].ends()[0], self.edges[last].ends()[1]);
        if self.has_returned() {
            self.edges[last].set_end(1, start);
        } else {
            self.edges.push(Edge::line(end, start));
        }
        Path(self.edges)
    }

    fn has_returned(&self) -> bool {
        let (start, end) = (self.edges[0].ends()[0], self.edges[self.edges.len() - 1].ends()[1]);
        let reach = self
            .edges
            .iter()
            .flat_map(Edge::points)
            .map(|z| (z - start).norm())
            .fold(0.0, f64::max);
        // A line that is meant to be so short is still told by its Z.
        (end - start).norm()
            <= reach
                * if self.edges.iter().all(Edge::is_straight) { CLOSED * CLOSED } else { CLOSED }
    }
}

pub fn subpaths(text: &str) -> Result<Vec<Subpath>, Error> {
    let (mut all, mut edges, mut budget) = (Vec::new(), Vec::new(), Budget::default());
    let mut end = |edges: &mut Vec<Edge>, closed: bool| {
        if !edges.is_empty() {
            let subpath = Subpath { edges: std::mem::take(edges), closed };
            all.push(Subpath { closed: closed || subpath.has_returned(), ..subpath });
        }
    };
    // The last curve's degree and inner control point, which a smooth one mirrors.
    let (mut pen, mut start, mut last) = (C::ZERO, C::ZERO, None);
    for (index, segment) in PathParser::from(text).enumerate() {
        budget.spend(1)?;
        let segment = match segment {
            Ok(segment) => segment,
            Err(error) => refuse!(
                Input,
                "command {} of the path cannot be read ({}); a path is like \"M 0 0 H 2 A 1 1 0 0 1 0 0 Z\"",
                index + 1,
                printable(&error.to_string())
            ),
        };
        let point = |x, y| C::new(x, y) + if segment.is_abs() { C::ZERO } else { pen };
        let mirrored = |degree| {
            last.filter(|&(own, _)| own == degree).map_or(pen, |(_, z): (_, C)| 2.0 * pen - z)
        };
        let points = match segment {
            PathSegment::MoveTo { x, y, .. } => {
                end(&mut edges, false);
                (start, last) = (point(x, y), None);
                pen = start;
                continue;
            }
            PathSegment::ClosePath { .. } => {
                end(&mut edges, true);
                (pen, last) = (start, None);
                continue;
            }
            PathSegment::EllipticalArc {
                rx, ry, x_axis_rotation, large_arc, sweep, x, y, ..
            } => {
                let to = point(x, y);
                edges.extend(
                    (to != pen)
                        .then(|| arc([pen, to], [rx, ry], x_axis_rotation, [large_arc, sweep])),
                );
                (pen, last) = (to, None);
                continue;
            }
            PathSegment::LineTo { x, y, .. } => vec![pen, point(x, y)],
            PathSegment::HorizontalLineTo { x, .. } => vec![pen, C::new(point(x, 0.0).re, pen.im)],
            PathSegment::VerticalLineTo { y, .. } => vec![pen, C::new(pen.re, point(0.0, y).im)],
            PathSegment::Quadratic { x1, y1, x, y, .. } => vec![pen, point(x1, y1), point(x, y)],
            PathSegment::SmoothQuadratic { x, y, .. } => vec![pen, mirrored(2), point(x, y)],
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                vec![pen, point(x1, y1), point(x2, y2), point(x, y)]
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                vec![pen, mirrored(3), point(x2, y2), point(x, y)]
            }
        };
        let degree = points.len() - 1;
        edges.extend(
            points.iter().any(|&z| z != pen).then(|| Edge::new(vec![Bezier::polynomial(&points)])),
        );
        (pen, last) = (points[degree], Some((degree, points[degree - 1])));
    }
    end(&mut edges, false);
    Ok(all)
}

fn arc([from, to]: [C; 2], radii: [f64; 2], degrees: f64, [large_arc, sweep]: [bool; 2]) -> Edge {
    // In units of the chord, since kurbo takes any small radius for zero.
    let (unit, x_rotation) = ((to - from).norm(), degrees.to_radians());
    let chord = (to - from) / unit;
    let radii = (radii[0] / unit, radii[1] / unit).into();
    let given = kurbo::SvgArc {
        from: kurbo::Point::ZERO,
        to: (chord.re, chord.im).into(),
        radii,
        x_rotation,
        large_arc,
        sweep,
    };
    let Some(arc) = kurbo::Arc::from_svg_arc(&given) else { return Edge::line(from, to) };
    let (centre, along) =
        (from + C::new(arc.center.x, arc.center.y) * unit, C::cis(x_rotation) * unit);
    let axes = [along * arc.radii.x, along * C::I * arc.radii.y];
    let mut edge = Edge::new(Bezier::arcs(centre, axes, arc.start_angle, arc.sweep_angle));
    edge.set_end(0, from);
    edge.set_end(1, to);
    edge
}
