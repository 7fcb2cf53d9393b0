//! The weights that integrate one point's `G` against any polynomial, from its values at the columns.

use gfnet_elements::dense::add_times;
use gfnet_elements::reference::DuffyRule;
use gfnet_geometry::gauss::composite;
use gfnet_geometry::{C, along, length};
use gfnet_green::learned::Green;
use gfnet_green::model::Block;

use super::sites::{ENDS, Part, Sites, on_edge, side_of, towards};
use crate::rules::{Pole, Sinh};

/// A plain rule serves an edge from this many lengths away, over its order.
const EDGE_MARGIN: f64 = 2.5;
/// The logarithm on an inner edge is followed down to this fraction of the edge from the source.
const NEAREST: f64 = 2e-3;
/// The rule of a near edge has this many more nodes for each unit of its range in the `sinh`.
const NODES_A_UNIT: f64 = 1.2;

impl Sites {
    /// The rule on an edge that is near the source, by Johnston and Elliott's sinh transformation.
    /// `None` if the edge is far.
    fn near_edge(&self, edge: usize, pole: Pole) -> Option<impl Iterator<Item = (f64, f64)>> {
        let (mesh, order) = (self.pair.mesh(), self.rule().order() as f64);
        let side @ (cell, k) = side_of(mesh, edge);
        let [a, b] = [k, (k + 1) % 3].map(|k| mesh.cells[cell].vertices[k]);
        let (size, mut foot) = (length(b - a), along(a, b, pole.at));
        let mut distance = length(a + (b - a) * foot - pole.at);
        if (distance - mesh.cells[cell].bulge) * order > EDGE_MARGIN * size
            && !pole.is_steep(size, distance)
        {
            return None;
        }
        let is_inner = edge < mesh.inner.len();
        if !is_inner && mesh.elements[cell].is_curved() {
            for _ in 0..4 {
                let (z, tangent) = mesh.along(side, foot);
                foot = (foot + ((pole.at - z) / tangent).re).clamp(0.0, 1.0);
                distance = length(pole.at - z);
            }
        }
        // Under a strong reaction `G` is a bell along the edge, narrower than the distance.
        let width = distance.min((distance / pole.decay).sqrt());
        let least = if is_inner { NEAREST * size.min(pole.decay.recip()) } else { f64::EPSILON };
        let sinh = Sinh::new(foot, width.max(least) / size);
        let ends = self.edges[edge].graded.map_or([false; 2], |index| ENDS[index]);
        let count = order + NODES_A_UNIT * sinh.range;
        let count = if ends == [false; 2] { count } else { 2.0 * count };
        Some(composite(count.ceil() as usize).map(move |node| sinh.moved(towards(ends, node))))
    }

    /// Adds the `terms` of a far part to its columns. Each of its rows has `width` nodes.
    fn add_far(&self, part: &Part, terms: &[f64], columns: &mut [f64], width: usize) {
        let terms = &terms[part.first..];
        let Some(graded) = part.graded.map(|index| &self.graded[index]) else {
            return columns.copy_from_slice(&terms[..columns.len()]);
        };
        for (spread, row) in graded.spread.chunks(self.rule().order()).zip(terms.chunks(width)) {
            for (columns, &factor) in columns.chunks_mut(width).zip(spread) {
                add_times(columns, factor, row);
            }
        }
    }

    /// A weight for each column. Against a polynomial's values there they give `∫ G ψ` on each cell
    /// and inner edge, and `∮ W ψ` on the boundary.
    pub(super) fn weights(&self, (green, block): (&Green, &Block), xi: C) -> Vec<f64> {
        let (mesh, duffy, pole) = (self.pair.mesh(), self.rule().duffy, Pole::new(green, xi));
        let (order, domain) = (duffy.order(), green.problem().domain());
        // Deep in a sharp tip the prior underflows. `G` is nothing there.
        let term = |value: f64, factor: f64| if value.is_finite() { value * factor } else { 0.0 };
        let mut terms = green.evaluate(block, (xi, &self.targets));
        terms.iter_mut().zip(&self.factors).for_each(|(own, &factor)| *own = term(*own, factor));

        let mut weights = vec![0.0; self.column_of(mesh.edge_count())];
        let (on_cells, on_edges) = weights.split_at_mut(self.column_of(0));
        let (mut polar, mut near_cells, mut near_edges) = (Vec::new(), Vec::new(), Vec::new());
        for (cell, columns) in on_cells.chunks_mut(order * order).enumerate() {
            if pole.is_far(&mesh.cells[cell], Pole::MARGIN / order as f64) {
                self.add_far(&self.cells[cell], &terms, columns, order);
            } else {
                pole.near_nodes(
                    &mesh.cells[cell],
                    &mesh.elements,
                    DuffyRule::of(order),
                    &mut polar,
                );
                near_cells.resize(polar.len(), cell);
            }
        }
        let mut points: Vec<_> = polar.iter().map(|node| node.z).collect();
        for (edge, columns) in on_edges.chunks_mut(order).enumerate() {
            let Some(nodes) = self.near_edge(edge, pole) else {
                self.add_far(&self.edges[edge], &terms, columns, 1);
                continue;
            };
            for node in nodes {
                let (z, factor) = on_edge(domain, mesh, edge, node);
                points.push(z);
                near_edges.push((edge, node.0, factor));
            }
        }

        let targets = green.targets(&points);
        let values = green.evaluate(block, (xi, &targets));
        for ((node, cell), &value) in polar.iter().zip(near_cells).zip(&values) {
            duffy.spread(
                node.q,
                term(value, node.weight),
                &mut on_cells[cell * order * order..][..order * order],
            );
        }
        let mut basis = vec![0.0; order];
        for ((edge, s, factor), k) in near_edges.into_iter().zip(polar.len()..) {
            let factor = factor * if edge < mesh.inner.len() { 1.0 } else { targets.a[k] };
            duffy.gauss.lagrange(s, &mut basis);
            add_times(&mut on_edges[edge * order..][..order], term(values[k], factor), &basis);
        }
        weights
    }
}
