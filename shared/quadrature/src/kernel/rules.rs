//! The quadrature that the rows of one space share: polar rules around a point, and further off
//! plain ones, of the least order that a cluster of points needs.

use std::ops::Range;
use std::sync::Arc;

use gfnet_elements::Space;
use gfnet_geometry::{C, length};
use gfnet_green::learned::{Green, Targets};
use gfnet_green::model::{Block, Model};

use super::dubiner::Dubiner;
use super::far_field::FarField;
use super::nodes::{Nodes, space};
use super::panels::Panels;
use super::{Expansion, Partition, Resolution};
use crate::rules::Pole;
use crate::single::narrowed;
use gfnet_elements::mesh::{Cell, Node};
use gfnet_elements::reference::DuffyRule;

/// The highest order of the rules near a point. The data's last coefficients are small, and need no
/// more.
const NEAR_ORDER: usize = 6;
/// The last pilot takes all the poles that the others cannot see.
const MOST_PILOTS: usize = 4;

pub(super) struct Rules {
    pub space: Arc<Space>,
    pub nodes: Nodes,
    pub far_field: FarField,
    pub panels: Panels,
    pub near_order: usize,
    pub reach: f64,

    /// A typical `a`. Times that, `G` fits `f32` in any units.
    pub unit: f64,
    /// `r`, over that `a`.
    pub reaction: Expansion,
}

/// What a row holds the moments of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Integrand {
    Green,
    /// `-a ∂G/∂n`.
    Boundary,
    Residual,
}

impl Integrand {
    pub const ALL: [Self; 3] = [Self::Green, Self::Boundary, Self::Residual];
}

/// Which cells and panels a rule covers.
pub(super) struct Scope {
    pub cells: Vec<bool>,
    pub panels: Vec<bool>,
}

/// The polar rules around one point.
pub(super) struct Near {
    /// Each cell, and where its nodes lie.
    cells: Vec<(usize, Range<usize>)>,
    pub nodes: Vec<Node>,
}

impl Near {
    pub fn points(&self) -> Vec<C> {
        self.nodes.iter().map(|node| node.z).collect()
    }
}

/// A plain rule for one integrand.
pub(super) struct Far {
    /// On each cell; none for the boundary.
    orders: Vec<usize>,
    /// Its nodes, among all those of that integrand.
    pub indices: Vec<usize>,
}

impl Rules {
    pub fn new(green: &Green, partition: &Partition, resolution: Resolution) -> Self {
        let (space, nodes) = space(green.problem().domain(), partition, resolution);
        let far_field = FarField::new(green, &space);
        let (r, unit) = (&far_field.targets.r, far_field.targets.a[0]);
        let peak = r.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let mut coefficients = vec![0.0; far_field.width()];
        for (cell, &order) in far_field.highest.iter().enumerate() {
            let values = r[far_field.range(cell, order)].iter().map(|r| r / peak);
            Dubiner::of(order).expand(values, &mut coefficients[far_field.columns(cell)]);
        }
        Self {
            space: Arc::new(space),
            nodes,
            panels: Panels::new(green, partition, resolution),
            near_order: (resolution.most + 1).clamp(3, NEAR_ORDER),
            reach: partition.reach,
            unit,
            reaction: Expansion { coefficients, scale: peak / unit },
            far_field,
        }
    }

    pub fn everything(&self) -> Scope {
        let [cells, panels] =
            [self.space.cells.len(), self.panels.panels.len()].map(|count| vec![true; count]);
        Scope { cells, panels }
    }

    pub fn near(&self, pole: Pole, scope: &Scope) -> Near {
        let (mut cells, mut nodes) = (Vec::new(), Vec::new());
        for (index, cell) in self.space.cells.iter().enumerate() {
            if scope.cells[index] && self.far_field.is_near(index, cell, pole) {
                let duffy = DuffyRule::of(self.near_order.min(self.far_field.highest[index]));
                let start = nodes.len();
                pole.near_nodes(cell, &self.space.elements, duffy, &mut nodes);
                cells.push((index, start..nodes.len()));
            }
        }
        Near { cells, nodes }
    }

    /// The rule that leaves out no more than a `share` of `∫ G`, or of `u`, on any cell; and how
    /// much that is.
    pub fn far(
        &self,
        learned: (&Green, &Model),
        integrand: Integrand,
        poles: &[Pole],
        scope: &Scope,
        share: f64,
    ) -> (Far, f64) {
        if integrand == Integrand::Boundary {
            return (
                Far { orders: Vec::new(), indices: self.panels.indices(&scope.panels) },
                share,
            );
        }
        let order = |((cell, &highest), &wanted): ((&Cell, &usize), &bool)| {
            let within = |pole: &Pole| length(cell.centre() - pole.at) < self.reach + cell.diameter;
            if wanted && poles.iter().any(within) { highest } else { 0 }
        };
        let cells = self.space.cells.iter().zip(&self.far_field.highest).zip(&scope.cells);
        let full: Vec<_> = cells.map(order).collect();
        // Behind a stretch of the boundary `G` is next to nothing, so a pilot says nothing of the
        // poles there.
        let (domain, mut left) = (learned.0.problem().domain(), poles.to_vec());
        let (mut orders, mut least) = (vec![0; full.len()], f64::MAX);
        for round in 1..=MOST_PILOTS {
            let pilot = pilot(&left);
            let (own, hidden): (Vec<_>, _) =
                left.iter().partition(|pole| round == MOST_PILOTS || domain.sees(pilot, pole.at));
            let (needed, allowed) = self.piloted(learned, integrand, (&own, pilot), &full, share);
            orders.iter_mut().zip(needed).for_each(|(order, needed)| *order = needed.max(*order));
            (left, least) = (hidden, least.min(allowed));
            if left.is_empty() {
                break;
            }
        }
        (self.of_orders(orders), least)
    }

    /// The orders, up to the `full` ones, that some poles need as their pilot's row shows; and how
    /// much a cell may leave out.
    fn piloted(
        &self,
        learned: (&Green, &Model),
        integrand: Integrand,
        cluster: (&[Pole], C),
        full: &[usize],
        share: f64,
    ) -> (Vec<usize>, f64) {
        let mut far = self.of_orders(full.to_vec());
        let values = self.values(learned, integrand, &[cluster.1], &far.indices);
        let row = self.moments(integrand, &far, &values[0]);
        let allowed =
            if integrand == Integrand::Green { share * self.integral(&row) } else { share };
        self.far_field.lower(&self.space.cells, &mut far.orders, cluster, &row, allowed);
        (far.orders, allowed)
    }

    fn of_orders(&self, orders: Vec<usize>) -> Far {
        Far { indices: self.far_field.indices(&orders), orders }
    }

    /// The part of a rule that lies outside a scope.
    pub fn without(&self, integrand: Integrand, mut far: Far, scope: &Scope) -> Far {
        if integrand == Integrand::Boundary {
            far.indices.retain(|&index| !scope.panels[self.panels.of_target(index).0.panel]);
            return far;
        }
        far.orders
            .iter_mut()
            .zip(&scope.cells)
            .for_each(|(order, &out)| *order *= usize::from(!out));
        self.of_orders(far.orders)
    }

    /// Those of a row that lie in a scope.
    pub fn columns(&self, integrand: Integrand, scope: &Scope) -> Vec<usize> {
        let of_boundary = integrand == Integrand::Boundary;
        let own =
            |k: usize| if of_boundary { self.panels.columns(k) } else { self.far_field.columns(k) };
        let chosen = if of_boundary { &scope.panels } else { &scope.cells };
        (0..chosen.len()).filter(|&k| chosen[k]).flat_map(own).collect()
    }

    /// The place of a node, and the weight of a value there.
    pub fn node(&self, integrand: Integrand, index: usize) -> (C, f64) {
        if integrand == Integrand::Boundary {
            let (node, factor) = self.panels.of_target(index);
            return (node.z, node.weight * factor);
        }
        let Node { z, weight, .. } = self.far_field.nodes[index];
        (z, weight * self.unit_of(integrand))
    }

    /// What `G` or `R` is multiplied by in a row.
    fn unit_of(&self, integrand: Integrand) -> f64 {
        if integrand == Integrand::Green { self.unit } else { 1.0 }
    }

    /// Where `G` is needed, for itself or for the boundary's kernel.
    pub fn targets(&self, integrand: Integrand, indices: &[usize]) -> Targets {
        match integrand {
            Integrand::Boundary => self.panels.far.targets.pick(indices),
            _ => self.far_field.targets.pick(indices),
        }
    }

    /// `G` or `R` at these nodes for each source, on the CPU.
    pub fn values(
        &self,
        (green, model): (&Green, &Model),
        integrand: Integrand,
        sources: &[C],
        indices: &[usize],
    ) -> Vec<Vec<f64>> {
        if integrand != Integrand::Residual {
            let targets = self.targets(integrand, indices);
            let one = |&xi: &C| green.evaluate(self.block(model, xi), (xi, &targets));
            return sources.iter().map(one).collect();
        }
        let mut values = vec![Vec::new(); sources.len()];
        for (block, members) in self.by_block(model, sources) {
            let own: Vec<_> = members.iter().map(|&k| sources[k]).collect();
            let found = green.residuals(block, &own, self.far_field.jets(green), indices);
            members.into_iter().zip(found).for_each(|(k, found)| values[k] = found);
        }
        values
    }

    /// A row, from the values at a rule's nodes.
    pub fn moments(&self, integrand: Integrand, far: &Far, values: &[f64]) -> Vec<f32> {
        match integrand {
            Integrand::Boundary => self.panels.moments(&far.indices, values),
            _ => self.far_field.moments(&far.orders, values, self.unit_of(integrand)),
        }
    }

    pub fn block<'a>(&self, model: &'a Model, z: C) -> &'a Block {
        &model.blocks()[model.block_at(self.space.frame.outward(z))]
    }

    /// Each block that holds some of the sources, with their indices.
    pub fn by_block<'a>(&self, model: &'a Model, sources: &[C]) -> Vec<(&'a Block, Vec<usize>)> {
        let blocks = sources.iter().map(|&xi| model.block_at(self.space.frame.outward(xi)));
        let mut groups: Vec<(usize, Vec<usize>)> = Vec::new();
        for (k, block) in blocks.enumerate() {
            match groups.iter_mut().find(|group| group.0 == block) {
                Some(group) => group.1.push(k),
                None => groups.push((block, vec![k])),
            }
        }
        groups.into_iter().map(|(block, members)| (&model.blocks()[block], members)).collect()
    }

    /// The integral of the function whose moments these are.
    pub fn integral(&self, row: &[f32]) -> f64 {
        let mean = |cell: usize| f64::from(row[self.far_field.columns(cell).start]);
        (0..self.space.cells.len()).map(mean).sum()
    }

    /// Puts the moments of `unit` times `values` into a row, for the cells that are near.
    pub fn put_near_moments(&self, row: &mut [f32], near: &Near, values: &[f64], unit: f64) {
        for (cell, range) in &near.cells {
            let weighted = |s: usize| {
                let Node { q, weight, .. } = near.nodes[s];
                (self.space.cells[*cell].lower(q), narrowed(values[s] * weight * unit))
            };
            let weighted: Vec<_> = range.clone().map(weighted).collect();
            let moments = Dubiner::of(self.far_field.highest[*cell]).moments(&weighted);
            row[self.far_field.columns(*cell)].copy_from_slice(&moments);
        }
    }
}

/// The pole in the midst of the others.
pub(super) fn pilot(poles: &[Pole]) -> C {
    let mean = poles.iter().map(|pole| pole.at).sum::<C>() / poles.len() as f64;
    let central = |a: &C, b: &C| length(a - mean).total_cmp(&length(b - mean));
    poles.iter().map(|pole| pole.at).min_by(central).unwrap_or(mean)
}
