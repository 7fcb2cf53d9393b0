//! The boundary's part of a kernel: `-a ∂G/∂n` against Legendre's polynomials on each panel.

use std::ops::Range;

use gfnet_geometry::gauss::orthonormal;
use gfnet_geometry::{C, Panel, length};
use gfnet_green::learned::Green;

use super::{Partition, Resolution};
use crate::rules::{BoundaryNode, BoundaryRule, LOOKS_SMOOTH, Pole};
use crate::single::narrowed;

pub(super) struct Panels {
    pub panels: Vec<Panel>,
    /// Where each panel's columns start; the last is their number.
    columns: Vec<usize>,
    /// The rule for a source far from every panel, and its nodes' weighted polynomials.
    pub far: BoundaryRule,
    tables: Vec<Vec<f64>>,
    nearness: Vec<Box<dyn Fn(Pole) -> bool + Send + Sync>>,
}

impl Panels {
    pub fn new(green: &Green, partition: &Partition, resolution: Resolution) -> Self {
        let panels = partition.panels.clone();
        let orders = partition.reaches.iter().map(|&reach| partition.degree(resolution, reach) + 2);
        let mut columns = vec![0];
        orders.clone().for_each(|order| columns.push(columns[columns.len() - 1] + order));
        let nowhere = Pole { at: f64::INFINITY.into(), decay: 0.0 };
        let far = BoundaryRule::on(green, &panels, orders.enumerate(), nowhere, LOOKS_SMOOTH);
        let nearness = panels
            .iter()
            .map(|panel| Box::new(BoundaryRule::nearness(panel, LOOKS_SMOOTH)) as _)
            .collect();
        let mut built = Self { panels, columns, far, tables: Vec::new(), nearness };
        built.tables = built.far.nodes.iter().map(|node| built.weighted(node).collect()).collect();
        built
    }

    pub fn columns(&self, panel: usize) -> Range<usize> {
        self.columns[panel]..self.columns[panel + 1]
    }

    pub fn width(&self) -> usize {
        self.columns[self.panels.len()]
    }

    /// The fraction of the way along a panel, for the curve's parameter `t`.
    pub fn fraction(&self, panel: usize, t: f64) -> f64 {
        let [from, to] = self.panels[panel].span;
        (t - from) / (to - from)
    }

    fn weighted(&self, node: &BoundaryNode) -> impl Iterator<Item = f64> {
        let values = orthonormal(self.fraction(node.panel, node.t));
        values.take(self.columns(node.panel).len()).map(|value| value * node.weight)
    }

    /// The rule that replaces the far one on the panels near a source.
    pub fn near(&self, green: &Green, pole: Pole, order: usize) -> BoundaryRule {
        let near = (0..self.panels.len()).filter(|&panel| self.is_near(panel, pole));
        let orders = near.map(|panel| (panel, order.min(self.columns(panel).len())));
        BoundaryRule::on(green, &self.panels, orders, pole, LOOKS_SMOOTH)
    }

    pub fn is_near(&self, panel: usize, pole: Pole) -> bool {
        self.nearness[panel](pole)
    }

    /// The far rule's targets on the chosen panels.
    pub fn indices(&self, chosen: &[bool]) -> Vec<usize> {
        (0..self.far.targets.len()).filter(|&k| chosen[self.of_target(k).0.panel]).collect()
    }

    /// A far target's node, and the share of `G` there in the kernel.
    pub fn of_target(&self, index: usize) -> (&BoundaryNode, f64) {
        self.far.of_target(index)
    }

    /// A row, from `G` at the far rule's targets of these indices.
    pub fn moments(&self, indices: &[usize], values: &[f64]) -> Vec<f32> {
        let mut row = vec![0.0; self.width()];
        for (&index, value) in indices.iter().zip(values) {
            let (node, factor) = self.of_target(index);
            let (kernel, table) = (value * factor, &self.tables[self.far.node_of(index)]);
            let sums = row[self.columns(node.panel)].iter_mut();
            sums.zip(table).for_each(|(sum, weighted)| *sum += kernel * weighted);
        }
        row.into_iter().map(narrowed).collect()
    }

    /// Replaces a row's moments on the panels that are near, from `G` at that rule's targets.
    pub fn put_near_moments(&self, row: &mut [f32], near: &BoundaryRule, values: &[f64]) {
        let nodes: Vec<_> = near.nodes.iter().zip(near.kernel(values)).collect();
        for run in nodes.chunk_by(|a, b| a.0.panel == b.0.panel) {
            let columns = self.columns(run[0].0.panel);
            let mut sums = vec![0.0; columns.len()];
            for (node, kernel) in run {
                sums.iter_mut().zip(self.weighted(node)).for_each(|(sum, w)| *sum += kernel * w);
            }
            row[columns].iter_mut().zip(sums).for_each(|(entry, sum)| *entry = narrowed(sum));
        }
    }

    /// That of the kernel whose moments these are.
    pub fn integral(&self, row: &[f32]) -> f64 {
        (0..self.panels.len()).map(|panel| f64::from(row[self.columns[panel]])).sum()
    }

    /// The row that gives `g` at the boundary next to `z`. That is `u` in a tip where `G`
    /// underflows.
    pub fn nearest(&self, z: C) -> Vec<f32> {
        let foot = |panel: &Panel| panel.curve.nearest(z).clamp(panel.span[0], panel.span[1]);
        let distance = |&k: &usize| length(self.panels[k].curve.point(foot(&self.panels[k])) - z);
        let panel = (0..self.panels.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let (mut row, panel) = (vec![0.0; self.width()], panel.unwrap_or(0));
        let values = orthonormal(self.fraction(panel, foot(&self.panels[panel])));
        row[self.columns(panel)].iter_mut().zip(values).for_each(|(entry, value)| *entry = value);
        row.into_iter().map(narrowed).collect()
    }
}
