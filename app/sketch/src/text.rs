//! Outlines as SVG's path syntax, with a command for each edge where one will do.

use std::f64::consts::PI;

use gfnet_geometry::{Bezier, C, Edge, Path, bounding_box};
use gfnet_scene::design::EdgeName;
use gfnet_scene::number::{plain, snap};

use crate::conic::Ellipse;

/// Numbers are rounded to about a thousandth of this share of the drawing's size, which hides the
/// noise of arithmetic.
const PRECISION: f64 = 1e-9;
/// An arc's ends fix its centre poorly when it is within this many radians of a half or whole turn.
const ILL_POSED: f64 = 0.05;
/// Cubics stand in for other curves to this share of the drawing's size, after so many halvings at
/// most.
const CLOSE: f64 = 1e-6;
const HALVINGS: u32 = 6;

struct Writer {
    size: f64,
}

impl Writer {
    fn number(&self, value: f64) -> String {
        plain(snap(value, PRECISION * self.size))
    }

    fn points(&self, points: impl IntoIterator<Item = C>) -> String {
        let numbers = points.into_iter().flat_map(|z| [z.re, z.im]);
        numbers.map(|value| self.number(value)).collect::<Vec<_>>().join(",")
    }

    fn arc(&self, ellipse: Ellipse, to: C) -> String {
        let [long, short] = ellipse.radii;
        let degrees = snap(ellipse.angle.to_degrees(), 1e-7);
        let (radii, degrees) = if degrees.abs() == 90.0 {
            (C::new(short, long), 0.0)
        } else {
            (C::new(long, short), degrees)
        };
        let flags = [ellipse.sweep > PI + ILL_POSED, ellipse.anticlockwise].map(u8::from);
        format!(
            "A{},{},{},{},{}",
            self.points([radii]),
            plain(degrees),
            flags[0],
            flags[1],
            self.points([to])
        )
    }

    fn edge(&self, edge: &Edge) -> Vec<String> {
        let to = edge.ends()[1];
        match Ellipse::along(edge.spans.iter()) {
            // Radii that are too small grow until they just span the chord, which is a half turn.
            Some(own) if (own.sweep - PI).abs() < CLOSE => {
                let half = (to - edge.ends()[0]).norm() / 2.0;
                let is_round =
                    own.radii.iter().all(|&own| snap(own, PRECISION * self.size) == half);
                let radii =
                    own.radii.map(|radius| radius * if is_round { 1.0 } else { 1.0 - CLOSE });
                vec![self.arc(Ellipse { radii, ..own }, to)]
            }
            Some(own)
                if [PI, 2.0 * PI].iter().all(|turn| (own.sweep - turn).abs() > ILL_POSED)
                    && own.sweep < 2.0 * PI =>
            {
                vec![self.arc(own, to)]
            }
            _ => edge.spans.iter().flat_map(|span| self.span(span, HALVINGS)).collect(),
        }
    }

    fn span(&self, span: &Bezier, halvings: u32) -> Vec<String> {
        let [from, to] = span.ends();
        let rest: Vec<_> = span.points().skip(1).collect();
        let is_polynomial = span.weights().all(|weight| weight == 1.0);
        let command = match (Ellipse::of(span), rest.len()) {
            _ if span.is_straight() && self.points([from]) == self.points([to]) => {
                return Vec::new();
            }
            _ if span.is_straight() => format!("L{}", self.points([to])),
            (Some(ellipse), _) => self.arc(ellipse, to),
            (_, 2) if is_polynomial => format!("Q{}", self.points(rest)),
            (_, 3) if is_polynomial => format!("C{}", self.points(rest)),
            _ => {
                let hermite = [from, from + span.at(0.0).1 / 3.0, to - span.at(1.0).1 / 3.0, to];
                let cubic = Bezier::polynomial(&hermite);
                let misses = |t: f64| {
                    let z = cubic.point(t);
                    (span.point(span.nearest(z, t)) - z).norm() > CLOSE * self.size
                };
                if halvings > 0 && [0.25, 0.5, 0.75].into_iter().any(misses) {
                    return span
                        .split(0.5)
                        .iter()
                        .flat_map(|half| self.span(half, halvings - 1))
                        .collect();
                }
                format!("C{}", self.points(hermite.into_iter().skip(1)))
            }
        };
        vec![command]
    }
}

/// The path, and the names of its edges.
pub fn write(loops: &[Path]) -> (String, Vec<EdgeName>) {
    let [low, high] = bounding_box(loops.iter().flat_map(Path::points));
    let writer = Writer { size: (high.re - low.re).max(high.im - low.im) };
    let (mut text, mut names, mut count) = (String::new(), Vec::<EdgeName>::new(), 0);
    for path in loops {
        let mut commands = Vec::new();
        for edge in &path.0 {
            let (own, first) = (writer.edge(edge), count + 1);
            count += own.len();
            for name in edge.names.iter().filter(|_| !own.is_empty()) {
                match names.iter_mut().rfind(|run| run.name == *name && run.last + 1 == first) {
                    Some(run) => run.last = count,
                    None => names.push(EdgeName { first, last: count, name: name.clone() }),
                }
            }
            commands.extend(own);
        }
        if let Some(start) = path.points().next().filter(|_| !commands.is_empty()) {
            commands.pop_if(|last| last.starts_with('L'));
            text += &format!("M{}{}Z", writer.points([start]), commands.concat());
        }
    }
    (text, names)
}
