//! The corrected `G`, and sums of point sources.
//!
//! The network's `G` solves `L G = δ + R`. The true one is `G + w`, where `L w = -R` and `w = 0` on
//! the boundary: one more solve, with a source that has no δ in it.

use std::sync::Arc;

use gfnet_geometry::Place;

use super::answer::{Errors, ROUNDING, Sizes};
use super::case::Iterate;
use super::levels::Level;
use super::size::rms;
use super::{Answer, Goal, Part, Solver, Value};
use crate::executor::{Executor, spread_clusters};
use crate::field::{Expansion, Field, Kernel, clusters};

/// A place and a strength.
type Source = ([f64; 2], f64);

/// One value of `G` has this many times the rounding of a sum over thousands.
const SINGLE: f64 = 5.0;

impl Solver {
    /// The solution for point sources and `g = 0`, which is infinite at each. Those that are not
    /// inside the domain are left out.
    pub async fn point_sources<E: Executor>(
        &self,
        executor: &E,
        sources: &[Source],
        points: &[[f64; 2]],
        goal: Goal,
    ) -> Result<Answer, E::Stop> {
        let sources = self.acting(sources);
        let places: Vec<_> = points.iter().map(|&point| self.domain().locate(point)).collect();
        let checks = self.check_points(points, &places);
        let network = |points: &[[f64; 2]]| {
            let mut sums = vec![0.0; points.len()];
            for &(at, strength) in &sources {
                let green = self.green(at, points, Part::Whole).unwrap_or_default();
                sums.iter_mut().zip(green).for_each(|(sum, green)| *sum += strength * green);
            }
            sums
        };
        let (mut u, plain) = (network(points), network(&checks.points));
        let domain = rms(network(&self.spread_points()));

        let at_level = async |kernel: &Kernel| {
            let (f, field) = self.correction_field(kernel, &sources);
            let parts = [kernel.expand(&field.parts[0]), f];
            let size = domain.max(field.space.size(&field.parts[0]));
            let iterate = Arc::new(Iterate { parts, size, residual: field.residual });
            let alone: Vec<_> = (0..checks.points.len()).map(|k| vec![k]).collect();
            let found =
                self.corrections(executor, (kernel, &iterate), &checks.points, &alone).await?;
            let values = plain.iter().zip(&found).map(|(plain, w)| plain + w).collect();
            Ok(Some(Level { values, iterate, size, found }))
        };
        let needed = [points, &checks.points].concat();
        let idle = sources.is_empty() || checks.points.is_empty();
        let converged = match self.is_correctable() && !idle {
            true => {
                self.refine_degree(executor, (goal, SINGLE * ROUNDING), (&plain, &needed), at_level)
                    .await?
            }
            false => None,
        };
        let size = rms(plain.iter().copied());
        let sweeps = match &converged {
            None if self.is_exact() || idle => 0.0,
            None => self.model.network_error() * size.max(domain),
            Some(top) if goal.uncorrected => top.error.hypot(rms(top.level.found.iter().copied())),
            Some(top) => {
                let rest: Vec<_> = checks.rest.iter().map(|&index| points[index]).collect();
                let by = (&*top.kernel, &*top.level.iterate);
                let rest =
                    self.corrections(executor, by, &rest, &clusters(&rest, self.domain())).await?;
                let checked = checks.indices.iter().zip(&top.level.found);
                checked.chain(checks.rest.iter().zip(&rest)).for_each(|(&k, w)| u[k] += w);
                top.error
            }
        };
        let flattening = if idle {
            0.0
        } else {
            self.flattening(&checks.points[..checks.indices.len()], domain)
        };
        let errors =
            Errors { sweeps, flattening, rounding: SINGLE * ROUNDING * size, ..Errors::default() };
        let inside = checks.indices.iter().chain(&checks.rest).map(|&index| u[index]);
        let domain = converged.map_or(domain, |converged| converged.level.size);
        let sizes = Sizes { values: rms(inside), domain };
        let value = |(&source, &place): (&f64, &Place)| {
            (place != Place::Outside).then_some(Value { source, boundary: 0.0 })
        };
        Ok(self.verdict(goal, u.iter().zip(&places).map(value).collect(), (errors, sizes), &[]))
    }

    fn acting(&self, sources: &[Source]) -> Vec<Source> {
        let inside = |at| self.domain().locate(at) == Place::Inside;
        sources.iter().copied().filter(|&(at, strength)| strength != 0.0 && inside(at)).collect()
    }

    /// The coefficients of `-R`, and `w` as the source part of a field.
    fn correction_field(&self, kernel: &Kernel, sources: &[Source]) -> (Expansion, Field) {
        let projection = kernel.correction_data(&self.integrator.green, &self.model, sources);
        let field = kernel.solve(&projection);
        let [f, _] = projection.data;
        (f, field)
    }

    /// What a picture must add to the network's `G`, from a kernel that is built. `None` if that is
    /// too little to show.
    pub fn source_correction(&self, kernel: &Kernel, sources: &[Source]) -> Option<Vec<f64>> {
        let [w, _] = kernel
            .is_corrected()
            .then(|| self.correction_field(kernel, &self.acting(sources)))?
            .1
            .parts;
        Some(w)
    }

    /// `w` at points, a cluster at a time. The parts of `iterate` are `w` and `-R`.
    async fn corrections<E: Executor>(
        &self,
        executor: &E,
        (kernel, iterate): (&Kernel, &Iterate),
        points: &[[f64; 2]],
        clusters: &[Vec<usize>],
    ) -> Result<Vec<f64>, E::Stop> {
        let (learned, [w, f]) = ((&self.integrator.green, &*self.model), &iterate.parts);
        let solve = |points: &[[f64; 2]]| kernel.source_part(learned, points, [f, w]);
        spread_clusters(executor, points, clusters, solve).await
    }
}
