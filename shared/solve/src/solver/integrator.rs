//! Green's formula for a block that need not be part of a model yet, as validation needs it.

use std::sync::OnceLock;

use gfnet_base::Error;
use gfnet_formula::Formula;
use gfnet_geometry::{C, Corner};
use gfnet_green::learned::Green;
use gfnet_green::model::Block;

use super::stencil::Stencil;
use crate::quadrature::{Data, Grid, Load};

/// The size of the mesh on the square.
const SIZE: f64 = 0.42;
/// The rules behind point values: the order, and how far a thinned outline may stray in the frame.
/// The first is for pictures, and each of the later ones measures the error of the one before.
pub(super) const RULES: [(usize, f64); 4] = [(5, 4e-4), (8, 4e-4), (11, 1e-4), (14, 2.5e-5)];
pub(super) const ROUGH: usize = 0;
pub(super) const USUAL: usize = 1;
/// `G` can be interpolated at a corner whose exponent is this near a whole number.
const NEARLY_SMOOTH: f64 = 0.05;

/// A Green's function with its quadrature.
pub struct Integrator {
    pub green: Green,
    /// The usual rule, and the others once they are needed.
    pub(crate) grid: Grid,
    others: [OnceLock<Option<Grid>>; RULES.len()],
    /// Where `G` is too rough to interpolate.
    corners: Vec<Corner>,
    /// The rule of [`Self::nodes`] and [`Self::rules`].
    validating: usize,
}

/// `u(ξ) = Σ weight·f + Σ weight·g` for any smooth data, with points and `f` in the frame.
pub struct Rule {
    /// At [`Integrator::nodes`].
    pub fixed: Vec<f64>,
    pub near: Vec<(C, f64)>,
    pub boundary: Vec<(C, f64)>,
}

impl Integrator {
    pub fn new(green: Green) -> Result<Self, Error> {
        let grid = Grid::new(&green, SIZE, RULES[USUAL].1, RULES[USUAL].0)?;
        let rough = |corner: &Corner| corner.is_singular(NEARLY_SMOOTH);
        let corners = green.problem().domain().corners().filter(rough).collect();
        Ok(Self { green, grid, others: Default::default(), corners, validating: USUAL })
    }

    /// The same with a quicker rule for validation, which serves for errors over 1e-4.
    pub fn roughly(self) -> Self {
        Self { validating: ROUGH, ..self }
    }

    fn validating(&self) -> &Grid {
        self.grid(self.validating).unwrap_or(&self.grid)
    }

    /// `None` past the last rule, or if the domain cannot be meshed for it.
    pub(super) fn grid(&self, rule: usize) -> Option<&Grid> {
        let &(order, thinning) = RULES.get(rule)?;
        if rule == USUAL {
            return Some(&self.grid);
        }
        self.others[rule]
            .get_or_init(|| Grid::new(&self.green, SIZE, thinning, order).ok())
            .as_ref()
    }

    pub(super) fn load<'a>(&self, data: &Data<'a>) -> Result<Load<'a>, Error> {
        Load::new(self.green.problem().domain(), &self.grid, data)
    }

    pub(super) fn stencil<'a>(&self, (grid, load): (&'a Grid, &'a Load), xi: C) -> Stencil<'a> {
        Stencil::new(&self.green, grid, &self.corners, load, xi)
    }

    /// The nodes that every rule shares.
    pub fn nodes(&self) -> Vec<C> {
        self.validating().nodes.iter().map(|node| node.z).collect()
    }

    /// The rule of each source, with `G` from `block`.
    pub fn rules<'a>(
        &'a self,
        block: &'a Block,
        sources: &'a [C],
    ) -> Result<impl Iterator<Item = Rule>, Error> {
        let (grid, zero) = (self.validating(), Formula::constant(0.0));
        let load = Load::new(self.green.problem().domain(), grid, &Data::new(zero.clone(), zero))?;
        Ok(sources.iter().map(move |&xi| {
            let stencil = self.stencil((grid, &load), xi);
            let values = stencil.requests().map(|request| self.green.evaluate(block, request));
            let mut fixed = vec![0.0; grid.nodes.len()];
            for s in stencil.far.iter().flat_map(|&cell| grid.range(cell)) {
                fixed[s] = values[0][s] * grid.nodes[s].weight;
            }
            Rule {
                fixed,
                near: stencil
                    .near
                    .iter()
                    .zip(&values[1])
                    .map(|(node, green)| (node.z, node.weight * green))
                    .collect(),
                boundary: stencil
                    .boundary
                    .nodes
                    .iter()
                    .map(|node| node.z)
                    .zip(stencil.boundary_weights(&values).0)
                    .collect(),
            }
        }))
    }
}
