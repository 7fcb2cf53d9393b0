//! The picture by the learned `G`: which kernel it comes from, its correction, and whether it holds.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind, Warning, WarningKind};
use gfnet_elements::conditions::Posed;
use gfnet_elements::size::{nearest_zero, norm, peak, range};
use gfnet_quadrature::kernel::{Field, Group, Kernel, Partition, Resolution};

use super::choice::why_green_cannot_serve;
use super::learned::Solver;
use crate::by_elements::{PROMISE, Picture, inaccurate};
use crate::executor::{Executor, Outcome, or_refuse, spread};
use crate::goal::{Engine, Goal, Sizes, Wanted};
use crate::kept;

const COARSEST: Resolution = Resolution::new(2, 1);
/// The resolution of a kernel is the first that takes no more work than it is listed with. The limits
/// rise, since an intricate outline needs a larger kernel more than it needs a quick one.
const DRAFTS: [(Resolution, f64); 3] =
    [(Resolution::new(3, 2), 3e6), (Resolution::new(3, 1), 4e6), (COARSEST, f64::MAX)];
/// While a model learns, each of its pictures takes time from the training.
const PREVIEWS: [(Resolution, f64); 3] =
    [(Resolution::new(4, 3), 1.5e6), (Resolution::new(3, 2), 3e6), (COARSEST, f64::MAX)];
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
/// The most numbers in a draft's kernel, and in a fine one, which a browser must hold beside it.
const MOST_IN_A_DRAFT: f64 = 1e8;
const MOST_IN_A_FINE_ONE: f64 = 4e7;
/// The work of an entry with its residual, where that of one without is one.
const CORRECTED_WORK: f64 = 3.0;
/// Where data is too fine for a kernel, a picture that is off by this fraction of the range of `u` at
/// any one place shows a spike there.
const SPIKE: f64 = 1e-2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// For a first picture.
    Draft,
    Fine,
}

impl Solver {
    fn partition(&self) -> Result<&Partition, Error> {
        self.partition
            .get_or_init(|| Partition::new(&self.integrator))
            .as_ref()
            .map_err(Error::clone)
    }

    /// False if the outline is too intricate for any kernel.
    pub fn can_draw(&self) -> bool {
        self.partition().is_ok_and(|partition| partition.entries(COARSEST) <= MOST_IN_A_DRAFT)
    }

    /// The kernel of a picture, as far as it has been built; the draft's, if a fine one is too large.
    /// That of the network `alone` has no rows for a correction.
    pub fn picture_kernel(&self, detail: Detail, alone: bool) -> Result<Arc<Kernel>, Error> {
        let (partition, is_corrected) =
            (self.partition()?, !alone && Kernel::needs_correction(&self.model));
        let work = if is_corrected { CORRECTED_WORK } else { 1.0 };
        let choose = |choices: &[(Resolution, f64)], room: f64| {
            choices
                .iter()
                .find(|own| partition.entries(own.0) <= room.min(own.1 / work))
                .map(|own| own.0)
        };
        let draft =
            || choose(if self.is_provisional() { &PREVIEWS } else { &DRAFTS }, MOST_IN_A_DRAFT);
        let fine = (detail == Detail::Fine).then(|| choose(&FINE, MOST_IN_A_FINE_ONE)).flatten();
        let advice = "the domain is too intricate for the learned G to draw; let elements draw it";
        let resolution =
            fine.or_else(draft).ok_or_else(|| Error::new(ErrorKind::Domain, advice))?;
        self.kernel(resolution, is_corrected && !self.is_provisional())
    }

    /// The kernel of a resolution, as far as it has been built.
    pub fn kernel(&self, resolution: Resolution, is_corrected: bool) -> Result<Arc<Kernel>, Error> {
        let (partition, mut kernels) = (self.partition()?, kept(&self.kernels));
        let is_same =
            |own: &&Arc<Kernel>| own.resolution == resolution && own.is_corrected() == is_corrected;
        Ok(kernels.iter().find(is_same).cloned().unwrap_or_else(|| {
            let kernel = Arc::new(Kernel::new(self.learned(), partition, resolution, is_corrected));
            kernels.push(kernel.clone());
            kernel
        }))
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

    /// One group of a kernel's rows, counted from the last, for another solver of the same model.
    pub fn group(&self, kernel: &Kernel, from_last: usize) -> Option<Group> {
        kernel.group(&self.integrator.green, &self.model, from_last)
    }

    /// Drops every kernel, so that another device builds them.
    pub fn forget_kernels(&self) {
        kept(&self.kernels).clear();
    }

    /// Corrects the `field` that a corrected kernel gave, against a draft from elements.
    pub fn correct(&self, kernel: &Kernel, posed: &Posed, field: &mut Field) -> Result<(), Error> {
        let rough = self.elements.draft(&Posed { sources: Vec::new(), ..posed.clone() })?;
        let places = rough.space.places(kernel.space().nodes());
        let moved = |part: &Vec<f64>| {
            Vec::from_iter(places.iter().map(|own| rough.space.interpolant(part, own.0, own.1)))
        };
        kernel.correct(field, &rough.parts.each_ref().map(moved));
        Ok(())
    }

    /// The picture of a kernel's `field` if it keeps the promise, and else the `reference` of elements
    /// that showed that it does not. The network `alone` keeps its field, whatever its error.
    pub fn judged(&self, field: Arc<Field>, reference: &Picture, alone: bool) -> Picture {
        let (truth, whole) = (reference.field.whole(), field.whole());
        let (points, weights) = survey(&reference.field.space);
        let (own, wanted) = (
            field.space.nearest_values(&whole, &points),
            reference.field.space.nearest_values(&truth, &points),
        );
        let misses = || own.iter().zip(&wanted).map(|(own, wanted)| own - wanted);
        let [low, high] = range(wanted.iter().copied());
        let base = nearest_zero([low, high]);
        let variation = norm(wanted.iter().zip(&weights).map(|(u, weight)| (u - base) * weight));
        let scale = Sizes::even(base, variation).scale(0.0).max(f64::MIN_POSITIVE);
        let error = norm(misses().zip(&weights).map(|(miss, weight)| miss * weight)) / scale;
        let has_spike = !field.is_resolved && peak(misses()) > SPIKE * scale.max(high - low);
        let holds = error <= PROMISE && !has_spike;
        // A `gaussian` model is shown as it is, unless the data is too fine for its kernel.
        if !(holds || alone || !self.is_gated() && field.is_resolved) {
            return reference.clone();
        }
        let mut warnings: Vec<_> =
            self.model.shortfall().into_iter().chain(reference.warnings.clone()).collect();
        warnings.extend((!holds && !field.is_resolved).then(|| {
            inaccurate(format!(
                "f or g is too fine for a picture by the network alone, which is off by about \
                 {error:.0e}; values at points are not affected"
            ))
        }));
        Picture { field, engine: Engine::Green, error: error.hypot(reference.error), warnings }
    }

    /// A finished picture, for a caller that shows no draft on the way. A kernel pays only over many
    /// pictures, so elements draw unless the goal asks for the learned `G` or the network alone. The
    /// paper's own network, a `gaussian` one, always draws for itself.
    pub async fn picture<E: Executor>(
        &self,
        executor: &E,
        posed: &Posed<'_>,
        goal: Goal,
    ) -> Outcome<Picture, E> {
        let obstacle = why_green_cannot_serve(posed, Wanted::default());
        or_refuse!(obstacle.map_or(Ok(None), |reason| goal.without_green(reason)));
        let reference = or_refuse!(self.elements.picture(executor, posed).await?);
        let by_green =
            goal.engine.map_or(goal.uncorrected || !self.is_gated(), |own| own == Engine::Green);
        if !by_green || obstacle.is_some() || !posed.sources.is_empty() {
            return Ok(Ok(reference));
        }
        let kernel = or_refuse!(self.picture_kernel(Detail::Fine, goal.uncorrected));
        let projection = or_refuse!(kernel.interpolate(self.domain(), &posed.data));
        self.build(executor, &kernel, usize::MAX).await?;
        let mut field = kernel.solve(&projection);
        if kernel.is_corrected() {
            or_refuse!(self.correct(&kernel, posed, &mut field));
        }
        let mut picture = self.judged(Arc::new(field), &reference, goal.uncorrected);
        picture.warnings.extend((picture.engine != Engine::Green).then(|| {
            Warning::new(
                WarningKind::OtherEngine,
                "u is too fine for a picture by the learned G, so finite elements drew it",
            )
        }));
        Ok(Ok(picture))
    }
}

/// Points all over a space, each with the root of its fraction of the area.
fn survey(space: &gfnet_elements::Space) -> (Vec<[f64; 2]>, Vec<f64>) {
    let places =
        [[0.11, 0.23], [0.57, 0.17], [0.29, 0.52]].map(|[s, t]| gfnet_geometry::C::new(s, t));
    let area = places.len() as f64 * space.area();
    let points = space
        .cells
        .iter()
        .flat_map(|cell| places.map(|q| (space.point(cell, q), (cell.area() / area).sqrt())));
    points.unzip()
}
