//! The source `f` on cells that are quartered until it is resolved.

use gfnet_base::Error;
use gfnet_geometry::{Domain, Element, REFERENCE};

use super::{Function, Interpolant, Limits, Tree, interpolate_on_cell};
use crate::cell::{Cell, quarters, within};
use crate::reference::DuffyRule;

/// A leaf's `weighted` values are its own. Those of a branch are the integrals of `f` against its
/// interpolating functions, so that it stands in for all its leaves against any smooth function.
pub fn source_tree(
    domain: &Domain,
    (elements, cells): (&[Element], &[Cell]),
    duffy: &DuffyRule,
    f: &Function,
    limits: Limits,
) -> Result<Tree<Cell>, Error> {
    let on_cell = |cell: &Cell| {
        let nodes: Vec<_> = cell.plain_nodes(elements, duffy).collect();
        interpolate_on_cell(domain, f, duffy, cell, &nodes)
            .map(|interpolant| Interpolant { values: Vec::new(), ..interpolant })
    };
    let mut tree = Tree::grow(cells, limits, on_cell, |cell| cell.quarters(elements))?;
    gather(&mut tree, duffy);
    Ok(tree)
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
