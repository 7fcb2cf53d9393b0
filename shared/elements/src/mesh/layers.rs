//! Thin cells along the walls that a flow leaves by.
//!
//! There `u` falls to its given value as `exp(-d/δ)`, where `d` is the distance from the wall and `δ = a/(b·n)`.
//! A few strips of about that width resolve it, however thin it is (Schwab and Suri, *Math. Comp.* 65, 1996). They
//! are cut from the triangles of each mesh afresh, so refinement sees only stout ones.

use std::collections::{BTreeMap, BTreeSet};

use gfnet_geometry::{C, REFERENCE, cross, dot};
use gfnet_problem::Problem;
use gfnet_problem::conduct;

use super::bisection::{SMALLEST, Triangles};
use crate::stretches::holds;

/// The strips end at these multiples of `δ`. Past the last, the layer has fallen to 2e-8.
const DEPTHS: [f64; 4] = [2.0, 5.0, 10.0, 18.0];
/// An edge is cut no further than this fraction of the way along.
const FURTHEST: f64 = 0.6;
/// A wall that turns by more radians than this at a vertex is two walls, whose strips cross.
const CORNER: f64 = 0.5;

/// The stretches of the boundary that hold `u` back, in a problem with a flow.
pub(super) struct Walls<'a> {
    pub problem: &'a Problem,
    pub stretches: &'a [[f64; 2]],
    /// The `u` at which an `a` that holds it is taken.
    pub u: f64,
}

impl Walls<'_> {
    /// The edge of a wall that starts at a vertex, with the inward normal and `δ` at each end. A flow that
    /// enters has an infinite `δ`.
    fn edge(&self, mesh: &Triangles, start: u32) -> Option<[(u32, C, f64); 2]> {
        let onward =
            mesh.onward[start as usize].filter(|edge| holds(self.stretches, edge.station))?;
        let medium = &self.problem.media()[mesh.media[mesh.owners[&[start, onward.next]]] as usize];
        let frame = self.problem.domain().frame();
        Some([(start, 0.02), (onward.next, 0.98)].map(|(vertex, along)| {
            let (z, tangent) = mesh.curves.at(onward.stretch, along);
            let (inward, point) = (C::I * tangent / tangent.norm(), frame.outward(z));
            let [x, y] = self.problem.physics().b.each_ref().map(|part| part.value(point));
            let a = dot(inward, conduct(medium.a.values(&[point], &[self.u])[0], inward));
            let width = a / (-dot(C::new(x, y), inward) * frame.scale);
            (vertex, inward, if width >= 0.0 { width.max(SMALLEST) } else { f64::INFINITY })
        }))
    }

    /// The vertices of the wall that runs through an edge, each with its normal and `δ`. Its edges leave the `open` ones.
    fn wall(
        &self,
        mesh: &Triangles,
        first: u32,
        open: &mut BTreeSet<u32>,
    ) -> BTreeMap<u32, (C, f64)> {
        let (mut vertices, mut edge) = (BTreeMap::<u32, (C, f64)>::new(), self.edge(mesh, first));
        while let Some(ends @ [(start, ..), (end, normal, _)]) = edge {
            open.remove(&start);
            for (vertex, inward, width) in ends {
                let known = vertices.entry(vertex).or_insert((inward, width));
                known.1 = known.1.min(width);
            }
            edge = self.edge(mesh, end).filter(|next| {
                open.contains(&end)
                    && cross(normal, next[0].1).atan2(dot(normal, next[0].1)).abs() < CORNER
            });
        }
        vertices
    }

    /// The same triangles, cut into strips. Each then knows the one that it was cut from.
    pub fn layered(&self, stout: &Triangles) -> Triangles {
        let mut mesh = stout.clone();
        mesh.parents = (0..mesh.triangles.len() as u32).map(|index| (index, REFERENCE)).collect();
        let mut open = BTreeSet::from_iter(
            (0..mesh.vertices.len() as u32).filter(|&v| self.edge(&mesh, v).is_some()),
        );
        // A wall starts at a joint, and those are numbered before the vertices that refinement adds.
        while let Some(&first) = open.first() {
            let (wall, known) = (self.wall(&mesh, first, &mut open), mesh.vertices.len() as u32);
            // The depth of each new vertex, in multiples of `δ`. Beside a curve its place would not tell that.
            let mut depths = BTreeMap::new();
            // The deepest cut comes first, so that no long edge is left to reach into the layer.
            for depth in DEPTHS.into_iter().rev() {
                let mut spokes = Vec::new();
                for (&vertex, &(inward, width)) in &wall {
                    for edge in mesh.around(vertex).into_iter().filter(|edge| edge[0] == vertex) {
                        let far = mesh.far(edge);
                        let ends = [Some(edge[1]), mesh.on_boundary([far, vertex]).map(|_| far)]
                            .into_iter()
                            .flatten();
                        for end in ends.filter(|end| !wall.contains_key(end)) {
                            let reach = dot(
                                mesh.vertices[end as usize] - mesh.vertices[vertex as usize],
                                inward,
                            ) / width;
                            spokes
                                .push(([vertex, end], depth / depths.get(&end).unwrap_or(&reach)));
                        }
                    }
                }
                for ([a, b], fraction) in spokes {
                    // An edge is gone if it was cut with its periodic twin.
                    let is_whole =
                        mesh.owners.contains_key(&[a, b]) || mesh.owners.contains_key(&[b, a]);
                    if is_whole && 0.0 < fraction && fraction < FURTHEST {
                        depths.insert(mesh.split([a, b], fraction), depth);
                    }
                }
            }
            // A wall that is still to do may have gained edges where these strips end on it.
            for start in open.clone() {
                let next = |&v: &u32| {
                    mesh.onward[v as usize].map(|onward| onward.next).filter(|&next| next >= known)
                };
                open.extend(std::iter::successors(next(&start), next));
            }
        }
        mesh
    }
}
