//! A checked domain: an outline and its holes.

use std::f64::consts::TAU;
use std::sync::Arc;

use gfnet_base::{Error, at_most, refuse};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{C, Corner, Curve, Frame, Outline, check};
use crate::advice::name;
use crate::bands::Bands;
use crate::panel::{Panel, Station, Stretch};
use crate::path::bounding_box;
use crate::plane::{cross, dot, length, segment_distance};
use crate::slits;
use crate::tracing::{Curves, Tracing};

/// The most vertices of all outlines together; a circle counts as one.
pub const MAX_VERTICES: usize = 2000;
/// A point this near the boundary, in the frame, is on it. Nearer in, quadrature would lose its
/// digits.
const MARGIN_INSIDE: f64 = 1e-9;
/// Outside, the margin admits a point of the boundary that was written with six digits.
const MARGIN_OUTSIDE: f64 = 1e-6;
/// An inner point is sought on a grid of this many steps from the centre to each side of the frame.
const GRID: i32 = 16;
/// A thin domain can slip between its points, so it is also sought inwards from so many curves, at
/// steps that halve down to a ten-millionth.
const PROBED_CURVES: usize = 16;
const HALVINGS: i32 = 24;
/// Among points within this ratio of depth the first wins, whatever the rounding.
const DEEPER: f64 = 1.001;
/// Each edge of a slit is tried at so many points for whether it stays inside.
const SLIT_CHECKS: u32 = 256;
/// A station stays on its own curve, even in a sum with the greatest index.
const SHORT_OF_ONE: f64 = 1.0 - 1e-12;

/// Where a point lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Inside,
    /// On the boundary, to rounding.
    Boundary,
    Outside,
}

/// A connected region whose curves neither cross nor touch.
#[derive(Clone, Debug, PartialEq)]
pub struct Domain {
    /// The vertices' x and y coordinates, each sorted.
    marks: [Vec<f64>; 2],
    outlines: Vec<Outline>,
    bounds: [f64; 4],
    frame: Frame,
    loops: Vec<Vec<Curve>>,
    /// Those of all the loops.
    curves: Vec<Curve>,
    bands: Bands,
    area: f64,
    /// If the outlines stand in for curves, or have names.
    tracing: Option<Arc<Tracing>>,
    /// The edges of each slit. Their stations follow those of the `curves`, and serve both sides.
    slits: Vec<Vec<Curve>>,
}

impl Domain {
    pub fn new(outer: Outline, holes: Vec<Outline>) -> Result<Self, Error> {
        let outlines: Vec<_> = std::iter::once(outer).chain(holes).collect();
        let vertices: usize = outlines.iter().map(Outline::count).sum();
        if vertices > MAX_VERTICES {
            refuse!(
                Domain,
                "the domain has {vertices} vertices, over the limit of 2,000 vertices; \
                 simplify the outline, or give circles as circles"
            );
        }
        let boxes = outlines.iter().enumerate().map(|(i, outline)| outline.bounds(&name(i)));
        let bounds = boxes.collect::<Result<Vec<_>, _>>()?[0];
        let frame = Frame::around(bounds)?;
        let loops =
            outlines.iter().enumerate().map(|(i, outline)| outline.curves(&name(i), frame, i > 0));
        let marks = [0, 1].map(|axis| {
            let mut marks: Vec<f64> =
                outlines.iter().flat_map(Outline::vertices).map(|p| p[axis]).collect();
            gfnet_base::sort_by(&mut marks, f64::total_cmp);
            marks
        });
        let loops: Vec<_> = loops.collect::<Result<_, _>>()?;
        let domain = Self {
            area: loops.iter().flatten().map(swept).sum(),
            bands: Bands::new(&loops.concat()),
            curves: loops.concat(),
            loops,
            marks,
            outlines,
            bounds,
            frame,
            tracing: None,
            slits: Vec::new(),
        };
        check::curves(&domain.loops, frame)?;
        check::corners(domain.corners(), frame)?;
        check::holes(&domain.loops, frame)?;
        Ok(domain)
    }

    /// The same domain, with what its outlines were made from.
    pub fn with_curves(self, curves: Curves) -> Result<Self, Error> {
        if curves.paths.len() != self.outlines.len() {
            refuse!(Domain, "its curves are not those of its outlines");
        }
        Ok(Self { tracing: Some(Tracing::new(curves, self.frame, MARGIN_OUTSIDE)?.into()), ..self })
    }

    /// The same domain, cut along some polylines. They may meet the boundary and each other.
    pub fn with_slits(self, polylines: &[Vec<[f64; 2]>]) -> Result<Self, Error> {
        if polylines.iter().map(Vec::len).sum::<usize>() > MAX_VERTICES {
            refuse!(Domain, "the slits have over 2,000 vertices; simplify them");
        }
        let whole = Self { slits: Vec::new(), ..self };
        let slits = slits::edges(polylines, whole.frame)?;
        for (edges, number) in slits.iter().zip(1..) {
            let ends = edges.iter().flat_map(|edge| [0.0, 1.0].map(|t| (edge.point(t), true)));
            let fractions = (0..SLIT_CHECKS).map(|k| (f64::from(k) + 0.5) / f64::from(SLIT_CHECKS));
            let between =
                edges.iter().flat_map(|edge| fractions.clone().map(|t| (edge.point(t), false)));
            let strays = |&(z, is_an_end): &(C, bool)| match whole.locate(whole.frame.outward(z)) {
                Place::Inside => false,
                Place::Boundary => !is_an_end && whole.on_curve(z).is_none(),
                Place::Outside => true,
            };
            if let Some((z, _)) = ends.chain(between).find(strays) {
                let at = whole.frame.place(z);
                refuse!(
                    Domain,
                    "slit{number} leaves the domain or runs along its boundary at {at}; keep it \
                     inside, though it may start on the boundary"
                );
            }
        }
        Ok(Self { slits, ..whole })
    }

    pub fn slits(&self) -> &[Vec<Curve>] {
        &self.slits
    }

    /// The curves and then the edges of the slits, in the order of their stations.
    pub fn curves_and_slits(&self) -> impl Iterator<Item = &Curve> {
        self.curves.iter().chain(self.slits.iter().flatten())
    }

    /// All the stations.
    pub fn whole(&self) -> Stretch {
        [0.0, (self.curves.len() + self.slits.iter().map(Vec::len).sum::<usize>()) as f64]
    }

    /// The distance from `z` to the boundary with its slits, and the nearest curve with its index.
    fn nearest(&self, z: C) -> (f64, Option<(usize, Curve)>) {
        let (distance, curve) = self.bands.nearest(z);
        let slits = (self.curves.len()..).zip(self.slits.iter().flatten().copied());
        slits.fold((distance, curve.copied()), |best, edge| match edge.1.distance(z) {
            distance if distance < best.0 => (distance, Some(edge)),
            _ => best,
        })
    }

    pub fn true_curves(&self) -> Option<&Curves> {
        self.tracing.as_ref().map(|tracing| &tracing.curves)
    }

    /// The nearest point of a true curve, if `z` is as near to one as the polygon may be.
    pub fn on_curve(&self, z: C) -> Option<C> {
        let tracing = self.tracing.as_ref()?;
        // The distance was measured at a few places on each chord only.
        tracing
            .nearest(z, z)
            .filter(|&foot| length(foot - z) <= 2.0 * tracing.curves.distance + MARGIN_OUTSIDE)
    }

    /// Whether `z` is a point of a true curve, to rounding.
    pub fn is_on_curve(&self, z: C) -> bool {
        self.on_curve(z).is_some_and(|foot| length(foot - z) <= MARGIN_OUTSIDE)
    }

    /// The same as [`Self::flattening_at`], far from the boundary.
    pub fn far_shift(&self) -> f64 {
        self.tracing.as_ref().map_or(0.0, |tracing| tracing.far_shift)
    }

    /// Twice the area over the perimeter, in the frame: a disc's radius.
    pub fn half_width(&self) -> f64 {
        2.0 * self.area() / self.curves().map(Curve::length).sum::<f64>()
    }

    /// How far the outlines stray from their true curves, in the frame.
    pub fn straying(&self) -> f64 {
        self.true_curves().map_or(0.0, |curves| curves.distance)
    }

    /// The nearest point of the true boundary, and the unit normal into the domain about there.
    pub fn foot(&self, z: C) -> (C, C) {
        let Some((_, curve)) = self.bands.nearest(z).1 else { return (z, C::I) };
        let (plain, tangent) = curve.at(curve.nearest(z));
        let traced = self.tracing.as_ref().zip(self.on_curve(plain)).map(|(tracing, beside)| {
            let better = |foot: &C| length(foot - z) < length(beside - z);
            tracing.nearest(plain, z).filter(better).unwrap_or(beside)
        });
        (traced.unwrap_or(plain), C::I * tangent / length(tangent))
    }

    /// The shift of the whole boundary, in the frame, that errs at `z` as much as the polygons that
    /// stand in for its curves do.
    pub fn flattening_at(&self, z: C) -> f64 {
        self.tracing.as_ref().map_or(0.0, |tracing| tracing.felt_at(z))
    }

    /// One of the paper's domains: `square`, `annulus`, `lshape` or `disc`.
    pub fn named(name: &str) -> Option<Self> {
        let circle = |radius| Outline::Circle { centre: [0.0; 2], radius };
        let polygon = |points: &[[i8; 2]]| {
            Outline::Polygon(points.iter().map(|p| p.map(f64::from)).collect())
        };
        let (outer, holes) = match name {
            "square" => (polygon(&[[-1, -1], [1, -1], [1, 1], [-1, 1]]), vec![]),
            "lshape" => (polygon(&[[-1, -1], [1, -1], [1, 0], [0, 0], [0, 1], [-1, 1]]), vec![]),
            "annulus" => (circle(1.0), vec![circle(0.5)]),
            "disc" => (circle(1.0), vec![]),
            _ => return None,
        };
        Self::new(outer, holes).ok()
    }

    /// The outlines as they were given, the outer one first.
    pub fn outlines(&self) -> &[Outline] {
        &self.outlines
    }

    /// `[x0, y0, x1, y1]`.
    pub fn bounds(&self) -> [f64; 4] {
        self.bounds
    }

    pub fn locate(&self, point: [f64; 2]) -> Place {
        let z = self.frame.inward(point);
        let inside = self.contains(z);
        // Between a polygon and its curve there is no `G`, and `u` is all but `g`.
        let within = |foot: C| dot(z - foot, self.foot(z).1) > 0.0;
        if self.is_on_curve(z) || !inside && self.on_curve(z).is_some_and(within) {
            return Place::Boundary;
        }
        let margin = if inside { MARGIN_INSIDE } else { MARGIN_OUTSIDE };
        match (self.distance(z) <= margin + self.frame.rounding(), inside) {
            (true, _) => Place::Boundary,
            (false, true) => Place::Inside,
            (false, false) => Place::Outside,
        }
    }

    /// Up to `count` points inside, spread evenly and in no pattern. There is always one.
    pub fn scattered(&self, count: usize) -> Vec<[f64; 2]> {
        /// The steps of Roberts's sequence R₂, which are powers of the plastic number.
        const STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_3];
        /// A domain that so many miss fills next to none of its bounding box.
        const DRAWS: u32 = 200_000;
        let [x0, y0, x1, y1] = self.bounds;
        let draws = (1..DRAWS).map(|k| STEPS.map(|step| (0.5 + f64::from(k) * step).fract()));
        let points = draws.map(|[s, t]| [x0 + s * (x1 - x0), y0 + t * (y1 - y0)]);
        let is_inside = |&point: &[f64; 2]| {
            self.contains(self.frame.inward(point)) && self.locate(point) == Place::Inside
        };
        let points = Vec::from_iter(points.filter(is_inside).take(count));
        if points.is_empty() { vec![self.inner_point()] } else { points }
    }

    /// A point about as far from the boundary as any.
    pub fn inner_point(&self) -> [f64; 2] {
        let grid = (-GRID..=GRID).flat_map(|y| {
            (-GRID..=GRID).map(move |x| C::new(x.into(), y.into()) / f64::from(GRID))
        });
        let steps = self.curves().take(PROBED_CURVES).flat_map(|curve| {
            let (z, tangent) = curve.at(0.5);
            (1..HALVINGS).map(move |k| z + C::i() * tangent * 0.5f64.powi(k))
        });
        let depths = grid.chain(steps).filter(|&z| self.contains(z)).map(|z| (self.distance(z), z));
        let deepest = depths
            .fold((0.0, C::ZERO), |best, next| if next.0 > DEEPER * best.0 { next } else { best });
        self.frame.outward(deepest.1)
    }

    pub fn frame(&self) -> Frame {
        self.frame
    }

    /// The curves of each outline, in the frame.
    pub fn loops(&self) -> &[Vec<Curve>] {
        &self.loops
    }

    pub fn curves(&self) -> impl ExactSizeIterator<Item = &Curve> {
        self.curves.iter()
    }

    pub fn corners(&self) -> impl Iterator<Item = Corner> {
        self.curves().filter_map(Curve::start)
    }

    pub fn contains(&self, z: C) -> bool {
        self.bands.encloses(z)
    }

    /// Whether the straight way between two inner points stays inside.
    pub fn sees(&self, a: C, b: C) -> bool {
        let parts =
            |[p, q]: [C; 2], [y, z]: [C; 2]| cross(q - p, y - p) * cross(q - p, z - p) < 0.0;
        a == b
            || !self.curves().any(|curve| match *curve {
                Curve::Circle { centre, radius, hole } => {
                    hole && segment_distance(a, b, centre) < radius
                }
                Curve::Edge { from, to } => {
                    parts([a, b], [from.at, to.at]) && parts([from.at, to.at], [a, b])
                }
            })
    }

    /// From a point of the frame to the boundary.
    pub fn distance(&self, z: C) -> f64 {
        self.nearest(z).0
    }

    /// The point of the boundary nearest to `z`.
    pub fn project(&self, z: C) -> C {
        self.nearest(z).1.map_or(z, |(_, curve)| curve.point(curve.nearest(z)))
    }

    /// The [`Station`] nearest to `z`.
    pub fn station(&self, z: C) -> Station {
        let at = |(index, curve): (usize, Curve)| index as f64 + curve.nearest(z).min(SHORT_OF_ONE);
        self.nearest(z).1.map_or(0.0, at)
    }

    /// The part of one curve between two stations.
    pub fn panel(&self, [from, to]: Stretch) -> Panel {
        let index = (from as usize).min(self.whole()[1] as usize - 1);
        let curve = self.curves_and_slits().nth(index).unwrap_or(&self.curves[0]);
        Panel { curve: *curve, span: [from, to].map(|end| end - index as f64) }
    }

    /// The point of the frame at a station.
    pub fn point_at(&self, station: Station) -> C {
        self.panel([station; 2]).point(0.0)
    }

    /// Whether `z` is within the polygons and circles, and not on them.
    pub fn surrounds(&self, z: C) -> bool {
        self.contains(z) && self.distance(z) > MARGIN_INSIDE + self.frame.rounding()
    }

    /// A point of the boundary in the user's coordinates: on its true curve, or exactly on its edge
    /// if that is level or upright, so that a condition such as `y >= 80` holds all along it.
    pub fn boundary_point(&self, z: C) -> [f64; 2] {
        self.aligned(self.on_curve(z).unwrap_or(z))
    }

    /// A point in the user's coordinates, each of which is a vertex's if only rounding parts them.
    pub fn aligned(&self, z: C) -> [f64; 2] {
        let (point, slack) = (self.frame.outward(z), self.frame.rounding() * self.frame.scale);
        [0, 1].map(|axis| {
            let (value, marks) = (point[axis], &self.marks[axis]);
            let next = marks.get(marks.partition_point(|&mark| mark < value - slack));
            next.copied().filter(|&mark| mark <= value + slack).unwrap_or(value)
        })
    }

    /// The box around some points of the frame, with a margin, in the user's coordinates.
    pub fn hull(&self, points: &[C], margin: f64) -> [f64; 4] {
        let ([low, high], margin) = (bounding_box(points.iter().copied()), C::new(margin, margin));
        let (low, high) = (self.aligned(low - margin), self.aligned(high + margin));
        [low[0], low[1], high[0], high[1]]
    }

    /// The area within the true curves, in the user's units.
    pub fn true_area(&self) -> f64 {
        let own = |(index, curves): (usize, &Vec<Curve>)| {
            let plain = curves.iter().map(swept).sum::<f64>() * self.frame.scale.powi(2);
            let path = self.true_curves().and_then(|curves| curves.paths[index].as_ref());
            let is_polygon = matches!(self.outlines[index], Outline::Polygon(_));
            path.filter(|_| is_polygon).map_or(plain, |path| path.area().copysign(plain))
        };
        self.loops.iter().enumerate().map(own).sum()
    }

    /// The area in the frame.
    pub fn area(&self) -> f64 {
        self.area
    }
}

/// A curve's part of the area, by Green's theorem.
fn swept(curve: &Curve) -> f64 {
    match *curve {
        Curve::Edge { from, to } => super::cross(from.at, to.at) / 2.0,
        Curve::Circle { radius, hole, .. } => radius * radius * TAU / if hole { -2.0 } else { 2.0 },
    }
}

impl Serialize for Domain {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.outlines.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Domain {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut outlines = at_most::<_, _, MAX_VERTICES>(deserializer)?.into_iter();
        let outer = outlines.next().unwrap_or(Outline::Polygon(Vec::new()));
        Self::new(outer, outlines.collect()).map_err(serde::de::Error::custom)
    }
}
