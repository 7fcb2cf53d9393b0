//! How far the network alone is from a Green's function, in a few numbers.

use gfnet_elements::data::Data;
use gfnet_elements::size::{norm, peak, rms};

use super::learned::Solver;
use super::network::Part;
use super::truth::Truth;
use crate::executor::{Executor, Outcome, or_refuse};
use crate::goal::Goal;

/// The true eigenvalues are found to this, which is about what single precision leaves of the kernel's.
const EIGENVALUE_TOLERANCE: f64 = 1e-6;
/// A `gated` network is zero on the boundary, but for the rounding of its prior.
const ROUNDING: f64 = 1e-9;

/// How far the network's `G(·, ξ)` is from a Green's function, for one source. Each measure is zero
/// for the true one, and has no unit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Faults {
    /// The root mean square of the true `G`. This alone has a unit, and is not zero.
    pub size: f64,
    /// Its l2 distance from the true `G`, relative to that. It includes the `doubt`.
    pub error: f64,
    /// The estimated error of the true `G`, in the same norm.
    pub doubt: f64,
    /// Its largest magnitude on the boundary, over the root mean square of the true `G`.
    pub boundary: f64,
    /// Its l2 distance from `G(ξ, ·)`, relative to the true `G`.
    pub asymmetry: f64,
    /// The integral of the residual's magnitude, where that of the source is one.
    pub residual: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Eigenvalue {
    pub truth: f64,
    /// The eigenvalue of the network's own kernel.
    pub network: f64,
}

impl Faults {
    /// The faults of several sources together. The norms are over all pairs `(x, ξ)`, so a source beside
    /// the boundary, whose `G` is faint, counts for little.
    pub fn mean(all: &[Self]) -> Self {
        let size = rms(all.iter().map(|own| own.size));
        let of = |part: fn(&Self) -> f64| rms(all.iter().map(|own| part(own) * own.size / size));
        Self {
            size,
            error: of(|own| own.error),
            doubt: of(|own| own.doubt),
            boundary: of(|own| own.boundary),
            asymmetry: of(|own| own.asymmetry),
            residual: rms(all.iter().map(|own| own.residual)),
        }
    }
}

impl Solver {
    pub fn faults(&self, truth: &Truth) -> Faults {
        let (source, (points, weights)) = (truth.source, truth.space.rule());
        let area: f64 = weights.iter().sum();
        // A node between a polygon and its curve has no value, and next to no weight.
        let size_of = |values: &mut dyn Iterator<Item = f64>| {
            let terms = values.zip(&weights).map(|(value, weight)| value * (weight / area).sqrt());
            norm(terms.filter(|term| term.is_finite()))
        };
        let own = self.green(source, &points, Part::Whole).unwrap_or_default();
        let less =
            |other: &[f64]| size_of(&mut own.iter().zip(other).map(|(own, other)| own - other));
        let errors = self.green_errors(truth, &points);
        let size = less(&errors);
        let on_boundary = self.green_on_boundary(source).into_iter().flatten().map(|own| own.1);
        let residuals = self.green_residuals(source, &points);
        Faults {
            size,
            error: (size_of(&mut errors.into_iter()) / size).hypot(truth.doubt),
            doubt: truth.doubt,
            boundary: Some(peak(on_boundary) / size)
                .filter(|own| own.is_nan() || *own > ROUNDING)
                .unwrap_or(0.0),
            asymmetry: less(&self.green_transposed(source, &points)) / size,
            residual: residuals.iter().zip(&weights).map(|(own, weight)| own.abs() * weight).sum(),
        }
    }

    /// The lowest `count` eigenvalues, with `u` zero all round.
    pub async fn eigenvalues<E: Executor>(
        &self,
        executor: &E,
        count: usize,
    ) -> Outcome<Vec<Eigenvalue>, E> {
        let statement = Data::zero().into();
        let goal = Goal { tolerance: Some(EIGENVALUE_TOLERANCE), ..Goal::default() };
        let modes = or_refuse!(self.elements.modes(executor, &statement, count, goal).await?);
        let own = or_refuse!(self.kernel_eigenvalues(executor, &modes).await?);
        let pairs = modes.eigenvalues.into_iter().zip(own);
        Ok(Ok(pairs.map(|(truth, network)| Eigenvalue { truth, network }).collect()))
    }
}
