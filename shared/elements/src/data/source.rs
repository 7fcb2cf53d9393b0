//! The source `f` on cells that are quartered until it is resolved.

use std::sync::OnceLock;

use gfnet_base::Error;
use gfnet_geometry::gauss::MOST;
use gfnet_geometry::{Domain, Element, REFERENCE};

use super::cut::Cuts;
use super::{Function, Interpolant, Limits, Tree, interpolate_on_cell};
use crate::cell::{Cell, quarters, within};
use crate::dense::combine;
use crate::reference::DuffyRule;

/// How a curve along which `f` jumps is resolved.
#[derive(Clone, Copy, PartialEq)]
pub enum Jumps {
    /// By small leaves, on each of which `f` is nearly a polynomial.
    Quartered,
    /// By a rule for each side of it. That is far quicker, but a leaf then serves only against functions
    /// that are smooth on it.
    Fitted,
}

/// A leaf's `weighted` values are its own. Those of a branch are the integrals of `f` against its
/// interpolating functions, so that it stands in for all its leaves against any smooth function.
pub fn source_tree(
    domain: &Domain,
    (elements, cells): (&[Element], &[Cell]),
    duffy: &DuffyRule,
    (f, jumps): (&Function, Jumps),
    limits: Limits,
) -> Result<Tree<Cell>, Error> {
    let cuts = Cuts::new(f.formula().filter(|_| jumps == Jumps::Fitted));
    let on_cell = |cell: &Cell| {
        let nodes: Vec<_> = cell.plain_nodes(elements, duffy).collect();
        cuts.interpolant((domain, &elements[cell.element as usize]), duffy, (cell, &nodes))
            .map_or_else(|| interpolate_on_cell(domain, f, duffy, cell, &nodes), Ok)
            .map(|interpolant| Interpolant { values: Vec::new(), ..interpolant })
    };
    let mut tree = Tree::grow(cells, limits, on_cell, |cell| cell.quarters(elements))?;
    gather(&mut tree, duffy);
    Ok(tree)
}

/// For each node of each quarter of a cell, a row with the cell's interpolating functions there.
fn from_quarters(duffy: &DuffyRule) -> &'static [f64] {
    static TABLES: [OnceLock<Vec<f64>>; MOST] = [const { OnceLock::new() }; MOST];
    TABLES[duffy.order() - 1].get_or_init(|| {
        let places = quarters(REFERENCE)
            .into_iter()
            .flat_map(|quarter| duffy.nodes.iter().map(move |node| within(quarter, node.0)));
        let mut table = vec![0.0; 4 * duffy.nodes.len().pow(2)];
        table
            .chunks_mut(duffy.nodes.len())
            .zip(places)
            .for_each(|(row, q)| duffy.spread(q, 1.0, row));
        table
    })
}

/// Passes the weighted values of the leaves up the tree.
fn gather(tree: &mut Tree<Cell>, duffy: &DuffyRule) {
    for index in (0..tree.branches.len()).rev() {
        let children = &tree.branches[tree.branches[index].children.clone()];
        if children.is_empty() {
            continue;
        }
        let mut moments = vec![0.0; duffy.nodes.len()];
        for (child, table) in children.iter().zip(from_quarters(duffy).chunks(moments.len().pow(2)))
        {
            combine(&mut moments, table, &child.interpolant.weighted);
        }
        let interpolant = &mut tree.branches[index].interpolant;
        interpolant.tail +=
            moments.iter().zip(&interpolant.weighted).map(|(a, b)| (a - b).abs()).sum::<f64>();
        interpolant.weighted = moments;
    }
}
