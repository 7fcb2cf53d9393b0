//! The part of a group of rows that lies far from all their points.
//!
//! There `G`, `R` and the boundary's kernel change slowly with the source, so a few of the rows are
//! computed and the others are combined from them. On an intricate outline that is most of the
//! work.

use gfnet_geometry::{C, length};
use gfnet_green::learned::Green;
use gfnet_green::model::Model;

use super::rules::{Integrand, Rules, Scope, pilot};
use crate::rules::Pole;
use gfnet_elements::skeleton::{Skeleton, sample};

/// A cell or a panel is remote from this share of the group's radius, past its nearest point.
const SEPARATION: f64 = 0.3;
/// The combinations may miss by this many times what one cell may leave out. Their misses are
/// spread over all the cells, and mostly cancel.
const OF_A_CELL: f64 = 16.0;

/// Rows as combinations of a few.
#[derive(Default)]
pub(super) struct LowRank {
    pub basis: Vec<Vec<f32>>,
    pub shares: Vec<Vec<f64>>,
}

impl LowRank {
    /// A linear functional of each row.
    pub fn measure(&self, functional: impl Fn(&[f32]) -> f64) -> Vec<f64> {
        let of_basis: Vec<_> = self.basis.iter().map(|row| functional(row)).collect();
        let combined = |shares: &Vec<f64>| shares.iter().zip(&of_basis).map(|(s, b)| s * b).sum();
        self.shares.iter().map(combined).collect()
    }
}

pub(super) struct Remote {
    /// The cells and panels that are left to each row.
    pub rest: Scope,
    /// In the order of [`Integrand`].
    pub parts: [LowRank; 3],
}

impl Remote {
    pub fn new(
        rules: &Rules,
        learned: (&Green, &Model),
        poles: &[Pole],
        left_out: f64,
        corrected: bool,
    ) -> Self {
        let (centre, all) = (pilot(poles), rules.everything());
        let radius = poles.iter().map(|pole| length(pole.at - centre)).fold(0.0, f64::max);
        let is_close = |z: C, size: f64| {
            let reach = (SEPARATION * radius).max(size) + size;
            length(z - centre) < radius + reach && poles.iter().any(|p| length(z - p.at) < reach)
        };
        let cells = rules.space.cells.iter().enumerate().map(|(index, cell)| {
            is_close(cell.centre(), cell.diameter)
                || rules.far_field.is_near_any(index, cell, poles)
        });
        let panels = rules.panels.panels.iter().enumerate().map(|(index, panel)| {
            is_close(panel.point(0.5), panel.length())
                || poles.iter().any(|&pole| rules.panels.is_near(index, pole))
        });
        let rest = Scope { cells: cells.collect(), panels: panels.collect() };
        let part = |integrand| {
            if integrand == Integrand::Residual && !corrected {
                return LowRank::default();
            }
            let (rule, allowed) = rules.far(learned, integrand, poles, &all, left_out);
            let rule = rules.without(integrand, rule, &rest);
            let values = |rows: &[usize], indices: &[usize]| {
                let sources: Vec<_> = rows.iter().map(|&row| poles[row].at).collect();
                rules.values(learned, integrand, &sources, indices)
            };
            let nodes: Vec<_> = rule.indices.iter().map(|&k| rules.node(integrand, k)).collect();
            let at_pilot = rules.values(learned, integrand, &[centre], &rule.indices);
            let columns = sample(&chances(&nodes, &at_pilot[0], centre));
            let indices: Vec<_> = columns.iter().map(|&(k, _)| rule.indices[k]).collect();
            let mut sampled = values(&Vec::from_iter(0..poles.len()), &indices);
            for (value, &(k, many)) in
                sampled.iter_mut().flat_map(|row| row.iter_mut().zip(&columns))
            {
                *value *= many * nodes[k].1;
            }
            let Skeleton { rows, shares } = Skeleton::new(sampled, OF_A_CELL * allowed);
            let moments = |values: Vec<f64>| rules.moments(integrand, &rule, &values);
            LowRank {
                basis: values(&rows, &rule.indices).into_iter().map(moments).collect(),
                shares,
            }
        };
        let parts = Integrand::ALL.map(part);
        Self { rest, parts }
    }
}

/// How likely each node is to be sampled: half by what it adds to the pilot's row, and half by its
/// nearness, since another row may see past a corner that the pilot does not.
fn chances(nodes: &[(C, f64)], at_pilot: &[f64], centre: C) -> Vec<f64> {
    let added = nodes.iter().zip(at_pilot).map(|(node, value)| (node.1 * value).abs());
    let near = nodes.iter().map(|node| (node.0 - centre).norm_sqr().recip());
    let sums = [added.clone().sum(), near.clone().sum()].map(|sum: f64| sum.max(f64::MIN_POSITIVE));
    added.zip(near).map(|(added, near)| added / sums[0] + near / sums[1]).collect()
}
