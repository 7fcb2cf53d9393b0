//! The whole quadrature for one source `ξ`.

use gfnet_elements::data::boundary_values;
use gfnet_elements::dense::dot;
use gfnet_elements::mesh::{Cell, Node};
use gfnet_geometry::{C, Corner};
use gfnet_green::learned::{Green, Request, Targets};

use super::flattening::Depth;
use crate::rules::{BoundaryRule, Grid, Load, Pole};
use crate::value::Value;

/// A plain rule serves from this many diameters away. A branch's moments interpolate `G`, which
/// asks more of it than integrating does: the next, and the last from a corner.
const FAR: f64 = 0.45;
const FAR_FOR_A_BRANCH: f64 = 1.0;
const FAR_FROM_A_CORNER: f64 = 0.7;
/// A corner gets a plain rule only if its exponent is a whole number, to this.
const SMOOTH: f64 = 1e-6;

pub(super) struct Stencil<'a> {
    grid: &'a Grid,
    load: &'a Load<'a>,
    xi: C,
    /// The grid's cells whose plain rule serves.
    pub far: Vec<usize>,
    /// The nodes that replace the others' rules.
    pub near: Vec<Node>,
    /// Their weights times `f`.
    weighted: Vec<f64>,
    targets: Targets,
    pub boundary: BoundaryRule,
}

impl<'a> Stencil<'a> {
    pub fn new(green: &Green, grid: &'a Grid, corners: &[Corner], load: &'a Load, xi: C) -> Self {
        let (pole, frame) = (Pole::new(green, xi), green.problem().domain().frame());
        let (mut far, mut near, mut weighted, mut polar) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut open: Vec<usize> = (0..grid.cells.len()).rev().collect();
        while let Some(index) = open.pop() {
            let branch = &load.cells.branches[index];
            let (cell, leaf) = (&branch.shape, branch.children.is_empty());
            let by_corner = |cell: &Cell| {
                corners
                    .iter()
                    .any(|corner| cell.distance(corner.at) < FAR_FROM_A_CORNER * cell.diameter)
            };
            let serves = if leaf {
                pole.is_far(cell, FAR)
            } else {
                pole.is_far(cell, FAR_FOR_A_BRANCH) && !by_corner(cell)
            };
            match (serves, leaf) {
                (true, _) if index < grid.cells.len() => far.push(index),
                (true, _) => {
                    near.extend(cell.plain_nodes(&grid.elements, grid.duffy));
                    weighted.extend(&branch.interpolant.weighted);
                }
                (false, true) => pole.near_nodes(cell, &grid.elements, grid.duffy, &mut polar),
                (false, false) => open.extend(branch.children.clone()),
            }
        }
        let f =
            load.data.f.values(&polar.iter().map(|node| frame.outward(node.z)).collect::<Vec<_>>());
        weighted.extend(
            polar.iter().zip(f).map(|(node, f)| if f.is_finite() { f * node.weight } else { 0.0 }),
        );
        near.append(&mut polar);
        let targets = green.targets(&near.iter().map(|node| node.z).collect::<Vec<_>>());
        let boundary = BoundaryRule::new(green, &load.panels, pole, grid.duffy.order(), SMOOTH);
        Self { grid, load, xi, far, near, weighted, targets, boundary }
    }

    pub fn requests(&self) -> [Request<'_>; 3] {
        [(self.xi, &self.grid.targets), (self.xi, &self.targets), (self.xi, &self.boundary.targets)]
    }

    /// The boundary's weights, given `G` for each request.
    pub fn boundary_weights(&self, values: &[Vec<f64>]) -> Vec<f64> {
        let far = self.far.iter().flat_map(|&cell| self.grid.range(cell));
        let far = far.map(|s| values[0][s] * self.grid.nodes[s].weight * self.grid.targets.r[s]);
        let near = self
            .near
            .iter()
            .zip(&values[1])
            .zip(&self.targets.r)
            .map(|((node, green), r)| green * node.weight * r);
        self.boundary.weights(&values[2], far.chain(near).sum())
    }

    /// Green's formula, given `G` for each request.
    pub fn value(&self, green: &Green, values: &[Vec<f64>]) -> Value {
        let domain = green.problem().domain();
        let far = |&cell: &usize| {
            dot(
                &values[0][self.grid.range(cell)],
                &self.load.cells.branches[cell].interpolant.weighted,
            )
        };
        let source = self.far.iter().map(far).sum::<f64>() + dot(&values[1], &self.weighted);
        let points: Vec<_> = self.boundary.nodes.iter().map(|node| node.z).collect();
        let mut g = boundary_values(domain, &self.load.data.g, &points);
        g.iter_mut().filter(|g| !g.is_finite()).for_each(|g| *g = 0.0);
        let weights = self.boundary_weights(values);
        let source = source * domain.frame().scale.powi(2);
        let depth = Depth::new(green.problem(), &self.load.data, self.xi, &self.boundary, &weights);
        let value = Value { source, boundary: dot(&g, &weights) };
        depth.map_or(value, |depth| depth.corrected(value))
    }
}
