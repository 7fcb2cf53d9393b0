//! The data `f` and `g`, on cells and panels fine enough for Green's formula with no correction.

use gfnet_base::Error;
use gfnet_elements::data::{Data, Limits, Tree, affordable, interpolate_on_panel, source_tree};
use gfnet_elements::mesh::Cell;
use gfnet_geometry::{Domain, Panel};

use super::Grid;

/// One of `f` and `g` hardly counts below this fraction of the other.
const NEGLIGIBLE: f64 = 1e-5;
/// The fraction of the data that a cell may leave unresolved.
const TOLERANCE: f64 = 1e-9;
/// Panels are cheap, and a point beside one feels its error whole, so they get this share of a
/// cell's.
const PANEL_SHARE: f64 = 0.01;
/// The most splits, which keep the worst data to seconds.
const CELL_SPLITS: usize = 4000;
const PANEL_SPLITS: usize = 1200;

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
        // Data that cancels to rounding noise, as `1 - r²` does on the unit circle, is rough at
        // every scale. It is judged against the other's share of `u`, and not only its own.
        let unit = domain.frame().scale.powi(2) / grid.targets.a[0];
        let g_mass: f64 =
            grid.panels.iter().map(|panel| Ok(on_panel(panel)?.mass)).sum::<Result<_, Error>>()?;
        let limits = Limits {
            splits: affordable(CELL_SPLITS, &data.f),
            tolerance: TOLERANCE,
            floor: NEGLIGIBLE * g_mass / unit,
        };
        let cells = source_tree(domain, (elements, &grid.cells), duffy, &data.f, limits)?;
        let pieces = data.g.pieces();
        let limits = Limits {
            splits: affordable(PANEL_SPLITS, &data.g)
                + pieces.map_or(0, |g| g.pieces.iter().count()),
            tolerance: PANEL_SHARE * TOLERANCE,
            floor: NEGLIGIBLE * cells.mass * unit,
        };
        let split = |panel: &Panel| pieces.map_or_else(|| panel.halves(), |g| g.split(panel));
        let boundary = Tree::grow(&grid.panels, limits, on_panel, split)?;

        Ok(Self {
            data: data.clone(),
            panels: boundary.leaves().map(|leaf| leaf.shape).collect(),
            cells,
        })
    }
}
