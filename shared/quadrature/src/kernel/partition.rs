//! The cells that fields live on, and the degree that each gets.

use gfnet_base::Error;
use gfnet_geometry::{Corner, Element, Panel};

use crate::uncorrected::Integrator;
use gfnet_elements::mesh::Cell;

/// A cell in a boundary layer spans at most this many decay lengths.
const LAYER_CELL: f64 = 6.0;
/// A layer is refined this many decay lengths deep, which leaves a hundredth of it.
const LAYER_DEPTH: f64 = 4.5;
/// Layers thinner than this many cells can follow are left unresolved, and elements draw them.
const MOST_CELLS: usize = 3000;
/// In a narrow domain `u` is small beside its singular term at a corner wider than this. The cells there
/// span no more than the next multiple of the domain's half width.
const SHARP: f64 = 1.4 * std::f64::consts::PI;
const AT_A_CORNER: f64 = 0.35;
/// `G` is nothing this many decay lengths from its source.
const REACH: f64 = 24.0;
/// Each halving of a cell's size takes this share of the way from the most degree to the least.
const SHARE_OF_A_HALVING: f64 = 0.4;
/// From this many cells on, groups of rows share the work on their remote cells, and keep about the
/// next share of what they would of those.
const MANY_CELLS: usize = 400;
const REMOTE_SHARE: f64 = 0.25;

/// How finely a field is resolved: the degree on cells of full size, and on the smallest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resolution {
    pub most: usize,
    pub least: usize,
}

impl Resolution {
    pub const fn new(most: usize, least: usize) -> Self {
        Self { most, least }
    }
}

/// The quadrature's mesh, quartered where a strong reaction makes a layer, and at the sharp corners
/// of a narrow domain.
pub struct Partition {
    pub elements: Vec<Element>,
    pub cells: Vec<Cell>,
    pub panels: Vec<Panel>,
    /// The diameter of each element.
    diameters: Vec<f64>,
    /// For each panel, the length that sets its degree.
    pub reaches: Vec<f64>,
    size: f64,
    /// The distance past which `G` and its residual are nothing.
    pub reach: f64,
}

impl Partition {
    /// The error says where the domain cannot be meshed.
    pub fn new(integrator: &Integrator) -> Result<Self, Error> {
        let (grid, problem) = (integrator.grid()?, integrator.green.problem());
        let domain = problem.domain();
        let in_layer = |cell: &Cell| {
            let decay = problem.reactions(&[cell.centre()])[0].sqrt();
            let deep = |&z: &_| domain.distance(z) * decay > LAYER_DEPTH;
            decay * cell.diameter > LAYER_CELL && !cell.vertices.iter().all(deep)
        };
        let corners: Vec<_> = domain.corners().filter(|own| own.angle > SHARP).collect();
        let widest = AT_A_CORNER * domain.half_width();
        let at_a_corner = |cell: &Cell| {
            let is_own =
                |corner: &Corner| cell.vertices.iter().any(|z| (z - corner.at).norm() < 1e-9);
            cell.diameter > widest && corners.iter().any(is_own)
        };
        let mut cells = grid.cells.clone();
        loop {
            let (coarse, mut next): (Vec<_>, Vec<_>) =
                cells.iter().copied().partition(|cell| in_layer(cell) || at_a_corner(cell));
            if coarse.is_empty() || next.len() + 4 * coarse.len() > MOST_CELLS {
                break;
            }
            next.extend(coarse.iter().flat_map(|cell| cell.quarters(&grid.elements)));
            cells = next;
        }
        let reactions = grid.targets.r.iter().zip(&grid.targets.a).map(|(r, a)| r / a);
        Ok(Self {
            elements: grid.elements.clone(),
            cells,
            reaches: grid.panels.iter().map(Panel::length).collect(),
            panels: grid.panels.clone(),
            diameters: (0..grid.elements.len() as u32)
                .map(|k| Cell::whole(&grid.elements, k).diameter)
                .collect(),
            size: grid.size,
            reach: REACH / reactions.fold(f64::MAX, f64::min).sqrt(),
        })
    }

    pub fn is_intricate(&self) -> bool {
        self.cells.len() >= MANY_CELLS
    }

    /// The degree for an element or a panel this long. The mesh is fine only because the outline
    /// is, and on so small a part a low degree follows `u` as well as a high one does elsewhere.
    pub fn degree(&self, Resolution { most, least, .. }: Resolution, length: f64) -> usize {
        let share = (SHARE_OF_A_HALVING * (self.size / length).log2()).clamp(0.0, 1.0);
        most - (share * (most - least) as f64).round() as usize
    }

    /// The degree of each cell. The parts of an element keep its degree.
    pub fn degrees(&self, resolution: Resolution) -> Vec<usize> {
        let degree = |cell: &Cell| self.degree(resolution, self.diameters[cell.element as usize]);
        self.cells.iter().map(degree).collect()
    }

    /// About how many numbers a kernel would store, which is also a measure of its work.
    pub fn entries(&self, resolution: Resolution) -> f64 {
        // What a row keeps of the cells around its node, and of each of the others.
        const NEAR: f64 = 700.0;
        const FAR: f64 = 1.5;
        let nodes = |degree: usize| (degree * degree) as f64 / 2.0;
        let seen = self.cells.len() as f64 * self.reach.min(1.0) + self.panels.len() as f64;
        let seen = seen - (1.0 - REMOTE_SHARE) * (seen - MANY_CELLS as f64).max(0.0);
        self.degrees(resolution).into_iter().map(nodes).sum::<f64>() * (NEAR + FAR * seen)
    }
}
