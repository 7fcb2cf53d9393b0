//! The flux through each segment of the boundary. Where `u` is given, it is the residual of the weak
//! form on the segment's own polynomials. So the fluxes add up to the sources whatever the error of
//! `u`, and are right to second order (Babuška and Miller, *Int. J. Numer. Meth. Eng.* 20, 1984).

use gfnet_formula::Formula;
use gfnet_geometry::C;
use gfnet_geometry::gauss::legendre;
use gfnet_problem::conduct;

use crate::dense::{add, add_times};
use crate::form::Form;
use crate::mesh::{Mesh, Segment};
use crate::operator::present;
use crate::solution::Level;
use crate::system::System;

/// Past this Biot number for each squared degree, a segment's `u` is as good as given: `h u - q` is
/// then a small difference of large numbers, and turns a corner in a layer that no node meets.
const STIFF: f64 = 1.0;

pub(crate) struct Fluxes {
    /// What leaves through each segment.
    pub through: Vec<f64>,
    /// The flux of a vertex must be shared between its two segments. This is the doubt in that
    /// sharing, at the start of each segment.
    pub doubts: Vec<f64>,
}

/// For each segment, the matrix of `h` if its flux is best found from its own law.
fn laws(system: &System) -> Vec<Option<&[f64]>> {
    let form = &system.form;
    let limit = |cell: usize| {
        let first = form.rule.of_cell(cell).start;
        STIFF * form.a[first] * form.mesh.girth(form.rule.points[first]) * form.degree.pow(2) as f64
    };
    let all = form.mesh.segments.iter().zip(&system.exchanges);
    all.map(|(own, law)| law.as_deref().filter(|law| law.iter().sum::<f64>() < limit(own.side.0)))
        .collect()
}

impl Fluxes {
    pub fn new(system: &System, Level { loads, constant, nodal }: &Level) -> Self {
        let (form, segments, laws) = (&system.form, &system.form.mesh.segments, laws(system));
        let mut residual = loads.source.clone();
        add(&mut residual, &loads.points);
        add(&mut residual, &loads.conducted);
        add_times(&mut residual, -constant, &form.reaction);
        add_times(&mut residual, -1.0, &form.apply(nodal));
        let nodes = Vec::from_iter((0..segments.len()).map(|k| Vec::from_iter(form.nodes_on(k))));
        let [mut through, mut doubts] = [(); 2].map(|()| vec![0.0; segments.len()]);
        for (k, law) in present(&laws) {
            let rows = law.chunks(form.degree + 1).zip(&loads.inflows[k]);
            for ((&node, of_rest), (row, inflow)) in
                nodes[k].iter().zip(form.outflows(k, law, nodal)).zip(rows)
            {
                let outflow = of_rest + (constant * row.iter().sum::<f64>() - inflow);
                residual[node] -= outflow;
                through[k] += outflow;
            }
        }
        for (index, next) in segments.iter().map(|own| own.next).enumerate() {
            if laws[index].is_none() {
                through[index] +=
                    nodes[index][1..form.degree].iter().map(|&node| residual[node]).sum::<f64>();
            }
            let shared = residual[nodes[next][0]];
            match [index, next].map(|k| laws[k].is_none()) {
                [true, true] => {
                    let ends = [
                        at_an_end(&nodes[index], &residual, 1.0),
                        at_an_end(&nodes[next], &residual, 0.0),
                    ];
                    doubts[next] = (shared - ends[0] - ends[1]) / 2.0;
                    through[index] += ends[0] + doubts[next];
                    through[next] += ends[1] + doubts[next];
                }
                [true, false] => through[index] += shared,
                [false, true] => through[next] += shared,
                [false, false] => {}
            }
        }
        for (k, twin) in form.mesh.twins() {
            let across: f64 = by_slopes(form, k, (*constant, nodal))
                .map(|(node, weight)| weight * (nodal[node] - nodal[nodes[k][0]]))
                .sum();
            through[k] += across / 2.0;
            through[twin] -= across / 2.0;
        }
        Self { through, doubts }
    }
}

/// The weight of each node's value in `-∫ a ∂u/∂n` on a segment, with `a` taken at a level's `u`. A periodic
/// segment has no residual of its own to find its flux from.
pub(crate) fn by_slopes(
    form: &Form,
    segment: usize,
    (constant, nodal): (f64, &[f64]),
) -> impl Iterator<Item = (usize, f64)> {
    let side @ (cell, k) = form.mesh.segments[segment].side;
    let (rule, medium) = (&form.rule, &form.media[form.mesh.media()[cell] as usize]);
    let u = Vec::from_iter(form.on_boundary(nodal, segment).iter().map(|u| u + constant));
    let tensors = medium.a.values(&rule.boundary_points[rule.of_segment(segment)], &u);
    let mut weights = vec![0.0; form.space.nodes_of(cell).len()];
    for ((node, &s), tensor) in rule.of_segment(segment).zip(&rule.duffy.gauss.nodes).zip(tensors) {
        let inward = C::I * form.mesh.along(side, s).1;
        let way =
            conduct(tensor, inward / inward.norm()) * (rule.surface(node) / form.mesh.frame.scale);
        let slopes = form.space.gradients(cell, Mesh::on_side(k, s));
        weights
            .iter_mut()
            .zip(slopes)
            .for_each(|(weight, slope)| *weight += gfnet_geometry::dot(way, slope));
    }
    form.space.nodes_of(cell).iter().map(|&node| node as usize).zip(weights)
}

/// What a flow carries out through each segment, `∫ u b·n`.
pub(crate) fn carried(
    form: &Form,
    b: &[Formula; 2],
    Level { constant, nodal, .. }: &Level,
) -> Vec<f64> {
    let (rule, [x, y]) =
        (&form.rule, b.each_ref().map(|part| part.values(&form.rule.boundary_points)));
    let through = |(k, segment): (usize, &Segment)| {
        let nodes = rule.of_segment(k).zip(&rule.duffy.gauss.nodes).zip(form.on_boundary(nodal, k));
        let at = |((node, &s), u): ((usize, &f64), f64)| {
            let along = form.mesh.along(segment.side, s).1;
            rule.surface(node)
                * (constant + u)
                * gfnet_geometry::cross(C::new(x[node], y[node]), along)
                / along.norm()
        };
        nodes.map(at).sum()
    };
    form.mesh.segments.iter().enumerate().map(through).collect()
}

/// The flux on the polynomial of a segment's start (0) or end (1), from that on its inner nodes.
/// Radau's polynomial is one at that end, and no smooth flux has a moment against it.
fn at_an_end(nodes: &[usize], residual: &[f64], end: f64) -> f64 {
    let p = nodes.len() - 1;
    let radau = |step: usize| {
        let towards = 1.0 - (end - step as f64 / p as f64).abs();
        legendre(towards).skip(p - 1).take(2).sum::<f64>() / 2.0
    };
    (1..p).map(|step| -radau(step) * residual[nodes[step]]).sum()
}
