//! From the fine kernel's field to a finished picture: as it is if its checks pass, and else on a
//! refined space, with point values at the nodes.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind};
use gfnet_geometry::C;

use super::integrator::{ROUGH, USUAL};
use super::verification::{AIM, inaccurate, unconverged};
use super::{Case, Detail, Finish, Picture, Solver, Value, kept};
use crate::executor::Executor;
use crate::field::{Field, Kernel, Resolution, Space};
use crate::quadrature::boundary_values;

/// Each round quarters the worst cells once.
const ROUNDS: usize = 5;
/// The most nodes that refining adds.
const MORE_NODES: usize = 12_000;
/// The most work worth waiting for, some ten seconds in a browser. A value of `G` costs a unit for
/// each weight of its network, and [`PRIOR_WORK`] more.
const AFFORDABLE: f64 = 1e11;
const PRIOR_WORK: f64 = 700.0;
/// Native code on threads affords this many times more, whatever their number, on which a picture
/// must not depend.
const WITH_THREADS: f64 = 5.0;
/// A map of the error shows what a picture hides, so its cells leave out this share as much.
const POINTWISE: f64 = 0.01;

impl Solver {
    /// The fine kernel, as far as it has been built; the draft's, if it is too large.
    pub fn picture_kernel(&self, detail: Detail) -> Result<Arc<Kernel>, Error> {
        let draft =
            self.resolution(Detail::Draft).map(|draft| Resolution { checked: true, ..draft });
        let advice = "the domain is too intricate to draw; simplify its outline, or ask for points";
        let resolution = self
            .resolution(detail)
            .or(draft)
            .ok_or_else(|| Error::new(ErrorKind::Domain, advice))?;
        Ok(self.kernel(resolution))
    }

    /// The finished picture, for a caller that shows no draft on the way.
    pub async fn picture<E: Executor>(
        &self,
        executor: &E,
        case: &Case<'_>,
        finish: Finish,
    ) -> Result<Result<Picture, Error>, E::Stop> {
        let projection =
            |kernel: Arc<Kernel>| Ok((kernel.interpolate(self.domain(), &case.load.data)?, kernel));
        let (projection, kernel) = match self.picture_kernel(Detail::Fine).and_then(projection) {
            Ok(both) => both,
            Err(error) => return Ok(Err(error)),
        };
        self.build(executor, &kernel, usize::MAX).await?;
        self.finish(executor, case, (&kernel, Arc::new(kernel.solve(&projection))), finish)
            .await
            .map(Ok)
    }

    /// Finishes the `field` that the fine `kernel` gave for a case.
    pub async fn finish<E: Executor>(
        &self,
        executor: &E,
        case: &Case<'_>,
        (kernel, field): (&Kernel, Arc<Field>),
        finish: Finish,
    ) -> Result<Picture, E::Stop> {
        let domain = self.domain();
        let resolved = field.resolved;
        let spots = self.spot_values(executor, case, finish).await?;
        // Refining fills in point values, so it is of no use where they are wrong too.
        let error = spots.as_ref().map_or(0.0, |spots| spots.relative_error).max(field.residual);
        if let Some(warning) = unconverged(error).filter(|_| finish != Finish::Uncorrected) {
            return Ok(Picture { field, warning: Some(warning) });
        }
        if finish == Finish::Usual && self.is_finished(&field) {
            return Ok(self.judged(field, finish, spots.as_ref()));
        }
        let rule = self.rule(case, if finish == Finish::Usual { ROUGH } else { USUAL });
        let rule = rule.unwrap_or((&self.integrator.grid, &case.load));
        let corrected = match finish {
            Finish::Usual => kernel.is_corrected(),
            Finish::Pointwise => self.is_correctable(),
            Finish::Uncorrected => false,
        };
        let iterate = corrected.then(|| self.iterate(case, kernel)).flatten();
        let left_out = kernel.left_out() * if finish == Finish::Usual { 1.0 } else { POINTWISE };
        let correction = iterate.as_deref().map(|iterate| (kernel, iterate, left_out));

        let key = |z: C| (Space::key(z), finish);
        let inward = |point: [f64; 2]| domain.frame().inward(point);
        // The kernel's own values serve wherever the data is not too rough for it.
        if finish == Finish::Usual
            && resolved[0]
            && let Ok(projected) = kernel.project(domain, &case.load)
        {
            let (Field { space, parts, .. }, clear) =
                (kernel.solve(&projected), kernel.clear_of_rough_g(&case.load));
            let nodes = space.inner_nodes.iter().map(|&node| (inward(space.nodes()[node]), node));
            let served = nodes.filter(|&(z, _)| resolved[1] || clear(z));
            kept(&case.nodes).extend(served.map(|(z, k)| (key(z), [parts[0][k], parts[1][k]])));
        }

        let stencil = self.integrator.stencil(rule, inward(domain.inner_point()));
        let pairs: usize = stencil.requests().iter().map(|request| request.1.len()).sum();
        let weights = self.model.blocks().iter().map(|block| block.network.weights.len()).max();
        let each = pairs as f64 * (PRIOR_WORK + weights.unwrap_or(0) as f64);
        let patience = if executor.in_parallel(0, &|_| ()).is_some() { WITH_THREADS } else { 1.0 };
        let mut spare = (patience * AFFORDABLE / each) as usize;

        let mut space = kernel.space().clone();
        if resolved != [true; 2] {
            let Resolution { most, least, .. } = kernel.resolution;
            // Where every node costs a point value, a lower degree leaves more for the rough parts.
            let lower = usize::from(!resolved[0] && least > 2);
            let base = (self.partition(), Resolution::new(most - lower, least - lower));
            let more = (spare / 2).min(MORE_NODES / 2);
            space = Arc::new(kernel.adapted(domain, base, &case.load, more));
        }
        let (mut best, most_nodes) = (field, space.nodes().len() + MORE_NODES);
        for round in 0..=ROUNDS {
            let inner = space.inner_nodes.iter().map(|&node| space.nodes()[node]);
            let unknown = |&point: &[f64; 2]| !kept(&case.nodes).contains_key(&key(inward(point)));
            let missing: Vec<_> = inner.filter(unknown).collect();
            if round == 0 && missing.len() > spare {
                if finish == Finish::Uncorrected && kernel.is_corrected() {
                    let warning = "the domain is too intricate to draw by the network alone, so \
                                   the picture is the corrected one; values at points are not";
                    return Ok(Picture { field: best, warning: Some(inaccurate(warning.into())) });
                }
                break;
            }
            spare = spare.saturating_sub(missing.len());
            let keep = |point: [f64; 2], value: Value| {
                kept(&case.nodes).insert(key(inward(point)), [value.source, value.boundary]);
            };
            self.inner_values(executor, rule, correction, &missing, &keep).await?;
            let known = kept(&case.nodes);
            best = Arc::new(self.gathered(case, space, &|point| known[&key(inward(point))]));
            let (aim, room) =
                (AIM.max(self.kinks(finish)), most_nodes.saturating_sub(best.space.nodes().len()));
            let finer = (best.interpolation_error() > aim)
                .then(|| best.refined(domain, aim, spare.min(room)));
            let Some(finer) = finer.flatten() else { break };
            space = Arc::new(finer);
        }
        Ok(self.judged(best, finish, spots.as_ref()))
    }

    /// The field of the `inner` values, and of `g` on the boundary.
    fn gathered(
        &self,
        case: &Case,
        space: Arc<Space>,
        inner: &dyn Fn([f64; 2]) -> [f64; 2],
    ) -> Field {
        let mut parts = [(); 2].map(|()| vec![0.0; space.nodes().len()]);
        for &node in &space.inner_nodes {
            [parts[0][node], parts[1][node]] = inner(space.nodes()[node]);
        }
        let points: Vec<_> = space.boundary_nodes.iter().map(|&(_, z)| z).collect();
        let g = boundary_values(self.domain(), &case.load.data.g, &points);
        // A singular point of `g` is drawn as the most extreme value that is finite.
        let finite = g.iter().chain(&parts[1]).copied().filter(|g| g.is_finite());
        let [low, high] = finite.fold([0.0f64; 2], |[low, high], g| [low.min(g), high.max(g)]);
        for (&(node, _), g) in space.boundary_nodes.iter().zip(g) {
            parts[1][node] = if g.is_nan() { 0.0 } else { g.clamp(low, high) };
        }
        Field { space, parts, resolved: [true; 2], residual: 0.0 }
    }
}
