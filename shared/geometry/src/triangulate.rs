//! Fills the domain with triangles: spade's constrained Delaunay triangulation, refined until no
//! angle is small (Ruppert, 1995).

use std::collections::{HashMap, HashSet};

use gfnet_base::{Error, ErrorKind};
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{
    AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation as _,
};

use super::{Bulge, C, Curve, Domain, Element, Frame, bounding_box, panels, segment_distance};

/// In degrees. Delaunay refinement ends in practice up to about 30, and adds many vertices near
/// that.
const LEAST_ANGLE: f64 = 25.0;
/// Refinement that adds more vertices than these is running away into a sliver. A sound mesh needs
/// far fewer, even around a hole of a millionth of the domain's size.
const PER_BOUNDARY_VERTEX: usize = 30;
const PER_SQUARE: f64 = 40.0;
/// Angles this near are equal, which keeps rounding from choosing between them.
const TIE: f64 = 1e-6;
/// An outline of no more edges than this is cheap to follow exactly.
const FEW_EDGES: usize = 64;

/// Triangles in the frame.
#[derive(Clone, Debug)]
pub struct Triangulation {
    /// The first `on_boundary` of them lie on the boundary.
    pub vertices: Vec<C>,
    pub on_boundary: usize,
    pub triangles: Vec<[u32; 3]>,
    /// The centre of each edge that is an arc, by its ends in the boundary's order.
    arcs: HashMap<[u32; 2], C>,
}

impl Triangulation {
    /// With edges of about `size`, or shorter.
    pub fn new(loops: &[Vec<Curve>], size: f64, frame: Frame) -> Result<Self, Error> {
        let panels = panels(loops, size, frame)?;
        let starts = panels.iter().map(|own| own.iter().map(|panel| panel.point(0.0)).collect());
        let (mut filled, mut first) = (Self::within(&starts.collect::<Vec<_>>(), size, frame)?, 0);
        for own in &panels {
            for (k, panel) in own.iter().enumerate() {
                if let Curve::Circle { centre, .. } = panel.curve {
                    filled
                        .arcs
                        .insert([k, (k + 1) % own.len()].map(|k| (first + k) as u32), centre);
                }
            }
            first += own.len();
        }
        Ok(filled)
    }

    /// Fills some polygons, whose vertices keep their order as the first of the triangulation's.
    pub fn within(loops: &[Vec<C>], size: f64, frame: Frame) -> Result<Self, Error> {
        let mut cdt = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        for points in loops {
            let ends = insert_all(&mut cdt, points, frame)?;
            for (k, &z) in points.iter().enumerate() {
                if cdt.try_add_constraint(ends[k], ends[(k + 1) % ends.len()]).len() != 1 {
                    return Err(failed(frame, z));
                }
            }
        }
        let on_boundary = cdt.num_vertices();
        let (vertices, outside) = refine(&mut cdt, (size, true), frame)?;
        let inside = cdt.inner_faces().filter(|face| !outside.contains(&face.fix()));
        let triangles =
            inside.map(|face| face.vertices().map(|v| v.fix().index() as u32)).collect();
        Ok(Self { vertices, on_boundary, triangles, arcs: HashMap::new() })
    }

    /// Fills what lies on the left of some edges of the `boundary`, and keeps the `inner` edges too. The
    /// `points` keep their order as the first vertices, though other vertices may belong to no triangle.
    pub fn around_edges(
        points: &[C],
        [boundary, inner]: [&[[u32; 2]]; 2],
        size: f64,
        frame: Frame,
    ) -> Result<Self, Error> {
        // spade tells the outside by counting edges, which inner ones would upset. So a whole box is
        // filled, and the domain is found by flooding.
        let ([low, high], margin) = (bounding_box(points.iter().copied()), C::new(size, size));
        let [low, high] = [low - margin, high + margin];
        let corners = [low, C::new(high.re, low.im), high, C::new(low.re, high.im)];
        let mut cdt = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        let handles = insert_all(&mut cdt, &[points, &corners].concat(), frame)?;
        for &[a, b] in boundary.iter().chain(inner) {
            if cdt.try_add_constraint(handles[a as usize], handles[b as usize]).len() != 1 {
                return Err(failed(frame, (points[a as usize] + points[b as usize]) / 2.0));
            }
        }
        let (vertices, _) = refine(&mut cdt, (size, false), frame)?;
        let all: Vec<[u32; 3]> =
            cdt.inner_faces().map(|face| face.vertices().map(|v| v.fix().index() as u32)).collect();
        let sides = |[a, b, c]: [u32; 3]| [[a, b], [b, c], [c, a]];
        let owners = all.iter().enumerate().flat_map(|(k, &t)| sides(t).map(|side| (side, k)));
        let (owners, walls): (HashMap<_, _>, HashSet<_>) =
            (owners.collect(), boundary.iter().collect());
        let (mut open, mut is_inside) = (boundary.to_vec(), vec![false; all.len()]);
        while let Some(edge) = open.pop() {
            let Some(&k) = owners.get(&edge) else {
                return Err(failed(frame, vertices[edge[1] as usize]));
            };
            if !std::mem::replace(&mut is_inside[k], true) {
                let onward = sides(all[k]).into_iter().filter(|side| !walls.contains(side));
                open.extend(onward.map(|[a, b]| [b, a]));
            }
        }
        let triangles = all.into_iter().zip(is_inside).filter(|t| t.1).map(|t| t.0).collect();
        Ok(Self { vertices, on_boundary: points.len(), triangles, arcs: HashMap::new() })
    }

    /// For integrals against `G`. As `G` vanishes on the boundary, an outline of many vertices can
    /// be thinned within `thinning`, in the frame, at a cost of about its square.
    pub fn for_quadrature(domain: &Domain, size: f64, thinning: f64) -> Result<Self, Error> {
        let loops: Vec<_> =
            domain.loops().iter().map(|curves| thin(curves, domain, thinning)).collect();
        Self::new(&loops, size, domain.frame())
            .or_else(|_| Self::new(domain.loops(), size, domain.frame()))
    }

    pub fn elements(&self) -> Vec<Element> {
        let element = |t: [u32; 3]| {
            let bulge = |ends: [u32; 2]| {
                Some(Bulge::arc(ends.map(|v| self.vertices[v as usize]), *self.arcs.get(&ends)?))
            };
            let bulges = [0, 1, 2].map(|k| bulge([t[k], t[(k + 1) % 3]]));
            Element::new(t.map(|v| self.vertices[v as usize]), bulges)
        };
        let on_boundary = |v: u32| (v as usize) < self.on_boundary;
        widest_first(&self.vertices, &self.triangles, &on_boundary)
            .into_iter()
            .map(element)
            .collect()
    }
}

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;

fn failed(frame: Frame, z: C) -> Error {
    let message = format!("the domain cannot be meshed near {}; widen it there", frame.place(z));
    Error::new(ErrorKind::Domain, message)
}

fn insert_all(
    cdt: &mut Delaunay,
    points: &[C],
    frame: Frame,
) -> Result<Vec<FixedVertexHandle>, Error> {
    let insert = |&z: &C| {
        let before = cdt.num_vertices();
        let vertex = cdt.insert(spade::mitigate_underflow(Point2::new(z.re, z.im)));
        vertex.ok().filter(|vertex| vertex.index() == before).ok_or_else(|| failed(frame, z))
    };
    points.iter().map(insert).collect()
}

/// Gives all the vertices, and the faces that were left out for lying outside.
fn refine(
    cdt: &mut Delaunay,
    (size, leaves_the_outside): (f64, bool),
    frame: Frame,
) -> Result<(Vec<C>, HashSet<FixedFaceHandle<InnerTag>>), Error> {
    let most = PER_BOUNDARY_VERTEX * cdt.num_vertices() + (PER_SQUARE / (size * size)) as usize;
    // Splitting a chord would put a vertex off its circle, so the panels stay as they are.
    let parameters = RefinementParameters::new()
        .exclude_outer_faces(leaves_the_outside)
        .keep_constraint_edges()
        .with_angle_limit(AngleLimit::from_deg(LEAST_ANGLE))
        .with_max_allowed_area(0.5 * size * size)
        .with_max_additional_vertices(most);
    let refined = cdt.refine(parameters);
    let vertices: Vec<C> = cdt.vertices().map(|v| C::new(v.position().x, v.position().y)).collect();
    if !refined.refinement_complete {
        return Err(failed(frame, vertices[vertices.len() - 1]));
    }
    Ok((vertices, refined.excluded_faces.into_iter().collect()))
}

/// Rules collapse into vertex 0, which tames a singularity there (Duffy). So each triangle is turned
/// to start at its widest corner of the boundary.
pub fn widest_first(
    vertices: &[C],
    triangles: &[[u32; 3]],
    on_boundary: &dyn Fn(u32) -> bool,
) -> Vec<[u32; 3]> {
    let mut angles = vec![0.0; vertices.len()];
    for (t, k) in triangles.iter().flat_map(|t| (0..3).map(move |k| (t, k))) {
        let [a, b, c] = [0, 1, 2].map(|step| vertices[t[(k + step) % 3] as usize]);
        if on_boundary(t[k]) {
            angles[t[k] as usize] += ((c - a) / (b - a)).arg();
        }
    }
    let turned = |t: &[u32; 3]| {
        let wider = |j: usize, k: usize| angles[t[k] as usize] > angles[t[j] as usize] + TIE;
        let first = (1..3).fold(0, |best, k| if wider(best, k) { k } else { best });
        [0, 1, 2].map(|k| t[(first + k) % 3])
    };
    triangles.iter().map(turned).collect()
}

/// Skips every vertex that stays close to the chord of its run.
fn thin(curves: &[Curve], domain: &Domain, thinning: f64) -> Vec<Curve> {
    if curves.len() <= FEW_EDGES {
        return curves.to_vec();
    }
    let perimeter: f64 = domain.curves().map(Curve::length).sum();
    let own: f64 = curves.iter().map(Curve::length).sum();
    // Thin domains and small holes have a smaller scale than the frame's.
    let tolerance = thinning * (3.0 * domain.area() / perimeter).min(own / 3.0).min(1.0);
    let vertex = |k: usize| curves[k % curves.len()].point(0.0);
    let mut kept = vec![0];
    for end in 2..=curves.len() {
        let start = kept[kept.len() - 1];
        if (start + 1..end)
            .any(|k| segment_distance(vertex(start), vertex(end), vertex(k)) > tolerance)
        {
            kept.push(end - 1);
        }
    }
    if kept.len() < 3 {
        return curves.to_vec();
    }
    Curve::polygon(&kept.into_iter().map(vertex).collect::<Vec<_>>())
}
