//! The true `G` for one source, and the network's error, residual and boundary values beside it.
//!
//! A `gated` network has the exact singularity and vanishes on the boundary, so its error solves the
//! equation for its residual. Elements find that error to a few per cent of itself, however small it
//! is. A plain network is compared with the elements' solution for a point source.

use std::sync::Arc;

use gfnet_base::{Error, place, refuse};
use gfnet_elements::conditions::{Posed, Statement};
use gfnet_elements::size::rms;
use gfnet_elements::{Care, Solution, Space};
use gfnet_geometry::C;
use gfnet_green::learned::plain;
use gfnet_green::model::Method;
use gfnet_quadrature::uncorrected::Along;

use super::learned::Solver;
use super::sources::residuals;
use crate::answer::Errors;
use crate::by_elements::{Layout, around_a_source};
use crate::check_points::{points_along, spread_points};
use crate::executor::{Executor, Outcome, or_refuse};
use crate::goal::{Engine, Sizes};
use crate::judgement::Judgement;

/// A `gated` network's error is found to this fraction of itself.
const OF_THE_ERROR: f64 = 0.03;
/// Refinement starts from the mesh that suits this tolerance.
const FIRST_MESH: f64 = 1e-3;
/// At the degree of other drafts, the elements would err as much as the paper's network does.
const DRAFT_DEGREE: usize = 5;

/// What elements know of the true `G(·, ξ)`.
pub struct Truth {
    pub source: [f64; 2],
    pub space: Arc<Space>,
    /// The true `G`, less the network's if that is `gated`.
    nodal: Vec<f64>,
    /// The estimated l2 error of the true `G`, relative to its size. It is NaN for a draft.
    pub(super) doubt: f64,
}

impl Solver {
    fn posed_for_truth(&self, source: [f64; 2]) -> Result<Posed<'static>, Error> {
        if self.source(source)?.is_none() {
            refuse!(
                Point,
                "the source {} is on the boundary, where G is 0; move it inside",
                place(source)
            );
        }
        if self.is_gated() {
            return self.correction(&[(source, 1.0)]);
        }
        self.elements.pose(&Statement::of_sources(vec![(source, 1.0)]))
    }

    /// On a coarse mesh, quick enough to follow a gesture.
    pub fn draft_truth(&self, source: [f64; 2]) -> Result<Truth, Error> {
        let field = self.elements.draft_of_degree(&self.posed_for_truth(source)?, DRAFT_DEGREE)?;
        Ok(Truth { source, nodal: field.whole(), space: field.space, doubt: f64::NAN })
    }

    pub async fn truth<E: Executor>(&self, executor: &E, source: [f64; 2]) -> Outcome<Truth, E> {
        let (domain, posed) = (self.domain(), or_refuse!(self.posed_for_truth(source)));
        if !self.is_gated() {
            let picture = or_refuse!(self.elements.picture(executor, &posed).await?);
            let (space, nodal) = (picture.field.space.clone(), picture.field.whole());
            return Ok(Ok(Truth { source, space, nodal, doubt: picture.error }));
        }
        let foci = vec![around_a_source(domain.frame(), source, &[])];
        let layout = Layout { foci, ..Layout::for_tolerance(FIRST_MESH) };
        let judge = |solution: Solution, judgement: &mut Judgement| {
            let size =
                rms(self.network_sum(&[(source, 1.0)], &spread_points(solution.pair.mesh())));
            let (estimate, sizes) = (solution.error_anywhere(), Sizes::even(0.0, size));
            let errors = Errors { mesh: estimate.error, ..self.lasting_errors(&[source], sizes) };
            let allowed = (OF_THE_ERROR * solution.variation().1).max(errors.rounding);
            judgement.add(estimate.error / allowed, &estimate.by_cell, errors.relative(sizes));
            let (space, nodal) = (solution.space().clone(), solution.fine.whole());
            Ok(Truth { source, space, nodal, doubt: errors.total() / size })
        };
        let how = (Engine::Elements, layout, Care::Glance);
        self.elements.refine_steady(executor, &posed, how, judge).await
    }

    /// The network's `G` less the true one, at points of the domain.
    pub fn green_errors(&self, truth: &Truth, points: &[[f64; 2]]) -> Vec<f64> {
        let known = truth.space.nearest_values(&truth.nodal, points);
        let own = match self.is_gated() {
            true => vec![0.0; points.len()],
            false => self.unconfined(truth.source, &self.in_frame(points)),
        };
        own.iter().zip(known).map(|(own, known)| own - known).collect()
    }

    /// `L G` less the source that the network was trained for, at points of the domain.
    pub fn green_residuals(&self, source: [f64; 2], points: &[[f64; 2]]) -> Vec<f64> {
        let frame = self.domain().frame();
        let mut values = match *self.model.method() {
            Method::Gated { .. } => residuals(self.learned(), &[(source, 1.0)], points),
            Method::Gaussian { width, .. } => {
                let xi = frame.inward(source);
                let pairs = Vec::from_iter(self.in_frame(points).into_iter().map(|x| [x, xi]));
                let applied = plain::operator(self.problem(), &self.block(source).network, &pairs);
                let miss = |(own, [x, _]): (f64, [C; 2])| own - plain::gaussian(x - xi, width);
                applied.into_iter().zip(pairs).map(|own| miss(own) / frame.scale.powi(2)).collect()
            }
        };
        // The prior's derivatives have no value on the boundary.
        values.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
        values
    }

    /// The network's `G` along each outline, where the true one is zero.
    pub fn green_on_boundary(&self, source: [f64; 2]) -> Vec<Along> {
        let along = |curves: &Vec<gfnet_geometry::Curve>| {
            let nodes = points_along(curves.iter());
            let points = nodes.iter().map(|&z| self.domain().frame().outward(z));
            points.zip(self.unconfined(source, &nodes)).collect()
        };
        self.domain().loops().iter().map(along).collect()
    }

    fn in_frame(&self, points: &[[f64; 2]]) -> Vec<C> {
        points.iter().map(|&point| self.domain().frame().inward(point)).collect()
    }

    /// The network's `G` as it comes, where [`Self::green`] would put zero on the boundary.
    fn unconfined(&self, source: [f64; 2], nodes: &[C]) -> Vec<f64> {
        let (green, xi) = (&self.integrator.green, self.domain().frame().inward(source));
        green.evaluate(self.block(source), (xi, &green.targets(nodes)))
    }
}
