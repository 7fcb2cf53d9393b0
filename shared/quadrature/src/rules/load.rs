//! The data `f` and `g`, on cells and panels fine enough for Green's formula with no correction.

use gfnet_base::Error;
use gfnet_elements::data::{
    Data, Jumps, Limits, NEGLIGIBLE, Tree, interpolate_on_panel, source_tree,
};
use gfnet_elements::mesh::Cell;
use gfnet_geometry::{Domain, Panel};

use super::Grid;

/// The fraction of the data that a cell may leave unresolved.
const TOLERANCE: f64 = 1e-9;

/// [`Data`] with a quadrature adapted to it.
pub(crate) struct Load<'a> {
    pub(crate) data: Data<'a>,
    pub(crate) cells: Tree<Cell>,
    /// The boundary, in panels on which `g` is resolved.
    pub(crate) panels: Vec<Panel>,
}

impl<'a> Load<'a> {
    pub(crate) fn new(domain: &Domain, grid: &Grid, data: &Data<'a>) -> Result<Self, Error> {
        data.check()?;
        let Grid { elements, duffy, .. } = grid;
        let on_panel = |panel: &Panel| interpolate_on_panel(domain, &data.g, duffy, panel);
        let unit = domain.frame().scale.powi(2) / grid.targets.a[0];
        let g_mass: f64 =
            grid.panels.iter().map(|panel| Ok(on_panel(panel)?.mass)).sum::<Result<_, Error>>()?;
        let limits = Limits::for_cells(&data.f, TOLERANCE, NEGLIGIBLE * g_mass / unit);
        let cells = source_tree(
            domain,
            (elements, &grid.cells),
            duffy,
            (&data.f, Jumps::Quartered),
            limits,
        )?;
        let pieces = data.g.pieces();
        let mut limits = Limits::for_panels(&data.g, NEGLIGIBLE * cells.mass * unit);
        limits.splits += pieces.map_or(0, |g| g.pieces.iter().count());
        let split = |panel: &Panel| pieces.map_or_else(|| panel.halves(), |g| g.split(panel));
        let boundary = Tree::grow(&grid.panels, limits, on_panel, split)?;

        Ok(Self {
            data: data.clone(),
            panels: boundary.leaves().map(|leaf| leaf.shape).collect(),
            cells,
        })
    }
}
