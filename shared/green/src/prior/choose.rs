//! Picks pieces so that each curve counts once and each corner has its exponent.

use std::f64::consts::PI;

use gfnet_base::{Error, ErrorKind};
use gfnet_geometry::{C, Corner, Curve, Domain, cross, length};

use super::conformal::{PolygonMap, Unfit};
use super::{Piece, Region, outline_name};

/// Past this many corners the product of wedges is a poor start for a small network.
const MOST_CORNERS: usize = 6;
/// And past this ratio of the squared perimeter to the area, 16 for a square.
const MOST_SLENDER: f64 = 27.0;
/// Angles, and points of the frame, that differ by less than these differ only by rounding.
const SAME_ANGLE: f64 = 1e-9;
const SAME_POINT: f64 = 1e-12;

/// Closed forms for a plain polygon, unless `conformal`; else one piece for each outline.
pub fn choose(domain: &Domain, conformal: bool) -> Result<Vec<Piece>, Error> {
    let perimeter: f64 = domain.curves().map(Curve::length).sum();
    if let [curves] = domain.loops()
        && !conformal
        && (3..=MOST_CORNERS).contains(&curves.len())
        && perimeter * perimeter <= MOST_SLENDER * domain.area()
        && let Some(pieces) = closed_form(curves)
    {
        return Ok(pieces);
    }
    let whole = |(index, curves): (usize, &Vec<Curve>)| {
        let region = match curves[0] {
            Curve::Circle { centre, radius, hole } => {
                Region::Circle { centre, radius, outside: hole }
            }
            Curve::Edge { .. } => Region::Polygon(
                PolygonMap::fit(curves, index > 0).map_err(|why| refusal(domain, index, why))?,
            ),
        };
        Ok(Piece { region, multiplicity: 1 })
    };
    domain.loops().iter().enumerate().map(whole).collect()
}

fn refusal(domain: &Domain, outline: usize, why: Unfit) -> Error {
    let name = outline_name(outline);
    Error::new(
        ErrorKind::Domain,
        match why {
            Unfit::Crowded(z) => format!(
                "{name} has a sliver or an inlet near {} too long for its width (the limit is about \
             110 to 1 for an inlet, and 200 to 1 for a strip); widen or shorten it",
                domain.frame().place(z)
            ),
            Unfit::Stalled(z) => format!(
                "the search for a conformal map of {name} did not converge, and was furthest off near \
             {}; draw it with fewer vertices, or with shallower folds there",
                domain.frame().place(z)
            ),
        },
    )
}

/// A wedge at each corner that needs one, and half-planes to bring each edge's count to one.
/// `None` unless every one of them contains the polygon.
fn closed_form(curves: &[Curve]) -> Option<Vec<Piece>> {
    // Two half-planes are already exact at a right angle.
    let has_wedge = |corner: Corner| (corner.angle - PI / 2.0).abs() > SAME_ANGLE;
    let mut pieces = Vec::new();
    for curve in curves {
        let &Curve::Edge { from, to } = curve else { return None };
        let along = (to.at - from.at) / length(to.at - from.at);
        let behind = |z: C| cross(along, z - from.at) < -SAME_POINT;
        let convex_here = !curves.iter().any(|other| behind(other.point(0.0)));
        if has_wedge(from) {
            let bisector = along * C::cis(from.angle / 2.0);
            if !wedge_contains(from, bisector, curves) {
                return None;
            }
            pieces.push(Piece {
                region: Region::Wedge { apex: from.at, bisector, exponent: PI / from.angle },
                multiplicity: 1,
            });
        }
        let multiplicity = 1 - i8::from(has_wedge(from)) - i8::from(has_wedge(to));
        if multiplicity != 0 {
            if !convex_here {
                return None;
            }
            pieces.push(Piece {
                region: Region::HalfPlane { point: from.at, inward: C::I * along },
                multiplicity,
            });
        }
    }
    Some(pieces)
}

/// Whether the wedge of a corner holds every curve that does not end at that corner.
fn wedge_contains(corner: Corner, bisector: C, curves: &[Curve]) -> bool {
    let turn = |z: C| ((z - corner.at) * bisector.conj()).arg();
    let ends = curves.iter().map(|curve| [curve.point(0.0), curve.point(1.0)]);
    let others = ends.filter(|ends| ends.iter().all(|&z| length(z - corner.at) > SAME_POINT));
    // Both ends may lie within a re-entrant wedge while the curve passes behind its apex.
    others
        .map(|ends| ends.map(turn))
        .all(|[a, b]| a.abs().max(b.abs()) <= corner.angle / 2.0 + SAME_ANGLE && (a - b).abs() < PI)
}
