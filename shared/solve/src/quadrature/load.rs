//! The data `f` and `g`, on cells and panels fine enough for them.

use gfnet_base::{Error, Warning, WarningKind};
use gfnet_geometry::{C, Domain, Frame, Panel, REFERENCE, depth};

use super::adapt::{Branch, Limits, Tree};
use super::cell::{quarters, within};
use super::{
    Cell, Data, DuffyRule, Function, Grid, Interpolant, interpolate_on_cell, interpolate_on_panel,
};

/// One of `f` and `g` hardly counts below this fraction of the other.
const NEGLIGIBLE: f64 = 1e-5;
/// Unresolved data beyond this fraction draws a warning.
const WARNING: f64 = 3e-5;
/// A cell's share of the error at the usual order. Each order of the rule buys about the next
/// factor, and the data is resolved to match, down to the finest share of this.
const TOLERANCE: f64 = 1e-9;
const USUAL_ORDER: i32 = 8;
const GAIN: f64 = 4.0;
const FINEST: f64 = 0.1;
/// Panels are cheap, and a point beside one feels its error whole, so they get this share of a
/// cell's.
const PANEL_SHARE: f64 = 0.01;
/// The most splits, which keep the worst data to seconds.
const CELL_SPLITS: usize = 4000;
const PANEL_SPLITS: usize = 1200;
/// With this fraction unresolved, the estimate itself means little.
const HOPELESS: f64 = 0.02;
/// A place is shown to one part in this many.
const SHOWN: f64 = 1e3;

/// [`Data`] with a quadrature adapted to it.
pub(crate) struct Load<'a> {
    pub(crate) data: Data<'a>,
    /// A leaf's `weighted` values are its own. Those of a branch are the integrals of `f` against
    /// its interpolating functions, so from afar it stands in for all its leaves.
    pub(crate) cells: Tree<Cell>,
    /// How many of those are the grid's own.
    roots: usize,
    pub(crate) boundary: Tree<Panel>,
    /// The leaves of `boundary`.
    pub(crate) panels: Vec<Panel>,
    /// The fraction of the data that could not be resolved.
    pub(crate) uncertainty: f64,
    warnings: Vec<Warning>,
}

impl<'a> Load<'a> {
    pub(crate) fn new(domain: &Domain, grid: &Grid, data: &Data<'a>) -> Result<Self, Error> {
        data.check()?;
        let Grid { elements, duffy, .. } = grid;
        let on_cell = |cell: &Cell| {
            let nodes: Vec<_> = cell.plain_nodes(elements, duffy).collect();
            interpolate_on_cell(domain, &data.f, duffy, cell, &nodes)
                .map(|interpolant| Interpolant { values: Vec::new(), ..interpolant })
        };
        let on_panel = |panel: &Panel| interpolate_on_panel(domain, &data.g, duffy, panel);
        // Data that cancels to rounding noise, as `1 - r²` does on the unit circle, is rough at
        // every scale. It is judged against the other's share of `u`, and not only its own.
        let unit = domain.frame().scale.powi(2) / grid.targets.a[0];
        let g_mass: f64 =
            grid.panels.iter().map(|panel| Ok(on_panel(panel)?.mass)).sum::<Result<_, Error>>()?;
        let tolerance = TOLERANCE * GAIN.powi(USUAL_ORDER - duffy.order() as i32).max(FINEST);
        let limits = Limits {
            splits: affordable(CELL_SPLITS, &data.f),
            tolerance,
            floor: NEGLIGIBLE * g_mass / unit,
        };
        let mut cells = Tree::grow(&grid.cells, limits, on_cell, |cell| cell.quarters(elements))?;
        gather(&mut cells, duffy);
        let pieces = data.g.pieces();
        let limits = Limits {
            splits: affordable(PANEL_SPLITS, &data.g)
                + pieces.map_or(0, |g| g.pieces.iter().count()),
            tolerance: PANEL_SHARE * tolerance,
            floor: NEGLIGIBLE * cells.mass * unit,
        };
        let split = |panel: &Panel| pieces.map_or_else(|| panel.halves(), |g| g.split(panel));
        let boundary = Tree::grow(&grid.panels, limits, on_panel, split)?;

        let uncertainties = [
            (
                "f",
                cells.uncertainty().map(|(uncertainty, leaf)| {
                    (uncertainty, within(leaf.shape.vertices, C::new(1.0, 1.0) / 3.0))
                }),
            ),
            (
                data.g.name(),
                boundary
                    .uncertainty()
                    .map(|(uncertainty, leaf)| (uncertainty, leaf.shape.point(0.5))),
            ),
        ];
        let warning = |(name, worst): (&str, Option<(f64, C)>)| {
            let (share, z) = worst.filter(|(share, _)| *share > WARNING)?;
            Some(rough(name, share, domain.frame(), z))
        };
        Ok(Self {
            data: data.clone(),
            panels: boundary.leaves().map(|leaf| leaf.shape).collect(),
            uncertainty: uncertainties
                .iter()
                .filter_map(|(_, uncertainty)| Some(uncertainty.as_ref()?.0))
                .chain(data.f.frozen().map(|own| own.uncertainty))
                .sum(),
            warnings: uncertainties.into_iter().filter_map(warning).collect(),
            roots: grid.cells.len(),
            cells,
            boundary,
        })
    }

    /// The branch of a cell that is one of the grid's, or part of one by quartering, if `f` needed
    /// it.
    pub(crate) fn branch(&self, cell: &Cell) -> Option<&Branch<Cell>> {
        let (branches, centre) = (&self.cells.branches, cell.lift(C::new(1.0, 1.0) / 3.0));
        let holds = |branch: &&Branch<Cell>| depth(branch.shape.lower(centre)) > 0.0;
        let first =
            branches[..self.roots].partition_point(|root| root.shape.element < cell.element);
        let mut branch = branches[first..self.roots].iter().find(holds)?;
        while branch.shape.reference != cell.reference {
            branch = branches[branch.children.clone()].iter().find(holds)?;
        }
        Some(branch)
    }

    /// Where `f` or `g` could not be resolved, and how much that may cost.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// The warning for data of which this share is unresolved, most of it near `z`.
fn rough(name: &str, share: f64, frame: Frame, z: C) -> Warning {
    let at = frame.place(C::new((z.re * SHOWN).round(), (z.im * SHOWN).round()) / SHOWN);
    let message = if share < HOPELESS {
        format!(
            "{name} jumps, is singular or varies very fast near {at}, so u may be off by about \
             {share:.0e} of its size; smooth {name} there for full accuracy"
        )
    } else {
        format!(
            "{name} is too singular or too fine to integrate near {at}, so u cannot be trusted; \
             smooth {name} there"
        )
    };
    Warning::new(WarningKind::RoughData, message)
}

/// A very long formula gets fewer splits, so that it ends in a warning rather than a long wait.
fn affordable(splits: usize, function: &Function) -> usize {
    /// In operations: more than anyone types by hand.
    const LONG: usize = 500;
    splits * LONG / function.cost().max(LONG)
}

/// Passes the weighted values of the leaves up the tree.
fn gather(tree: &mut Tree<Cell>, duffy: &DuffyRule) {
    for index in (0..tree.branches.len()).rev() {
        let children = tree.branches[index].children.clone();
        if children.is_empty() {
            continue;
        }
        let mut moments = vec![0.0; duffy.nodes.len()];
        for (child, reference) in tree.branches[children].iter().zip(quarters(REFERENCE)) {
            for (&(q, _), &weighted) in
                duffy.nodes.iter().zip(&child.interpolant.weighted).filter(|(_, w)| **w != 0.0)
            {
                duffy.spread(within(reference, q), weighted, &mut moments);
            }
        }
        let interpolant = &mut tree.branches[index].interpolant;
        interpolant.tail +=
            moments.iter().zip(&interpolant.weighted).map(|(a, b)| (a - b).abs()).sum::<f64>();
        interpolant.weighted = moments;
    }
}
