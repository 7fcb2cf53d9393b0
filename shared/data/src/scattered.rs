//! Samples at scattered points, interpolated linearly on their Delaunay triangles.
//!
//! That never overshoots the samples. Just outside their convex hull, which seldom holds the whole domain,
//! the value is that of the nearest point of the hull.

use gfnet_base::{Error, brief, place, refuse};
use gfnet_formula::{Enclosure, Orders, Table};
use gfnet_geometry::{C, Frame, along, bounding_box, cross, length};
use spade::handles::{DirectedEdgeHandle, FixedVertexHandle, VertexHandle};
use spade::{
    DelaunayTriangulation, FloatTriangulation, HasPosition, HierarchyHintGenerator, Point2,
    PositionInTriangulation, Triangulation, mitigate_underflow,
};

/// A sample speaks for points within this many times the spacing of the samples around it. Among random
/// points, a void so wide has a chance of about `exp(-50)`.
const REACH: f64 = 4.0;
/// No value is extrapolated further than this fraction of the diagonal of the samples' box.
const WIDEST_RIM: f64 = 0.15;

#[derive(Clone, Copy)]
struct Sample {
    at: C,
    value: f64,
    reach: f64,
}

impl HasPosition for Sample {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        point(self.at)
    }
}

type Triangles = DelaunayTriangulation<Sample, (), (), (), HierarchyHintGenerator<f64>>;
type Edge<'a> = DirectedEdgeHandle<'a, Sample, (), (), ()>;

pub struct Scattered {
    /// In it, the diagonal of the samples' box has the length 1.
    frame: Frame,
    triangles: Triangles,
}

fn point(z: C) -> Point2<f64> {
    mitigate_underflow(Point2::new(z.re, z.im))
}

fn ends(edge: Edge) -> [Sample; 2] {
    edge.vertices().map(|vertex| *vertex.data())
}

/// How far a point is from an edge, and the fraction of the way along it that is nearest.
fn foot(edge: Edge, z: C) -> (f64, f64) {
    let [a, b] = ends(edge).map(|end| end.at);
    let fraction = along(a, b, z);
    (length(a + (b - a) * fraction - z), fraction)
}

/// The values at the ends of the part of an edge that lies in a box.
fn clipped([a, b]: [Sample; 2], [low, high]: [C; 2]) -> [f64; 2] {
    let (mut from, mut to, way) = (0f64, 1f64, b.at - a.at);
    for (start, way, ends) in
        [(a.at.re, way.re, [low.re, high.re]), (a.at.im, way.im, [low.im, high.im])]
    {
        if way != 0.0 {
            let [s, t] = ends.map(|end| ((end - start) / way).clamp(0.0, 1.0));
            (from, to) = (from.max(s.min(t)), to.min(s.max(t)));
        }
    }
    [from, to].map(|s| a.value + s * (b.value - a.value))
}

impl Scattered {
    /// Gaps among the samples are left out.
    pub fn new(samples: &[([f64; 2], f64)]) -> Result<Self, Error> {
        let known = || samples.iter().filter(|own| own.1.is_finite());
        let [low, high] = bounding_box(known().map(|own| C::new(own.0[0], own.0[1])));
        let middle = (low + high) / 2.0;
        let frame = Frame { centre: [middle.re, middle.im], scale: length(high - low) };
        let sample =
            |&(at, value): &([f64; 2], f64)| Sample { at: frame.inward(at), value, reach: 0.0 };
        let triangles = Triangles::bulk_load(known().map(sample).collect());
        let Some(mut triangles) = triangles.ok().filter(|own| !own.all_vertices_on_line()) else {
            refuse!(
                Input,
                "its points lie on one line, or are not finite; give three or more that span an area, \
                 or two columns for a function of one variable"
            );
        };
        for given in known() {
            let kept =
                triangles.locate_vertex(sample(given).position()).map(|own| own.data().value);
            if let Some(kept) = kept.filter(|&kept| kept != given.1) {
                let (at, a, b) = (place(given.0), brief(kept), brief(given.1));
                refuse!(Data, "it has two values at {at}, {a} and {b}; keep one, or their mean");
            }
        }
        let edges = |vertex: VertexHandle<Sample>| {
            let mut lengths = Vec::from_iter(vertex.out_edges().map(|edge| edge.length_2().sqrt()));
            lengths.sort_by(f64::total_cmp);
            // A sample on the rim of a void has many long edges across it, but few short ones.
            [lengths[lengths.len() / 2], lengths[1]]
        };
        let (mut medians, spacings): (Vec<_>, Vec<_>) =
            triangles.vertices().map(|own| edges(own).into()).unzip::<f64, f64, _, _>();
        let usual = *medians.select_nth_unstable_by(spacings.len() / 2, f64::total_cmp).1;
        for (index, own) in spacings.into_iter().enumerate() {
            triangles.vertex_data_mut(FixedVertexHandle::from_index(index)).reach =
                REACH * own.max(usual);
        }
        Ok(Self { frame, triangles })
    }

    /// The edge of the hull that is nearest to a point outside, from one that the point can see.
    fn nearest_on_hull(mut edge: Edge<'_>, z: C) -> Edge<'_> {
        loop {
            let distance = foot(edge, z).0;
            match [edge.next(), edge.prev()].into_iter().find(|&next| foot(next, z).0 < distance) {
                Some(next) => edge = next,
                None => return edge,
            }
        }
    }

    /// The value and the gradient at a point of the frame, if a sample is near enough.
    fn plane(&self, z: C) -> Option<(f64, C)> {
        let is_near = |sample: &Sample| length(sample.at - z) <= sample.reach;
        if z.l1_norm().is_nan() || z.l1_norm() > 2.0 {
            return None;
        }
        let edge = match self.triangles.locate(point(z)) {
            PositionInTriangulation::OnFace(face) => self.triangles.face(face).adjacent_edge(),
            PositionInTriangulation::OnEdge(edge) => self.triangles.directed_edge(edge),
            PositionInTriangulation::OnVertex(vertex) => {
                self.triangles.vertex(vertex).out_edge()?
            }
            PositionInTriangulation::NoTriangulation => return None,
            PositionInTriangulation::OutsideOfConvexHull(edge) => {
                Self::nearest_on_hull(self.triangles.directed_edge(edge), z)
            }
        };
        let ([a, b], (distance, fraction)) = (ends(edge), foot(edge, z));
        let third = edge.opposite_vertex().map(|vertex| *vertex.data());
        // The edges of the hull are long, and the nearest sample may belong to another triangle.
        let is_covered = [a, b].iter().chain(&third).any(is_near)
            || is_near(self.triangles.nearest_neighbor(point(z))?.data());
        let (u, rise) = (b.at - a.at, b.value - a.value);
        match third {
            _ if !is_covered => None,
            Some(c) if cross(u, c.at - a.at) > f64::EPSILON * u.norm_sqr() => {
                let v = c.at - a.at;
                let gradient = (u * (c.value - a.value) - v * rise) * C::I / cross(u, v);
                Some((a.value + gfnet_geometry::dot(gradient, z - a.at), gradient))
            }
            None if distance > WIDEST_RIM => None,
            _ => Some((a.value + fraction * rise, u * (rise / u.norm_sqr()))),
        }
    }

    fn derivative(&self, z: C, orders: Orders) -> Option<f64> {
        self.plane(z).map(|(value, gradient)| match orders {
            [0, 0] => value,
            [1, 0] => gradient.re / self.frame.scale,
            [0, 1] => gradient.im / self.frame.scale,
            _ => 0.0,
        })
    }
}

impl Table for Scattered {
    fn arguments(&self) -> usize {
        2
    }

    fn values(&self, orders: Orders, [xs, ys]: [&[f64]; 2], values: &mut [f64]) {
        for ((value, &x), &y) in values.iter_mut().zip(xs).zip(ys) {
            *value = self.derivative(self.frame.inward([x, y]), orders).unwrap_or(f64::NAN);
        }
    }

    fn enclose(&self, orders: Orders, [x0, y0, x1, y1]: [f64; 4]) -> (Enclosure, bool) {
        let within = |z: C| C::new(z.re.clamp(-1.0, 1.0), z.im.clamp(-1.0, 1.0));
        let corners =
            [[x0, y0], [x1, y1], [x0, y1], [x1, y0]].map(|p| within(self.frame.inward(p)));
        let mut values = Vec::from_iter(corners.iter().filter_map(|&z| self.derivative(z, orders)));
        let is_covered = values.len() == corners.len();
        let edges = self.triangles.get_edges_in_rectangle(point(corners[0]), point(corners[1]));
        let edges = Vec::from_iter(edges.map(|edge| ends(edge.as_directed())));
        let may_jump = !edges.is_empty() && orders != [0, 0];
        values.extend(edges.iter().flat_map(|&edge| clipped(edge, [corners[0], corners[1]])));
        if may_jump || values.is_empty() {
            values = vec![f64::NEG_INFINITY, f64::INFINITY];
        }
        let [low, high] =
            [f64::min, f64::max].map(|pick| values.iter().copied().fold(values[0], pick));
        (Enclosure { low, high, smooth: edges.is_empty(), may_jump }, is_covered)
    }

    fn why_missing(&self, at: [f64; 2]) -> String {
        let z = self.frame.inward(at);
        let samples = self.triangles.vertices().map(|vertex| vertex.data().at);
        let nearest = samples.min_by(|a, b| length(a - z).total_cmp(&length(b - z))).unwrap_or(z);
        format!(
            "has no sample near {}: the nearest lies at {}; give points that cover the domain, in the \
             same units",
            place(at),
            self.frame.place(nearest)
        )
    }
}
