//! The nodes at which every point's `G` is needed, and all else that the points of one mesh share.

use std::f64::consts::PI;
use std::sync::Arc;

use gfnet_elements::mesh::{Mesh, Side};
use gfnet_elements::{Pair, Rule};
use gfnet_geometry::gauss::Gauss;
use gfnet_geometry::{C, Domain, cross, length};
use gfnet_green::learned::{Green, Targets};

use super::operator::Coefficients;
use crate::rules::normal_step;

/// The rules are graded towards a corner with a wider angle. On an edge the integrand is more singular
/// than on a cell, and more nodes cost less.
const WIDE_FOR_CELLS: f64 = 1.1 * PI;
const WIDE_FOR_EDGES: f64 = 1.01 * PI;

/// A rule on `[0, 1]` for `G` times a polynomial, where `G` goes as a fractional power of the
/// distance from a corner at one end or both. It has twice the nodes of the plain one.
pub(super) struct Graded {
    pub nodes: Vec<(f64, f64)>,
    /// For each of its nodes, the plain rule's interpolating polynomials there.
    pub spread: Vec<f64>,
}

/// Whether there is a corner at the start and at the end, for each of the graded rules.
pub(super) const ENDS: [[bool; 2]; 3] = [[true, false], [false, true], [true, true]];

/// Moves a node of a rule on `[0, 1]` towards those `ends` that are corners, as a square does.
pub(super) fn towards(ends: [bool; 2], (t, weight): (f64, f64)) -> (f64, f64) {
    match ends {
        [true, true] => (t * t * (3.0 - 2.0 * t), 6.0 * t * (1.0 - t) * weight),
        [true, false] => (t * t, 2.0 * t * weight),
        [false, true] => (t * (2.0 - t), 2.0 * (1.0 - t) * weight),
        [false, false] => (t, weight),
    }
}

impl Graded {
    fn new(plain: &Gauss, ends: [bool; 2]) -> Self {
        let order = plain.nodes.len();
        let nodes: Vec<_> =
            Gauss::rule(2 * order).points().map(|node| towards(ends, node)).collect();
        let mut spread = vec![0.0; nodes.len() * order];
        spread.chunks_mut(order).zip(&nodes).for_each(|(row, node)| plain.lagrange(node.0, row));
        Self { nodes, spread }
    }
}

/// A cell or an edge, as a source that is far from it sees it.
pub(super) struct Part {
    /// Where its nodes start among the targets.
    pub first: usize,
    /// The index of its rule among the graded ones, if it meets a re-entrant corner.
    pub graded: Option<usize>,
}

/// A *column* is a node of the plain rule: first those of the cells, then those of the inner edges,
/// and last those of the boundary.
pub struct Sites {
    pub pair: Arc<Pair>,
    pub(super) targets: Targets,
    /// What `G` at each target is multiplied by, to give its part of an integral.
    pub(super) factors: Vec<f64>,
    pub(super) cells: Vec<Part>,
    pub(super) edges: Vec<Part>,
    /// For each of the [`ENDS`].
    pub(super) graded: [Graded; 3],
    /// Those of [`Coefficients::matrices`], for the fine degree and for the coarse one.
    pub(super) operators: [Vec<f64>; 2],
}

/// The side that an edge runs along.
pub(super) fn side_of(mesh: &Mesh, edge: usize) -> Side {
    mesh.inner
        .get(edge)
        .map_or_else(|| mesh.segments[edge - mesh.inner.len()].side, |sides| sides[0])
}

/// Where `G` is needed for a node of an edge, and its factor. On the boundary the integrand is
/// `-a ∂G/∂n`. `G` vanishes there to full relative precision, so one value just inside gives that,
/// but for the factor `a`.
pub(super) fn on_edge(
    domain: &Domain,
    mesh: &Mesh,
    edge: usize,
    (s, weight): (f64, f64),
) -> (C, f64) {
    let (z, tangent) = mesh.along(side_of(mesh, edge), s);
    let weight = weight * length(tangent);
    if edge < mesh.inner.len() {
        return (z, weight);
    }
    // Beside a true curve, it is on the polygon that `G` vanishes.
    let (z, tangent) = match domain.straying() > 0.0 && domain.on_curve(z).is_some() {
        true => {
            let station = domain.station(z);
            domain.panel([station; 2]).curve.at(station.fract())
        }
        false => (z, tangent),
    };
    let step = normal_step(weight);
    (z + C::I * tangent * (step / length(tangent)), weight / step)
}

impl Sites {
    /// `pair` must have `u` given all round.
    pub fn new(green: &Green, pair: Arc<Pair>) -> Self {
        let (form, domain) = (&pair.fine.form, green.problem().domain());
        let (mesh, duffy) = (&*form.mesh, form.rule.duffy);
        let graded = ENDS.map(|ends| Graded::new(duffy.gauss, ends));
        let mut angles = vec![0.0; mesh.vertices().len()];
        for segment in &mesh.segments {
            angles[segment.vertex as usize] = segment.angle.unwrap_or(0.0);
        }
        let plain: Vec<_> = duffy.gauss.points().collect();
        let rule = |index: Option<usize>| index.map_or(&plain, |index| &graded[index].nodes);
        let (mut nodes, mut cells, mut edges) = (Vec::new(), Vec::new(), Vec::new());
        for (element, triangle) in mesh.elements.iter().zip(&mesh.triangles) {
            // The rule collapses into the first vertex, which is the widest corner.
            let graded = (angles[triangle[0] as usize] > WIDE_FOR_CELLS).then_some(0);
            cells.push(Part { first: nodes.len(), graded });
            for &(u, along) in rule(graded) {
                for &(v, across) in &plain {
                    let (z, [du, dv]) = element.map(C::new(u * (1.0 - v), u * v));
                    nodes.push((z, u * along * across * cross(du, dv)));
                }
            }
        }
        for edge in 0..mesh.edge_count() {
            let (cell, k) = side_of(mesh, edge);
            let [start, end] =
                [k, (k + 1) % 3].map(|k| angles[mesh.triangles[cell][k] as usize] > WIDE_FOR_EDGES);
            let graded = (usize::from(start) + 2 * usize::from(end)).checked_sub(1);
            edges.push(Part { first: nodes.len(), graded });
            nodes.extend(rule(graded).iter().map(|&node| on_edge(domain, mesh, edge, node)));
        }
        let (points, mut factors): (Vec<_>, Vec<_>) = nodes.into_iter().unzip();
        let (targets, boundary) = (green.targets(&points), edges[mesh.inner.len()].first);
        factors.iter_mut().zip(&targets.a).skip(boundary).for_each(|(factor, a)| *factor *= a);

        let on_edges = mesh
            .inner
            .iter()
            .flat_map(|sides| plain.iter().map(|node| mesh.along(sides[0], node.0).0));
        let coefficients = Coefficients::new(green.problem(), form, &on_edges.collect::<Vec<_>>());
        let operators =
            [&pair.fine, &pair.coarse].map(|own| coefficients.matrices(own.form.degree));
        Self { pair, targets, factors, cells, edges, graded, operators }
    }

    pub fn rule(&self) -> &Arc<Rule> {
        &self.pair.fine.form.rule
    }

    /// The first column of an edge.
    pub(super) fn column_of(&self, edge: usize) -> usize {
        self.rule().points.len() + edge * self.rule().order()
    }

    /// A typical `a`. Times that, `G` fits `f32` in any units.
    pub(super) fn unit(&self) -> f64 {
        self.pair.fine.form.a[0]
    }
}
