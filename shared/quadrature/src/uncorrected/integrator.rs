//! A Green's function with its quadrature. Its blocks need not be part of a model yet.

use std::sync::OnceLock;

use gfnet_base::Error;
use gfnet_elements::data::Data;
use gfnet_geometry::{C, Corner};
use gfnet_green::learned::Green;
use gfnet_green::model::{Block, Model};

use super::flattening::StandIn;
use super::stencil::Stencil;
use crate::rules::{BoundaryRule, Grid, LOOKS_SMOOTH, Load, Pole};
use crate::value::Value;

/// The size of the mesh on the square.
const SIZE: f64 = 0.42;
/// The order of the rule, and how far a thinned outline may stray in the frame.
const USUAL: (usize, f64) = (8, 4e-4);
/// The same for a quick rule, which measures a network's error down to about 1e-3.
const QUICK: (usize, f64) = (4, 2e-3);
/// `G` can be interpolated at a corner whose exponent is this near a whole number.
const NEARLY_SMOOTH: f64 = 0.05;

pub struct Integrator {
    pub green: Green,
    /// The usual rule and the quick one, each made when it is first needed.
    grids: [OnceLock<Result<Grid, Error>>; 2],
    /// Where `G` is too rough to interpolate.
    corners: Vec<Corner>,
    /// Whether [`Self::nodes`] and [`Self::rules`] are those of the quick rule.
    validates_quickly: bool,
}

/// `u(ξ) = Σ weight·f + Σ weight·g` for any smooth data, with points and `f` in the frame.
pub struct Rule {
    /// At [`Integrator::nodes`].
    pub fixed: Vec<f64>,
    pub near: Vec<(C, f64)>,
    pub boundary: Vec<(C, f64)>,
}

/// The quadrature, adapted to one `f` and `g`.
pub struct Uncorrected<'a> {
    integrator: &'a Integrator,
    grid: &'a Grid,
    load: Load<'a>,
}

/// Points along an outline, each with a value.
pub type Along = Vec<([f64; 2], f64)>;

impl Integrator {
    pub fn new(green: Green) -> Self {
        let rough = |corner: &Corner| corner.is_singular(NEARLY_SMOOTH);
        let corners = green.problem().domain().corners().filter(rough).collect();
        Self { green, grids: Default::default(), corners, validates_quickly: false }
    }

    /// The same, ready to validate by the quick rule or the usual one. The error says where the
    /// domain cannot be meshed.
    pub fn for_validation(green: Green, quickly: bool) -> Result<Self, Error> {
        let integrator = Self { validates_quickly: quickly, ..Self::new(green) };
        integrator.grid_of(quickly)?;
        Ok(integrator)
    }

    fn grid_of(&self, quick: bool) -> Result<&Grid, Error> {
        let (order, thinning) = if quick { QUICK } else { USUAL };
        let make = || Grid::new(&self.green, SIZE, thinning, order);
        self.grids[usize::from(quick)].get_or_init(make).as_ref().map_err(Error::clone)
    }

    pub(crate) fn grid(&self) -> Result<&Grid, Error> {
        self.grid_of(false)
    }

    /// The error names a point where `f` or `g` is not finite.
    pub fn adapted<'a>(&'a self, data: &Data<'a>) -> Result<Uncorrected<'a>, Error> {
        let grid = self.grid()?;
        Ok(Uncorrected {
            integrator: self,
            grid,
            load: Load::new(self.green.problem().domain(), grid, data)?,
        })
    }

    /// The nodes that every rule for validation shares.
    pub fn nodes(&self) -> Vec<C> {
        let grid = self.grid_of(self.validates_quickly);
        grid.iter().flat_map(|grid| &grid.nodes).map(|node| node.z).collect()
    }

    /// The rule of each source, with `G` from `block`.
    pub fn rules<'a>(
        &'a self,
        block: &'a Block,
        sources: &'a [C],
    ) -> Result<impl Iterator<Item = Rule>, Error> {
        let grid = self.grid_of(self.validates_quickly)?;
        let load = Load::new(self.green.problem().domain(), grid, &Data::zero())?;
        Ok(sources.iter().map(move |&xi| {
            let stencil = Stencil::new(&self.green, grid, &self.corners, &load, xi);
            let values = stencil.requests().map(|request| self.green.evaluate(block, request));
            let mut fixed = vec![0.0; grid.nodes.len()];
            for s in stencil.far.iter().flat_map(|&cell| grid.range(cell)) {
                fixed[s] = values[0][s] * grid.nodes[s].weight;
            }
            let near = stencil.near.iter().zip(&values[1]);
            let boundary = stencil.boundary.nodes.iter().map(|node| node.z);
            Rule {
                fixed,
                near: near.map(|(node, green)| (node.z, node.weight * green)).collect(),
                boundary: boundary.zip(stencil.boundary_weights(&values)).collect(),
            }
        }))
    }

    /// `-a ∂G/∂n` along each outline, for a source of the frame.
    pub fn poisson_kernel(&self, block: &Block, xi: C) -> Result<Vec<Along>, Error> {
        let (green, grid, domain) = (&self.green, self.grid()?, self.green.problem().domain());
        let rule = BoundaryRule::new(
            green,
            &grid.panels,
            Pole::new(green, xi),
            grid.duffy.order(),
            LOOKS_SMOOTH,
        );
        let kernel = rule.kernel(&green.evaluate(block, (xi, &rule.targets)));
        let (frame, mut nodes) = (domain.frame(), rule.nodes.iter().zip(kernel).peekable());
        let outline = |curves: &Vec<_>| {
            let own = std::iter::from_fn(|| {
                nodes.next_if(|(node, _)| curves.contains(&grid.panels[node.panel].curve))
            });
            own.map(|(node, kernel)| (frame.outward(node.z), kernel / frame.scale)).collect()
        };
        Ok(domain.loops().iter().map(outline).collect())
    }
}

impl Uncorrected<'_> {
    fn stencil(&self, point: [f64; 2]) -> Stencil<'_> {
        let Integrator { green, corners, .. } = self.integrator;
        Stencil::new(
            green,
            self.grid,
            corners,
            &self.load,
            green.problem().domain().frame().inward(point),
        )
    }

    /// `u` at a point inside the true curves.
    pub fn value(&self, model: &Model, point: [f64; 2]) -> Value {
        let (green, domain) = (&self.integrator.green, model.problem().domain());
        let stand_in = StandIn::new(domain, point);
        let point = stand_in.as_ref().map_or(point, |own| own.point);
        let (stencil, block) = (self.stencil(point), &model.blocks()[model.block_at(point)]);
        let value = stencil.value(green, &stencil.requests().map(|own| green.evaluate(block, own)));
        stand_in.map_or(value, |own| own.value(domain, &self.load.data.g, value))
    }

    /// The nodes of the rule for a point, in the domain and on the boundary.
    pub fn nodes(&self, point: [f64; 2]) -> Vec<[f64; 2]> {
        let (stencil, frame) =
            (self.stencil(point), self.integrator.green.problem().domain().frame());
        let far = stencil.far.iter().flat_map(|&cell| &self.grid.nodes[self.grid.range(cell)]);
        let area = far.chain(&stencil.near).map(|node| node.z);
        area.chain(stencil.boundary.nodes.iter().map(|node| node.z))
            .map(|z| frame.outward(z))
            .collect()
    }
}
