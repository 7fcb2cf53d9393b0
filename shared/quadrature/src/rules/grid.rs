//! A mesh with its plain rule, ready for any source.

use gfnet_base::Error;
use gfnet_elements::mesh::{Cell, Node, size_on};
use gfnet_elements::reference::DuffyRule;
use gfnet_geometry::{Element, Panel, Triangulation, panels};
use gfnet_green::learned::{Green, Targets};

use super::coefficients;

pub(crate) struct Grid {
    pub elements: Vec<Element>,
    /// Element by element: each one whole, or in parts where the coefficients are rough.
    pub cells: Vec<Cell>,
    pub duffy: &'static DuffyRule,
    /// The plain rule's nodes, cell by cell.
    pub nodes: Vec<Node>,
    pub targets: Targets,
    /// The boundary's panels, in order.
    pub panels: Vec<Panel>,
    /// The length that an element's sides have away from small features.
    pub size: f64,
}

impl Grid {
    /// `size` is for the square; a thinner domain gets smaller elements, and about as many. An
    /// outline of many vertices may stray by `thinning`.
    pub fn new(green: &Green, size: f64, thinning: f64, order: usize) -> Result<Self, Error> {
        let domain = green.problem().domain();
        let size = size_on(domain, size);
        let elements = Triangulation::for_quadrature(domain, size, thinning)?.elements();
        let panels = coefficients::panels(
            green.problem(),
            panels(domain.loops(), size, domain.frame())?.concat(),
        );
        let cells = coefficients::cells(green.problem(), &elements);
        let duffy = DuffyRule::of(order);
        let nodes: Vec<_> =
            cells.iter().flat_map(|cell| cell.plain_nodes(&elements, duffy)).collect();
        let targets = green.targets(&nodes.iter().map(|node| node.z).collect::<Vec<_>>());
        Ok(Self { elements, cells, duffy, nodes, targets, panels, size })
    }

    /// Where a cell's nodes lie among all of them.
    pub fn range(&self, cell: usize) -> std::ops::Range<usize> {
        let count = self.duffy.nodes.len();
        cell * count..(cell + 1) * count
    }
}
