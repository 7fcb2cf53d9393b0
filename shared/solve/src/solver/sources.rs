//! The corrected `G`, and sums of point sources.
//!
//! The network's `G` solves `L G = δ + R`. The true one is `G + w`, where `L w = -R` and `w = 0` on
//! the boundary. That source has no δ in it and is small, so coarse elements find `w` well enough.

use std::sync::Arc;

use gfnet_base::Error;
use gfnet_elements::conditions::{Posed, Statement};
use gfnet_elements::data::{Data, Function};
use gfnet_elements::dense::add_times;
use gfnet_elements::size::rms;
use gfnet_elements::{Care, Solution};
use gfnet_formula::Formula;
use gfnet_geometry::C;
use gfnet_green::learned::{Green, TargetJets};
use gfnet_green::model::Model;
use gfnet_quadrature::TOO_NEAR;
use gfnet_quadrature::kernel::Kernel;

use super::learned::{ROUNDING, Solver};
use super::network::Part;
use crate::answer::Errors;
use crate::by_elements::Layout;
use crate::check_points::spread_points;
use crate::executor::{Executor, Outcome, or_refuse};
use crate::goal::{Engine, Goal, Sizes, Target, Wanted};
use crate::judgement::Judgement;

/// A place and a strength.
type Source = ([f64; 2], f64);

/// The slope of `G` at the boundary, in its size over the domain's half width: a disc's, for `f = 1`.
const SLOPE: f64 = 3.5;
/// `w` is about as large as the network's error, and is first sought to this fraction of itself at least.
const ROUGHLY: f64 = 1e-2;

/// Points at which `R` is wanted for one source after another.
pub(super) struct Nodes {
    points: Vec<C>,
    jets: TargetJets,
    /// There is no `G` between a polygon and its curve. These are the indices of the other points.
    inside: Vec<usize>,
}

impl Nodes {
    pub fn new(green: &Green, points: &[[f64; 2]]) -> Self {
        let domain = green.problem().domain();
        let points = Vec::from_iter(points.iter().map(|&point| domain.frame().inward(point)));
        let inside =
            (0..points.len()).filter(|&k| domain.straying() == 0.0 || domain.contains(points[k]));
        Self { inside: inside.collect(), jets: green.target_jets(points.clone()), points }
    }

    /// For each of some sources in one block of a `gated` model, its `R` in the user's units.
    pub fn residuals(
        &self,
        (green, model): (&Green, &Model),
        sources: &[[f64; 2]],
    ) -> Vec<Vec<f64>> {
        let (frame, block) =
            (model.problem().domain().frame(), &model.blocks()[model.block_at(sources[0])]);
        let sources = Vec::from_iter(sources.iter().map(|&at| frame.inward(at)));
        let placed = |(residuals, &xi): (Vec<f64>, &C)| {
            let mut all = vec![0.0; self.points.len()];
            for (&k, residual) in self.inside.iter().zip(residuals) {
                let is_apart = (self.points[k] - xi).norm_sqr() > TOO_NEAR * TOO_NEAR;
                all[k] = if is_apart { residual / frame.scale.powi(2) } else { 0.0 };
            }
            all
        };
        green
            .residuals(block, &sources, &self.jets, &self.inside)
            .into_iter()
            .zip(&sources)
            .map(placed)
            .collect()
    }
}

/// The sum of each source's strength times its `R`, for a `gated` model and in the user's units.
pub(super) fn residuals(
    learned: (&Green, &Model),
    sources: &[Source],
    points: &[[f64; 2]],
) -> Vec<f64> {
    let (nodes, mut sums) = (Nodes::new(learned.0, points), vec![0.0; points.len()]);
    for &(at, strength) in sources {
        add_times(&mut sums, strength, &nodes.residuals(learned, &[at])[0]);
    }
    sums
}

impl Solver {
    /// What no correction mends of `G` at some points: the polygons that stand for curves, and rounding.
    pub(super) fn lasting_errors(&self, points: &[[f64; 2]], sizes: Sizes) -> Errors {
        let domain = self.domain();
        let shift =
            rms(points.iter().map(|&point| domain.flattening_at(domain.frame().inward(point))));
        let polygons = shift * SLOPE * sizes.domain / domain.half_width();
        Errors { polygons, rounding: ROUNDING * sizes.values, ..Errors::default() }
    }

    /// The first mesh for `w`.
    pub(super) fn layout_of_a_correction(&self, target: Target) -> Layout {
        Layout::for_tolerance((target.tolerance / self.model.network_error()).min(ROUGHLY))
    }

    /// The problem that `w` solves.
    pub(super) fn correction(&self, sources: &[Source]) -> Result<Posed<'static>, Error> {
        let (integrator, model, sources) =
            (self.integrator.clone(), self.model.clone(), sources.to_vec());
        let values = move |points: &[[f64; 2]]| {
            let sums = residuals((&integrator.green, &model), &sources, points);
            sums.into_iter().map(|sum| -sum).collect()
        };
        let f = Function::Computed(Arc::new(values));
        self.elements.pose(&Statement::from(Data { f, g: Formula::constant(0.0).into() }))
    }

    /// Whether a picture of the network's `G` would show its error.
    pub fn corrects_green(&self) -> bool {
        Kernel::needs_correction(&self.model) && !self.is_provisional()
    }

    /// Adds a draft of `w` to the network's `values` at some points, unless that is too little to show.
    pub fn correct_green(
        &self,
        source: [f64; 2],
        points: &[[f64; 2]],
        values: &mut [f64],
    ) -> Result<(), Error> {
        if self.corrects_green() {
            let w = self.elements.draft(&self.correction(&[(source, 1.0)])?)?;
            gfnet_elements::dense::add(values, &w.space.nearest_values(&w.parts[0], points));
        }
        Ok(())
    }

    pub(super) fn network_sum(&self, sources: &[Source], points: &[[f64; 2]]) -> Vec<f64> {
        let mut sums = vec![0.0; points.len()];
        for &(at, strength) in sources {
            let green = self.green(at, points, Part::Whole).unwrap_or_default();
            sums.iter_mut().zip(green).for_each(|(sum, green)| *sum += strength * green);
        }
        sums
    }

    /// The solution for the point sources alone, at points inside the domain; its errors; and its size
    /// over the domain. If the network is `alone`, the correction only measures its error.
    pub(super) async fn point_sources<E: Executor>(
        &self,
        executor: &E,
        posed: &Posed<'_>,
        points: &[[f64; 2]],
        (target, is_alone): (Target, bool),
    ) -> Outcome<(Vec<f64>, Errors, f64), E> {
        let network = self.network_sum(&posed.sources, points);
        if !self.is_gated() {
            let bare = Statement::of_sources(posed.sources.clone());
            let (bare, wanted) =
                (or_refuse!(self.elements.pose(&bare)), Wanted { points, ..Wanted::default() });
            let answer =
                or_refuse!(self.elements.solve(executor, &bare, wanted, Goal::default()).await?);
            let apart = answer.values.iter().flatten().zip(&network).map(|(a, b)| a.u() - b);
            let errors = Errors { network: rms(apart), mesh: answer.error, ..Errors::default() };
            return Ok(Ok((network, errors, answer.sizes.domain)));
        }
        let correction = or_refuse!(self.correction(&posed.sources));
        let layout = self.layout_of_a_correction(target);
        let judge = |solution: Solution, judgement: &mut Judgement| {
            let (w, estimate) = solution.values(&solution.space().places(points));
            let size = rms(self.network_sum(&posed.sources, &spread_points(solution.pair.mesh())));
            let sizes = Sizes { base: 0.0, values: rms(network.iter().copied()), domain: size };
            let errors = Errors { mesh: estimate.error, ..self.lasting_errors(points, sizes) };
            judgement.count((errors, sizes), target, &estimate.by_cell);
            Ok((w, errors, size))
        };
        let found = self.elements.refine_steady(
            executor,
            &correction,
            (Engine::Green, layout, Care::Glance),
            judge,
        );
        let (w, errors, size) = or_refuse!(found.await?);
        Ok(Ok(match is_alone {
            true => (network, Errors { network: rms(w).max(f64::MIN_POSITIVE), ..errors }, size),
            false => (network.iter().zip(w).map(|(green, w)| green + w).collect(), errors, size),
        }))
    }
}
