//! The network's own `G` at points, and its quadrature, as they are before any correction.

use gfnet_base::{Error, place, refuse};
use gfnet_elements::data::Data;
use gfnet_geometry::{C, Domain, Place};
use gfnet_quadrature::uncorrected::Along;

use super::learned::Solver;

/// Points at a time, so that the work stays in the cache.
const CHUNK: usize = 4096;

/// Which of `G` to evaluate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Whole,
    /// With the network's outputs at zero.
    Prior,
}

pub(super) fn check_sources(domain: &Domain, sources: &[[f64; 2]]) -> Result<(), Error> {
    if let Some(&outside) = sources.iter().find(|&&own| domain.locate(own) == Place::Outside) {
        refuse!(
            Point,
            "the source {} is outside the domain; choose a point inside it",
            place(outside)
        );
    }
    Ok(())
}

impl Solver {
    /// What `G` gains at `x = ξ`, where rounding would leave a logarithm finite.
    fn peak(&self) -> f64 {
        if self.is_gated() { f64::INFINITY } else { 0.0 }
    }

    /// The source in the frame, or `None` on the boundary, where `G` is zero.
    pub fn source(&self, xi: [f64; 2]) -> Result<Option<C>, Error> {
        let domain = self.domain();
        check_sources(domain, &[xi])?;
        Ok((domain.locate(xi) == Place::Inside).then(|| domain.frame().inward(xi)))
    }

    /// `G(x, ξ)` at each point `x`: 0 on the boundary, and not a number outside.
    pub fn green(&self, xi: [f64; 2], points: &[[f64; 2]], part: Part) -> Result<Vec<f64>, Error> {
        let (source, green) = (self.source(xi)?, &self.integrator.green);
        let mut values = Vec::with_capacity(points.len());
        for chunk in points.chunks(CHUNK) {
            let targets = green.targets(
                &chunk.iter().map(|&x| self.domain().frame().inward(x)).collect::<Vec<_>>(),
            );
            values.extend(match (source, part) {
                (None, _) => vec![0.0; chunk.len()],
                (Some(z), Part::Prior) => green.prior_values(z, &targets),
                (Some(z), Part::Whole) => green.evaluate(self.block(xi), (z, &targets)),
            });
        }
        Ok(values
            .into_iter()
            .zip(points)
            .map(|(value, &x)| self.confine(value, x, x == xi))
            .collect())
    }

    /// `G(x, ξ)` for each source `ξ`.
    pub fn green_transposed(&self, x: [f64; 2], sources: &[[f64; 2]]) -> Vec<f64> {
        let (frame, green) = (self.domain().frame(), &self.integrator.green);
        let site = green.targets(&[frame.inward(x)]);
        let mut order: Vec<_> = sources
            .iter()
            .enumerate()
            .map(|(index, &xi)| (self.model.block_at(xi), index))
            .collect();
        order.sort();
        let mut values = vec![0.0; sources.len()];
        for group in order.chunk_by(|a, b| a.0 == b.0) {
            let own: Vec<_> = group.iter().map(|&(_, k)| frame.inward(sources[k])).collect();
            let found = green.at_one_target(&self.model.blocks()[group[0].0], &own, &site);
            for (&(_, index), found) in group.iter().zip(found) {
                values[index] = self.confine(found, sources[index], sources[index] == x);
            }
        }
        values.into_iter().map(|value| self.confine(value, x, false)).collect()
    }

    fn confine(&self, value: f64, point: [f64; 2], at_pole: bool) -> f64 {
        match self.domain().locate(point) {
            Place::Inside if at_pole => value + self.peak(),
            Place::Inside => value,
            Place::Boundary => 0.0,
            Place::Outside => f64::NAN,
        }
    }

    /// `-a ∂G/∂n` along each outline.
    pub fn poisson_kernel(&self, xi: [f64; 2]) -> Result<Vec<Along>, Error> {
        let Some(z) = self.source(xi)? else {
            refuse!(Point, "the source {} is on the boundary; move it inside", place(xi));
        };
        self.integrator.poisson_kernel(self.block(xi), z)
    }

    /// The nodes of the paper's rule for `u(ξ)`, in the domain and on the boundary.
    pub fn quadrature_points(&self, data: &Data, xi: [f64; 2]) -> Result<Vec<[f64; 2]>, Error> {
        let Ok(Some(_)) = self.source(xi) else { return Ok(Vec::new()) };
        Ok(self.integrator.adapted(data)?.nodes(xi))
    }
}
