//! Cuts the wall into panels, and fills the domain with triangles by spade.

use std::collections::{HashMap, HashSet};

use spade::{
    AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation as _,
};

use super::{C, Domain, Element, Frame, Wall, cross, length, segment_distance};
use crate::error::{Error, refuse};

/// More panels than this mean a sliver.
const MAX_PANELS: usize = 12_000;

/// A stretch of one wall, between two of its parameters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Panel {
    pub wall: Wall,
    pub span: [f64; 2],
}

impl Panel {
    pub fn length(&self) -> f64 {
        self.wall.length() * (self.span[1] - self.span[0])
    }

    /// The wall's parameter at the fraction `s` of the panel.
    pub fn parameter(&self, s: f64) -> f64 {
        self.span[0] + s * (self.span[1] - self.span[0])
    }

    pub fn point(&self, s: f64) -> C {
        self.wall.point(self.parameter(s))
    }

    pub fn halves(&self) -> [Self; 2] {
        let middle = self.parameter(0.5);
        [[self.span[0], middle], [middle, self.span[1]]].map(|span| Self { span, ..*self })
    }

    /// Whether it is too long for the width of the domain there, or for a re-entrant corner.
    fn is_crowded(&self, walls: &[Wall], size: f64) -> bool {
        let (middle, tangent) = self.wall.at(self.parameter(0.5));
        let reach = self.length();
        let graded = |wall: &Wall| {
            let near = |at: C| segment_distance(self.point(0.0), self.point(1.0), at) < 0.5 * reach;
            reach > size / 5.0
                && wall.start().is_some_and(|corner| corner.is_reentrant() && near(corner.at))
        };
        let facing = |wall: &Wall| {
            *wall != self.wall
                && !wall.adjoins(&self.wall)
                && wall.distance(middle) < 0.55 * reach
                && cross(tangent, wall.point(wall.nearest(middle)) - middle)
                    > -0.1 * reach * length(tangent)
        };
        // A panel much longer than a wall close by would hide that wall's scale.
        let dwarfs =
            |wall: &Wall| reach > 3.0 * wall.length() && wall.distance(middle) < 0.7 * reach;
        walls.iter().any(|wall| graded(wall) || facing(wall) || dwarfs(wall))
    }
}

/// The panels of each loop, in order: no longer than `size`, and shorter where the walls crowd.
pub(crate) fn panels(
    loops: &[Vec<Wall>],
    size: f64,
    frame: Frame,
) -> Result<Vec<Vec<Panel>>, Error> {
    let walls = loops.concat();
    let (mut all, mut total) = (Vec::new(), 0);
    for outline in loops {
        let mut done = Vec::new();
        for &wall in outline {
            let fewest = if wall.start().is_some() { 1.0 } else { 10.0 };
            let count = (wall.length() / size - 0.1).ceil().max(fewest);
            let even = (0..count as u32)
                .rev()
                .map(|k| Panel { wall, span: [k, k + 1].map(|k| f64::from(k) / count) });
            let mut open: Vec<_> = even.collect();
            while let Some(panel) = open.pop() {
                if !panel.is_crowded(&walls, size) {
                    done.push(panel);
                    continue;
                }
                total += 1;
                if total > MAX_PANELS {
                    let at = frame.place(panel.point(0.5));
                    refuse!("the domain is a sliver near {at}, too thin to mesh; widen it there");
                }
                open.extend(panel.halves().into_iter().rev());
            }
        }
        all.push(done);
    }
    Ok(all)
}

/// Triangles in the frame.
#[derive(Clone, Debug)]
pub(crate) struct Triangulation {
    /// The first `on_wall` of them lie on the wall.
    pub vertices: Vec<C>,
    pub on_wall: usize,
    pub triangles: Vec<[u32; 3]>,
    /// The centre of each edge that is an arc, by its ends in the wall's order.
    arcs: HashMap<[u32; 2], C>,
}

impl Triangulation {
    /// With edges of about `size`, or shorter.
    pub fn new(loops: &[Vec<Wall>], size: f64, frame: Frame) -> Result<Self, Error> {
        let failed = |z: C| {
            Error(format!("the domain cannot be meshed near {}; widen it there", frame.place(z)))
        };
        let mut cdt = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        let mut arcs = HashMap::new();
        for panels in panels(loops, size, frame)? {
            let insert = |panel: &Panel| {
                let z = panel.point(0.0);
                cdt.insert(spade::mitigate_underflow(Point2::new(z.re, z.im)))
                    .map_err(|_| failed(z))
            };
            let ends = panels.iter().map(insert).collect::<Result<Vec<_>, _>>()?;
            for (k, panel) in panels.iter().enumerate() {
                let (from, to) = (ends[k], ends[(k + 1) % ends.len()]);
                if cdt.try_add_constraint(from, to).len() != 1 {
                    return Err(failed(panel.point(0.5)));
                }
                if let Wall::Circle { centre, .. } = panel.wall {
                    arcs.insert([from.index() as u32, to.index() as u32], centre);
                }
            }
        }
        let on_wall = cdt.num_vertices();
        // Splitting a chord would put a vertex off its circle, so the panels stay as they are.
        let parameters = RefinementParameters::new()
            .exclude_outer_faces(true)
            .keep_constraint_edges()
            .with_angle_limit(AngleLimit::from_deg(25.0))
            .with_max_allowed_area(0.5 * size * size)
            .with_max_additional_vertices(10 * on_wall + (40.0 / (size * size)) as usize);
        let refined = cdt.refine(parameters);
        let vertices: Vec<C> =
            cdt.vertices().map(|v| C::new(v.position().x, v.position().y)).collect();
        if !refined.refinement_complete {
            return Err(failed(vertices[vertices.len() - 1]));
        }
        let outside: HashSet<_> = refined.excluded_faces.into_iter().collect();
        let inside = cdt.inner_faces().filter(|face| !outside.contains(&face.fix()));
        let triangles =
            inside.map(|face| face.vertices().map(|v| v.fix().index() as u32)).collect();
        Ok(Self { vertices, on_wall, triangles, arcs })
    }

    /// For integrals against `G`. As `G` vanishes on the wall, an outline of many vertices can be
    /// thinned within `THINNING` at a cost of about its square.
    pub fn for_quadrature(domain: &Domain, size: f64) -> Result<Self, Error> {
        let loops: Vec<_> = domain.loops().iter().map(|walls| thin(walls, domain)).collect();
        Self::new(&loops, size, domain.frame())
            .or_else(|_| Self::new(domain.loops(), size, domain.frame()))
    }

    pub fn elements(&self) -> Vec<Element> {
        let element = |t: &[u32; 3]| {
            let centres = [0, 1, 2].map(|k| self.arcs.get(&[t[k], t[(k + 1) % 3]]).copied());
            Element::new(t.map(|v| self.vertices[v as usize]), centres)
        };
        self.triangles.iter().map(element).collect()
    }
}

const THINNING: f64 = 4e-4;

/// Skips every vertex that stays close to the chord of its run.
fn thin(walls: &[Wall], domain: &Domain) -> Vec<Wall> {
    if walls.len() <= 64 {
        return walls.to_vec();
    }
    let perimeter: f64 = domain.walls().map(Wall::length).sum();
    let own: f64 = walls.iter().map(Wall::length).sum();
    // Thin domains and small holes have a smaller scale than the frame's.
    let tolerance = THINNING * (3.0 * domain.area() / perimeter).min(own / 3.0).min(1.0);
    let vertex = |k: usize| walls[k % walls.len()].point(0.0);
    let mut kept = vec![0];
    for end in 2..=walls.len() {
        let start = kept[kept.len() - 1];
        if (start + 1..end)
            .any(|k| segment_distance(vertex(start), vertex(end), vertex(k)) > tolerance)
        {
            kept.push(end - 1);
        }
    }
    if kept.len() < 3 {
        return walls.to_vec();
    }
    Wall::polygon(&kept.into_iter().map(vertex).collect::<Vec<_>>())
}
