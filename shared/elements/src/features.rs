//! Where data has a narrow feature, which a mesh must be refined for before any solve can show it.

use gfnet_geometry::Domain;

use crate::data::{Branch, Function, Jumps, Limits, source_tree};
use crate::mesh::{Cell, Mesh};
use crate::reference::DuffyRule;

/// A cell hides a feature if its polynomials miss this fraction of the integral of all the data.
const HIDDEN: f64 = 0.05;

/// A point, and the size in the frame to which the cells around it shrink.
pub type Focus = ([f64; 2], f64);

/// One for each smallest part of a cell that still hides a feature of `f`. Faults of `f` are left for
/// the solve to report.
pub fn features(domain: &Domain, mesh: &Mesh, f: &Function) -> Vec<Focus> {
    let limits = Limits { splits: 400, tolerance: HIDDEN.powi(3), floor: 0.0 };
    let cells = (&mesh.elements[..], &mesh.cells[..]);
    let Ok(tree) = source_tree(domain, cells, DuffyRule::of(6), (f, Jumps::Quartered), limits)
    else {
        return Vec::new();
    };
    let hides = |branch: &Branch<Cell>| branch.interpolant.tail > HIDDEN * tree.mass;
    let is_smallest = |branch: &&Branch<Cell>| {
        hides(branch) && !tree.branches[branch.children.clone()].iter().any(hides)
    };
    let focus = |Branch { shape, .. }: &Branch<Cell>| {
        (mesh.frame.outward(shape.centre()), shape.diameter / 2.0)
    };
    tree.branches.iter().filter(is_smallest).map(focus).collect()
}
