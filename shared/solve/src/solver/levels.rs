//! Which kernels a solver builds, and how far up them an answer must climb.
//!
//! A corrected value errs by the residual `R` times the error of the field under its integral. So
//! each level has a finer field and finer rules, and the change between two measures the error.

use std::sync::Arc;

use gfnet_green::model::{Block, Method};

use super::answer::{Sizes, rms};
use super::case::Swept;
use super::{Goal, Solver, kept};
use crate::executor::Executor;
use crate::field::{Kernel, Partition, Resolution};

/// For values. Each costs about three times the one before.
const LEVELS: [Resolution; 4] =
    [Resolution::new(2, 1), Resolution::new(3, 2), Resolution::new(5, 3), Resolution::new(7, 4)];
/// The most numbers in a kernel for values, 400 MB.
const MOST_ENTRIES: f64 = 1e8;

/// For pictures: the first that takes no more work than it is listed with. The limits rise, since
/// an intricate outline needs a larger kernel more than it needs a quick one.
const DRAFTS: [(Resolution, f64); 3] =
    [(Resolution::new(3, 2), 3e6), (Resolution::new(3, 1), 4e6), (Resolution::new(2, 1), f64::MAX)];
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// For a first picture.
    Draft,
    Fine,
}

/// What one level makes of the sample's points.
pub(super) struct Level<T> {
    pub values: Vec<f64>,
    pub swept: Arc<Swept>,
    /// The root mean square of `u` over the domain.
    pub size: f64,
    pub found: T,
}

/// Where the climb ended.
pub(super) struct Summit<T> {
    pub kernel: Arc<Kernel>,
    pub level: Level<T>,
    pub error: f64,
}

impl Solver {
    pub(super) fn is_gated(&self) -> bool {
        matches!(self.model.method(), Method::Gated { .. })
    }

    /// Whether the prior is `G` itself, and the network leaves it so.
    pub(super) fn is_exact(&self) -> bool {
        let silent = |Block { network, .. }: &Block| {
            let last = network.layers().last().map_or(0..0, |layer| layer.range());
            network.weights[last].iter().all(|&weight| weight == 0.0)
        };
        self.integrator.green.prior().pieces().len() == 1
            && self.model.problem().is_poisson()
            && self.model.blocks().iter().all(silent)
    }

    /// A `gaussian` model is there to show the paper's method, and its residual holds a δ.
    pub(super) fn is_correctable(&self) -> bool {
        self.is_gated() && !self.is_exact()
    }

    pub(super) fn partition(&self) -> &Partition {
        self.partition.get_or_init(|| Partition::new(&self.integrator.green, &self.integrator.grid))
    }

    /// That of a picture's kernel. `None` if the outline is too intricate for one.
    pub(super) fn resolution(&self, detail: Detail) -> Option<Resolution> {
        let (choices, checked, room) = match detail {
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
            let kernel = Arc::new(Kernel::new(green, &self.model, self.partition(), resolution));
            kernels.push(kernel.clone());
            kernel
        })
    }

    /// Builds up to `strips` more of a kernel.
    pub async fn build<E: Executor>(
        &self,
        executor: &E,
        kernel: &Kernel,
        strips: usize,
    ) -> Result<(), E::Stop> {
        kernel.build(&self.integrator.green, &self.model, executor, strips).await
    }

    /// Drops every kernel, so that another device builds them.
    pub fn forget_kernels(&self) {
        kept(&self.kernels).clear();
    }

    /// Climbs until the values that `at` gives change by no more than the goal allows, or than the
    /// error that they have in any case, `least` of the size of `u`. `plain` are the uncorrected
    /// ones, and `places` all those where the field is needed. `None` if not even two levels can be had.
    pub(super) async fn climb<E: Executor, T>(
        &self,
        executor: &E,
        (goal, least): (Goal, f64),
        (plain, places): (&[f64], &[[f64; 2]]),
        at: impl AsyncFn(&Kernel) -> Result<Option<Level<T>>, E::Stop>,
    ) -> Result<Option<Summit<T>>, E::Stop> {
        let apart = |a: &[f64], b: &[f64]| rms(a.iter().zip(b).map(|(a, b)| a - b));
        let (mut summit, mut last_change): (Option<Summit<T>>, _) = (None, None);
        let affordable = |level: &Resolution| self.partition().entries(*level) <= MOST_ENTRIES;
        for resolution in LEVELS.into_iter().filter(affordable) {
            let whole = self.kernel(resolution);
            let kernel = whole.around(places).map_or(whole, Arc::new);
            self.build(executor, &kernel, usize::MAX).await?;
            let Some(level) = at(&kernel).await? else { break };
            let Some(below) = summit.take() else {
                summit = Some(Summit { kernel, level, error: f64::INFINITY });
                continue;
            };
            let change = apart(&level.values, &below.level.values);
            // Changes that shrink slowly have a long way to go, as a geometric series does.
            let ratio = last_change.replace(change).map_or(0.0, |last| (change / last).min(0.75));
            let share = SHARE.max(ratio / (1.0 - ratio));
            // What the field lacks comes back through `R`, as the whole field did in the correction.
            let (correction, size) = (apart(&level.values, plain), level.size);
            let lacking = match () {
                _ if !self.partition().follows_layers => 1.0,
                _ if kernel.is_corrected() => level.swept.residual,
                _ => (correction / size.max(f64::MIN_POSITIVE)).min(1.0),
            };
            let error = share * change + lacking * correction.max(level.swept.residual * size);
            let sizes = Sizes { values: rms(level.values.iter().copied()), domain: size };
            // The estimate may be half the true error, and the quadrature has its share too.
            let enough = (0.5 * self.allowed(goal, sizes, error)).max(least * size);
            summit = Some(Summit { kernel, level, error });
            if error <= enough || (goal.uncorrected && error <= 0.3 * correction) {
                break;
            }
        }
        Ok(summit.filter(|summit| summit.error.is_finite()))
    }
}
