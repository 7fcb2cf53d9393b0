//! Splits cells or panels, worst first, until the data on them is resolved or the budget is spent.
//!
//! This is globally adaptive quadrature, as in QUADPACK (Piessens et al., 1983), with one tree for
//! every source.

use std::collections::BinaryHeap;

use gfnet_base::Error;

use super::Interpolant;

/// Cells and panels are not split below this size.
const SMALLEST: f64 = 1e-10;
/// A bound from intervals counts only where it is this many times all that the samples have seen.
const DWARFING: f64 = 10.0;
/// Splitting had not ended where it hit the smallest size, so the error there counts this many
/// times.
const ENDLESS: f64 = 100.0;

pub(crate) struct Branch<T> {
    pub shape: T,
    pub interpolant: Interpolant,
    /// Empty for a leaf.
    pub children: std::ops::Range<usize>,
}

/// The roots come first, and every branch before its children.
pub(crate) struct Tree<T> {
    pub branches: Vec<Branch<T>>,
    /// The integral of the data's magnitude.
    pub mass: f64,
    /// A mass too small to matter.
    floor: f64,
}

/// When splitting stops.
pub(crate) struct Limits {
    pub splits: usize,
    /// For a leaf's error, as a fraction of the mass and the floor together.
    pub tolerance: f64,
    pub floor: f64,
}

impl<T: Copy> Tree<T> {
    pub fn grow<const N: usize>(
        roots: &[T],
        Limits { splits, tolerance, floor }: Limits,
        interpolant: impl Fn(&T) -> Result<Interpolant, Error>,
        split: impl Fn(&T) -> [T; N],
    ) -> Result<Self, Error> {
        let mut tree = Self { branches: Vec::new(), mass: 0.0, floor };
        // The bits of a positive float sort as it does.
        let mut open = BinaryHeap::new();
        let add = |tree: &mut Self, open: &mut BinaryHeap<_>, shape: T| {
            let interpolant = interpolant(&shape)?;
            tree.mass += interpolant.mass;
            if interpolant.size > SMALLEST {
                open.push((
                    interpolant.error.max(interpolant.hidden).to_bits(),
                    tree.branches.len(),
                ));
            }
            tree.branches.push(Branch { shape, interpolant, children: 0..0 });
            Ok::<_, Error>(())
        };
        roots.iter().try_for_each(|&root| add(&mut tree, &mut open, root))?;
        for _ in 0..splits {
            let Some((_, index)) = open
                .pop()
                .filter(|&(bits, _)| f64::from_bits(bits) > tolerance * (tree.mass + floor))
            else {
                break;
            };
            tree.mass = (tree.mass - tree.branches[index].interpolant.mass).max(0.0);
            tree.branches[index].children = tree.branches.len()..tree.branches.len() + N;
            split(&tree.branches[index].shape)
                .into_iter()
                .try_for_each(|child| add(&mut tree, &mut open, child))?;
        }
        tree.mass = tree.leaves().map(|leaf| leaf.interpolant.mass).sum();
        Ok(tree)
    }

    pub fn leaves(&self) -> impl Iterator<Item = &Branch<T>> {
        self.branches.iter().filter(|branch| branch.children.is_empty())
    }

    /// The leaves that a branch ends in.
    pub fn leaves_of(&self, index: usize) -> impl Iterator<Item = &Branch<T>> {
        let mut open = vec![index];
        std::iter::from_fn(move || {
            loop {
                let branch = &self.branches[open.pop()?];
                open.extend(branch.children.clone());
                if branch.children.is_empty() {
                    return Some(branch);
                }
            }
        })
    }

    /// What remains unresolved, as a fraction of the mass, and the leaf that has most of it.
    pub fn uncertainty(&self) -> Option<(f64, &Branch<T>)> {
        let peak = self.leaves().map(|leaf| leaf.interpolant.peak).fold(0.0, f64::max);
        let uncertainty = |leaf: &Branch<T>| {
            let Interpolant { error, hidden, bound, size, .. } = leaf.interpolant;
            let unseen = bound.is_finite() && bound > DWARFING * peak;
            error * if size <= SMALLEST { ENDLESS } else { 1.0 } + if unseen { hidden } else { 0.0 }
        };
        let worst = self.leaves().max_by(|a, b| uncertainty(a).total_cmp(&uncertainty(b)))?;
        let total: f64 = self.leaves().map(uncertainty).sum();
        (total > 0.0).then(|| (total / (self.mass + self.floor).max(total), worst))
    }
}
