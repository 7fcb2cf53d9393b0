//! Splits cells or panels, worst first, until the data on them is resolved or the budget is spent.
//!
//! This is globally adaptive quadrature, as in QUADPACK (Piessens et al., 1983), with one tree for
//! every source.

use std::collections::BinaryHeap;

use gfnet_base::{Error, Warning, WarningKind};
use gfnet_geometry::{C, Frame};

use super::{Function, Interpolant};
use crate::size::norm;

/// The most splits, which keep the worst data to a fraction of a second.
const CELL_SPLITS: usize = 4000;
const PANEL_SPLITS: usize = 1200;
/// The boundary is cheap, and a point beside it feels an error whole. So each of its panels is always
/// resolved to this fraction of all its data.
const PANEL_TOLERANCE: f64 = 1e-11;
/// One of `f` and the boundary data hardly counts below this fraction of the other. Data that cancels
/// to rounding noise, as `1 - r²` does on the unit circle, would otherwise be rough at every scale.
pub const NEGLIGIBLE: f64 = 1e-5;
/// Cells and panels are not split below this size.
pub const SMALLEST: f64 = 1e-10;
/// A bound from intervals counts only where it is this many times all that the samples have seen.
const DWARFING: f64 = 10.0;
/// Splitting had not ended where it hit the smallest size, so the error there counts this many
/// times.
const ENDLESS: f64 = 100.0;
/// Errors of random sign add as their squares, and so many standard deviations of their sum are counted.
const DEVIATIONS: f64 = 10.0;
/// Data draws a warning if more than this fraction of it is unresolved.
const WARNING: f64 = 3e-5;
/// With this fraction unresolved, the estimate itself means little.
const HOPELESS: f64 = 0.02;
/// A place is shown to one part in this many.
const SHOWN: f64 = 1e3;

pub struct Branch<T> {
    pub shape: T,
    pub interpolant: Interpolant,
    /// Empty for a leaf.
    pub children: std::ops::Range<usize>,
}

/// The roots come first, and every branch before its children.
pub struct Tree<T> {
    pub branches: Vec<Branch<T>>,
    /// The integral of the data's magnitude.
    pub mass: f64,
    /// A mass too small to matter.
    floor: f64,
}

/// When splitting stops.
pub struct Limits {
    pub splits: usize,
    /// For a leaf's error, as a fraction of the mass and the floor together.
    pub tolerance: f64,
    pub floor: f64,
}

impl Limits {
    pub fn for_cells(f: &Function, tolerance: f64, floor: f64) -> Self {
        Self { splits: affordable(CELL_SPLITS, f), tolerance, floor }
    }

    pub fn for_panels(g: &Function, floor: f64) -> Self {
        Self { splits: affordable(PANEL_SPLITS, g), tolerance: PANEL_TOLERANCE, floor }
    }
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
            // Beside a singular point, rounding may leave the smallest leaves a finite but huge bound.
            let unseen = size > SMALLEST && bound.is_finite() && bound > DWARFING * peak;
            error * if size <= SMALLEST { ENDLESS } else { 1.0 } + if unseen { hidden } else { 0.0 }
        };
        let worst = self.leaves().max_by(|a, b| uncertainty(a).total_cmp(&uncertainty(b)))?;
        let of_kind = |is_noise| {
            self.leaves().filter(move |leaf| leaf.interpolant.is_noise == is_noise).map(uncertainty)
        };
        let noise = (DEVIATIONS * norm(of_kind(true))).min(of_kind(true).sum());
        let total = of_kind(false).sum::<f64>() + noise;
        (total > 0.0).then(|| (total / (self.mass + self.floor).max(total), worst))
    }
}

/// The warning for data of which this fraction is unresolved, most of it near `z`.
pub fn roughness_warning(name: &str, fraction: f64, frame: Frame, z: C) -> Option<Warning> {
    let at = frame.place(C::new((z.re * SHOWN).round(), (z.im * SHOWN).round()) / SHOWN);
    let message = if fraction < HOPELESS {
        format!(
            "{name} jumps, is singular or varies very fast near {at}, so u may be off by about \
             {fraction:.0e} of its size; smooth {name} there for full accuracy"
        )
    } else {
        format!(
            "{name} is too singular or too fine to integrate near {at}, so u cannot be trusted; \
             smooth {name} there"
        )
    };
    (fraction > WARNING).then(|| Warning::new(WarningKind::RoughData, message))
}

/// A very long formula gets fewer splits, so that it ends in a warning rather than a long wait.
fn affordable(splits: usize, function: &Function) -> usize {
    /// In operations: more than anyone types by hand.
    const LONG: usize = 500;
    splits * LONG / function.cost().max(LONG)
}
