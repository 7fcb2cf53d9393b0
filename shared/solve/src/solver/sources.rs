//! The corrected `G`, and sums of point sources.
//!
//! The network's `G` solves `L G = δ + R`. The true one is `G + w`, where `L w = -R` and `w = 0` on
//! the boundary. That source has no δ in it and is small, so coarse elements find `w` well enough.

use std::sync::Arc;

use gfnet_base::Error;
use gfnet_elements::conditions::{Posed, Statement};
use gfnet_elements::data::{Computed, Data, Function};
use gfnet_elements::size::rms;
use gfnet_elements::{Care, Solution};
use gfnet_formula::Formula;
use gfnet_geometry::length;
use gfnet_quadrature::kernel::Kernel;

use super::learned::Solver;
use super::network::Part;
use crate::answer::Errors;
use crate::by_elements::{Judgement, Layout};
use crate::check_points::spread_points;
use crate::executor::{Executor, Outcome, or_refuse};
use crate::goal::{Engine, Goal, Sizes, Target, Wanted};

/// A place and a strength.
type Source = ([f64; 2], f64);

/// Single precision leaves about this fraction of one value of `G`.
const ROUNDING: f64 = 1.5e-7;
/// Nearer to its source than this in the frame, rounding swamps `R`.
const TOO_NEAR: f64 = 1e-7;
/// The slope of `G` at the boundary, in its size over the domain's half width: a disc's, for `f = 1`.
const SLOPE: f64 = 3.5;
/// `w` is about as large as the network's error, and is first sought to this fraction of itself at least.
const ROUGHLY: f64 = 1e-2;

impl Solver {
    /// The problem that `w` solves.
    fn correction(&self, sources: &[Source]) -> Result<Posed<'static>, Error> {
        let (integrator, model, sources) =
            (self.integrator.clone(), self.model.clone(), sources.to_vec());
        let values = move |points: &[[f64; 2]]| {
            let (green, domain, mut f) =
                (&integrator.green, model.problem().domain(), vec![0.0; points.len()]);
            let nodes: Vec<_> = points.iter().map(|&point| domain.frame().inward(point)).collect();
            // There is no `G` between a polygon and its curve.
            let inside: Vec<_> = (0..nodes.len())
                .filter(|&k| domain.straying() == 0.0 || domain.contains(nodes[k]))
                .collect();
            let jets = green.target_jets(nodes.clone());
            for &(at, strength) in &sources {
                let (block, xi) = (&model.blocks()[model.block_at(at)], domain.frame().inward(at));
                let residuals = green.residuals(block, &[xi], &jets, &inside).swap_remove(0);
                for (&k, residual) in
                    inside.iter().zip(residuals).filter(|own| length(nodes[*own.0] - xi) > TOO_NEAR)
                {
                    f[k] -= strength * residual / domain.frame().scale.powi(2);
                }
            }
            f
        };
        let f = Function::Computed(Arc::new(Computed {
            values: Box::new(values),
            uncertainty: 0.0,
            mean: 0.0,
        }));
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

    fn network_sum(&self, sources: &[Source], points: &[[f64; 2]]) -> Vec<f64> {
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
        let (domain, network) = (self.domain(), self.network_sum(&posed.sources, points));
        if !self.is_gated() {
            let zero = Formula::constant(0.0);
            let bare = Statement {
                sources: posed.sources.clone(),
                ..Data::new(zero.clone(), zero).into()
            };
            let (bare, wanted) =
                (or_refuse!(self.elements.pose(&bare)), Wanted { points, ..Wanted::default() });
            let answer =
                or_refuse!(self.elements.solve(executor, &bare, wanted, Goal::default()).await?);
            let apart = answer.values.iter().flatten().zip(&network).map(|(a, b)| a.u() - b);
            let errors = Errors { network: rms(apart), mesh: answer.error, ..Errors::default() };
            return Ok(Ok((network, errors, answer.sizes.domain)));
        }
        let correction = or_refuse!(self.correction(&posed.sources));
        let layout =
            Layout::for_tolerance((target.tolerance / self.model.network_error()).min(ROUGHLY));
        let shift =
            rms(points.iter().map(|&point| domain.flattening_at(domain.frame().inward(point))));
        let judge = |solution: Solution, judgement: &mut Judgement| {
            let (w, estimate) = solution.values(&solution.space().places(points));
            let size = rms(self.network_sum(&posed.sources, &spread_points(solution.pair.mesh())));
            let sizes = Sizes { base: 0.0, values: rms(network.iter().copied()), domain: size };
            let errors = Errors {
                mesh: estimate.error,
                polygons: shift * SLOPE * size / domain.half_width(),
                rounding: ROUNDING * sizes.values,
                ..Errors::default()
            };
            judgement.add(
                errors.error_ratio(target, sizes),
                &estimate.by_cell,
                errors.relative(sizes),
            );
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
