//! Which kernels a solver builds, and which of them an answer needs.
//!
//! A corrected value errs by the residual `R` times the error of the field under its integral. So
//! each level has a finer field and finer rules, and the change between two measures the error.

use std::sync::Arc;

use gfnet_green::learned::Green;
use gfnet_green::model::Model;

use super::answer::Sizes;
use super::case::Iterate;
use super::size::rms;
use super::{Goal, Solver, kept};
use crate::executor::{Executor, spread};
use crate::field::{Group, Kernel, Partition, Resolution};

/// For values. Each costs about three times the one before.
const LEVELS: [Resolution; 4] =
    [Resolution::new(2, 1), Resolution::new(3, 2), Resolution::new(5, 3), Resolution::new(7, 4)];
/// The most numbers in a kernel for values, 400 MB.
const MOST_ENTRIES: f64 = 1e8;

/// For pictures: the first that takes no more work than it is listed with. The limits rise, since
/// an intricate outline needs a larger kernel more than it needs a quick one.
const DRAFTS: [(Resolution, f64); 3] =
    [(Resolution::new(3, 2), 3e6), (Resolution::new(3, 1), 4e6), (Resolution::new(2, 1), f64::MAX)];
/// While a model learns, each of its pictures takes time from the training.
const PREVIEWS: [(Resolution, f64); 3] = [
    (Resolution::new(4, 3), 1.5e6),
    (Resolution::new(3, 2), 3e6),
    (Resolution::new(2, 1), f64::MAX),
];
const FINE: [(Resolution, f64); 8] = [
    (Resolution::new(7, 7), 2.2e6),
    (Resolution::new(7, 5), 4e6),
    (Resolution::new(7, 4), 6e6),
    (Resolution::new(6, 3), 1e7),
    (Resolution::new(5, 3), 2.4e7),
    (Resolution::new(5, 2), 6e7),
    (Resolution::new(4, 2), f64::MAX),
    (Resolution::new(3, 1), f64::MAX),
];
/// The most numbers in a fine kernel, which a browser must hold beside the draft's.
const MOST_FINE: f64 = 4e7;
/// The work of an entry with its residual, where that of one without is one.
const CORRECTED_WORK: f64 = 3.0;

/// The finer of two levels has at most about this share of their difference as its error.
const SHARE: f64 = 0.4;
/// Changes that shrink more slowly than by this ratio are taken to shrink by it, so that their sum
/// ends.
const SLOWEST: f64 = 0.75;
/// The share of the allowed error that is aimed at: the estimate may be half the true error, and
/// the quadrature has its share too.
const SAFETY: f64 = 0.5;
/// For the network alone, the correction is only its error, and is needed to this share.
const ROUGHLY: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// For a first picture.
    Draft,
    Fine,
}

/// What one level makes of the check points.
pub(super) struct Level<T> {
    pub values: Vec<f64>,
    pub iterate: Arc<Iterate>,
    /// The root mean square of `u` over the domain.
    pub size: f64,
    pub found: T,
}

/// The last level that was needed.
pub(super) struct Converged<T> {
    pub kernel: Arc<Kernel>,
    pub level: Level<T>,
    pub error: f64,
}

impl Solver {
    pub(super) fn partition(&self) -> &Partition {
        self.partition.get_or_init(|| Partition::new(&self.integrator.green, &self.integrator.grid))
    }

    /// That of a picture's kernel. `None` if the outline is too intricate for one.
    pub(super) fn resolution(&self, detail: Detail) -> Option<Resolution> {
        let (choices, checked, room) = match detail {
            Detail::Draft if self.provisional => (&PREVIEWS[..], false, MOST_ENTRIES),
            Detail::Draft => (&DRAFTS[..], false, MOST_ENTRIES),
            Detail::Fine => (&FINE[..], true, MOST_FINE),
        };
        let work = if Kernel::needs_sweeps(&self.model) { CORRECTED_WORK } else { 1.0 };
        choices.iter().find_map(|&(choice, most)| {
            let choice = Resolution { checked, ..choice };
            (self.partition().entries(choice) <= room.min(most / work)).then_some(choice)
        })
    }

    /// The kernel of a resolution, as far as it has been built.
    pub fn kernel(&self, resolution: Resolution) -> Arc<Kernel> {
        let (green, mut kernels) = (&self.integrator.green, kept(&self.kernels));
        let known = kernels.iter().find(|kernel| kernel.resolution == resolution).cloned();
        known.unwrap_or_else(|| {
            let kernel = Kernel::new(green, &self.model, self.partition(), resolution);
            let kernel =
                Arc::new(if self.provisional { kernel.with_sweeps(false) } else { kernel });
            kernels.push(kernel.clone());
            kernel
        })
    }

    /// Builds up to `groups` more groups of rows of a kernel. A GPU is offered only the whole.
    pub async fn build<E: Executor>(
        &self,
        executor: &E,
        kernel: &Kernel,
        groups: usize,
    ) -> Result<(), E::Stop> {
        if groups == usize::MAX {
            executor.offload(kernel, self.learned()).await?;
        }
        let (learned, missing) = (self.learned(), Vec::from_iter(kernel.missing().take(groups)));
        spread(executor, &missing, |&group| kernel.build(learned, group)).await.map(drop)
    }

    /// What a kernel's rows are built from.
    pub fn learned(&self) -> (&Green, &Model) {
        (&self.integrator.green, &self.model)
    }

    /// One group of a kernel's rows, counted from the last, for another solver of the same model.
    pub fn group(&self, kernel: &Kernel, from_last: usize) -> Option<Group> {
        kernel.group(&self.integrator.green, &self.model, from_last)
    }

    /// Drops every kernel, so that another device builds them.
    pub fn forget_kernels(&self) {
        kept(&self.kernels).clear();
    }

    /// Raises the degree until the values that `at` gives change by no more than the goal allows,
    /// or than the error that they have in any case, `least` of the size of `u`. `plain` are the
    /// uncorrected ones, and `places` all those where the field is needed. `None` if not even two
    /// levels can be had.
    pub(super) async fn refine_degree<E: Executor, T>(
        &self,
        executor: &E,
        (goal, least): (Goal, f64),
        (plain, places): (&[f64], &[[f64; 2]]),
        at: impl AsyncFn(&Kernel) -> Result<Option<Level<T>>, E::Stop>,
    ) -> Result<Option<Converged<T>>, E::Stop> {
        let apart = |a: &[f64], b: &[f64]| rms(a.iter().zip(b).map(|(a, b)| a - b));
        let (mut converged, mut last_change): (Option<Converged<T>>, _) = (None, None);
        let affordable = |level: &Resolution| self.partition().entries(*level) <= MOST_ENTRIES;
        for resolution in LEVELS.into_iter().filter(affordable) {
            let whole = self.kernel(resolution);
            let kernel = whole.around(places).map_or(whole, Arc::new);
            self.build(executor, &kernel, usize::MAX).await?;
            let Some(level) = at(&kernel).await? else { break };
            let Some(below) = converged.take() else {
                converged = Some(Converged { kernel, level, error: f64::INFINITY });
                continue;
            };
            let change = apart(&level.values, &below.level.values);
            // Changes that shrink slowly have a long way to go, as a geometric series does.
            let ratio =
                last_change.replace(change).map_or(0.0, |last| (change / last).min(SLOWEST));
            let share = SHARE.max(ratio / (1.0 - ratio));
            // What the field lacks comes back through `R`, as the whole field did in the
            // correction.
            let (correction, size) = (apart(&level.values, plain), level.size);
            let unresolved = match () {
                _ if !self.partition().follows_layers => 1.0,
                _ if kernel.is_corrected() => level.iterate.residual,
                _ => (correction / size.max(f64::MIN_POSITIVE)).min(1.0),
            };
            let error = share * change + unresolved * correction.max(level.iterate.residual * size);
            let sizes = Sizes { values: rms(level.values.iter().copied()), domain: size };
            let enough = (SAFETY * self.allowed(goal, sizes, error)).max(least * size);
            converged = Some(Converged { kernel, level, error });
            if error <= enough || (goal.uncorrected && error <= ROUGHLY * correction) {
                break;
            }
        }
        Ok(converged.filter(|converged| converged.error.is_finite()))
    }
}
