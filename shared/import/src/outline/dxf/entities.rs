//! The edges of DXF's curve entities.

use std::f64::consts::TAU;

use gfnet_base::Error;
use gfnet_geometry::{Bezier, C, Edge};

use super::records::{Record, real};
use crate::outline::affine::{Affine, apply};
use crate::outline::notes::Notes;
use crate::outline::nurbs;

/// A plane tilted by less than this, or heights that differ by this share of the entity's size,
/// are level but for rounding.
const LEVEL: f64 = 1e-6;
/// Angles that differ by less are the same, which makes an arc a whole turn.
const SAME_ANGLE: f64 = 1e-9;
/// A whole turn that is written with few digits may pass 2π by this much, or fall short by that.
const OVERSHOOT: f64 = 1e-2;
const SHORTFALL: f64 = 1e-5;
/// A bulge under this is a line.
const NO_BULGE: f64 = 1e-9;

const NOT_LEVEL: &str =
    "is not in the xy plane; GF-Net works in 2D, so flatten or project the drawing";

/// From the entity's own plane to the drawing's. One that is seen from below has x mirrored.
pub fn plane(record: &Record) -> Result<Affine, Error> {
    let (tilt, up) = (record.point(210)?, record.number(230, 1.0)?);
    if tilt.norm() > LEVEL * up.abs() {
        return Err(record.fault(NOT_LEVEL));
    }
    Ok(if up < 0.0 { Affine::FLIP_X } else { Affine::IDENTITY })
}

/// `None` if it is no curve. `rest` are the records after it, where an old polyline has its
/// vertices.
pub fn edges(
    record: &Record,
    rest: &[Record],
    notes: &mut Notes,
) -> Result<Option<Vec<Edge>>, Error> {
    let vertices =
        || rest.iter().take_while(|vertex| record.kind == "POLYLINE" && vertex.kind == "VERTEX");
    let (mut edges, own_plane) = match record.kind.as_str() {
        "LINE" => (vec![Edge::line(record.point(10)?, record.point(11)?)], false),
        "CIRCLE" | "ARC" => {
            let radius = record.number(40, 0.0)?;
            let angles = [record.number(50, 0.0)?, record.number(51, 0.0)?].map(f64::to_radians);
            (vec![arc(record.point(10)?, [C::ONE * radius, C::I * radius], angles)], true)
        }
        "ELLIPSE" => {
            let (major, side) = (record.point(11)?, plane(record)?.determinant());
            let axes = [major, major * C::I * (side * record.number(40, 1.0)?)];
            (
                vec![arc(
                    record.point(10)?,
                    axes,
                    [record.number(41, 0.0)?, record.number(42, 0.0)?],
                )],
                false,
            )
        }
        "LWPOLYLINE" => {
            let mut bulges = Vec::new();
            for &(code, value, line) in &record.pairs {
                match (code, bulges.last_mut()) {
                    (10, _) => bulges.push(0.0),
                    (42, Some(bulge)) => *bulge = real(value, line)?,
                    _ => {}
                }
            }
            (
                polyline(
                    record.points(10)?.into_iter().zip(bulges).collect(),
                    record.flag(1)?,
                    notes,
                ),
                true,
            )
        }
        "POLYLINE" if record.flag(16 | 64)? => {
            return Err(record.fault("is a 3D mesh; export the outline of a flat face"));
        }
        "POLYLINE" => {
            let mut points = Vec::new();
            for vertex in vertices() {
                // The frame of a fitted spline is not on the curve.
                if !vertex.flag(16)? {
                    points.push((vertex.point(10)?, vertex.number(42, 0.0)?));
                }
            }
            (polyline(points, record.flag(1)?, notes), !record.flag(8)?)
        }
        "SPLINE" => (vec![spline(record, notes)?], false),
        "3DFACE" | "3DSOLID" | "MESH" | "BODY" | "REGION" | "SURFACE" => {
            return Err(record.fault(
                "is a solid or a surface; explode it, or export the outline of a flat face",
            ));
        }
        _ => return Ok(None),
    };
    let is_wide = |own: &Record| {
        let mut widths = own.pairs.iter().filter(|pair| [40, 41, 43].contains(&pair.0));
        widths.any(|&(_, width, line)| real(width, line).is_ok_and(|width| width != 0.0))
    };
    if record.kind.ends_with("POLYLINE") && (is_wide(record) || vertices().any(is_wide)) {
        notes.add("a polyline with a width is read along its middle");
    }
    if own_plane {
        let plane = plane(record)?;
        edges.iter_mut().for_each(|edge| edge.transform(|z| apply(plane, z)));
    } else {
        check_level(record, vertices(), &edges)?;
    }
    Ok(Some(edges))
}

fn check_level<'a>(
    record: &Record,
    vertices: impl Iterator<Item = &'a Record<'a>>,
    edges: &[Edge],
) -> Result<(), Error> {
    let heights = match record.kind.as_str() {
        "LINE" => vec![record.number(30, 0.0)?, record.number(31, 0.0)?],
        "SPLINE" => [record.all(30)?, record.all(31)?].concat(),
        _ => vertices.map(|vertex| vertex.number(30, 0.0)).collect::<Result<_, _>>()?,
    };
    let start = edges.first().map_or(C::ZERO, |edge| edge.ends()[0]);
    let reach = edges
        .iter()
        .flat_map(Edge::points)
        .map(|z| (z - start).norm() + LEVEL * z.norm())
        .fold(0.0, f64::max);
    if heights.iter().any(|height| (height - heights[0]).abs() > LEVEL * reach) {
        return Err(record.fault(NOT_LEVEL));
    }
    Ok(())
}

/// Anticlockwise in its axes, from one angle to the other.
fn arc(centre: C, axes: [C; 2], [from, to]: [f64; 2]) -> Edge {
    let sweep = match to - from {
        turn if (TAU - SHORTFALL..TAU + OVERSHOOT).contains(&turn) => TAU,
        turn => (turn - SAME_ANGLE).rem_euclid(TAU) + SAME_ANGLE,
    };
    Edge::new(Bezier::arcs(centre, axes, from, sweep))
}

/// A point, and the bulge of the edge that it starts: the tangent of a quarter of its angle.
type Vertex = (C, f64);

fn polyline(vertices: Vec<Vertex>, closed: bool, notes: &mut Notes) -> Vec<Edge> {
    let ends =
        vertices.iter().zip(vertices.iter().skip(1).chain(vertices.first().filter(|_| closed)));
    let edge = |(index, (&(from, bulge), &(to, _))): (usize, (&Vertex, &Vertex))| {
        if from == to {
            (index + 1 < vertices.len()).then(|| notes.add("repeated points are taken once"));
            return None;
        }
        if bulge.abs() < NO_BULGE {
            return Some(Edge::line(from, to));
        }
        let centre =
            (from + to) / 2.0 + C::I * (to - from) * ((1.0 - bulge * bulge) / (4.0 * bulge));
        let mut edge = Edge::new(Bezier::arcs(
            centre,
            [from - centre, C::I * (from - centre)],
            0.0,
            4.0 * bulge.atan(),
        ));
        edge.set_end(0, from);
        edge.set_end(1, to);
        Some(edge)
    };
    ends.enumerate().filter_map(edge).collect()
}

fn spline(record: &Record, notes: &mut Notes) -> Result<Edge, Error> {
    let (control, mut fitted) = (record.points(10)?, record.points(11)?);
    if control.is_empty() {
        fitted.extend(fitted.first().copied().filter(|_| record.flag(1).unwrap_or(false)));
        fitted.dedup();
        if fitted.len() < 2 {
            return Err(record.fault("has no points; remove it"));
        }
        notes.add("a spline has only the points that it passes through, and may differ a little between them");
        let tangents = [record.point(12)?, record.point(13)?].map(|z| (z != C::ZERO).then_some(z));
        return Ok(Edge::new(nurbs::through(&fitted, tangents)));
    }
    let weights = record.all(41)?.into_iter().chain(std::iter::repeat(1.0));
    let points: Vec<_> = control.into_iter().zip(weights).collect();
    let spans = nurbs::spans(record.number(71, 3.0)? as usize, &points, &record.all(40)?);
    spans.map(Edge::new).ok_or_else(|| {
        record.fault("has knots that do not suit its points, or a degree over 11; export it again")
    })
}
