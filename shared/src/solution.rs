//! Values at points.

use std::collections::BTreeMap;

use gfnet_base::Warning;
use gfnet_solve::solver::{self, Answer};

use crate::engine::{Engine, Pass};

/// Values at points, and how far to trust them.
///
/// Two are equal if all but their `passes` are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// What gave the values.
    pub engine: Engine,
    /// The meshes that were tried, in order.
    pub passes: Vec<Pass>,
    /// The value at each point, or `None` outside the domain.
    pub u: Vec<Option<f64>>,
    /// The estimated relative l2 error of those values. It is an estimate and no bound, but is
    /// seldom under a third of the true error. If `u` keeps away from zero, as a temperature in kelvin
    /// does, its value nearest to zero is taken out first, so the error is relative to its variation.
    pub estimated_error: f64,
    /// The text of each of the [`diagnostics`](Self::diagnostics).
    pub warnings: Vec<String>,
    /// Where `f` or `g` was too rough, and whether the answer or the model missed its tolerance.
    pub diagnostics: Vec<Warning>,
    /// If [`Options::gradient`](crate::Options::gradient) asked for it.
    pub gradient: Option<Gradient>,
    /// If [`Options::totals`](crate::Options::totals) asked for them.
    pub totals: Option<Totals>,
}

/// `∇u` at the points of a [`Solution`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gradient {
    /// `[u_x, u_y]`; `None` outside the domain, and at a corner where it is infinite.
    pub values: Vec<Option<[f64; 2]>>,
    /// The estimated relative l2 error of those that are not right beside a corner.
    pub estimated_error: f64,
}

/// Integrals of `u`. One is `None` if it is infinite, as where the given values jump. For a body of revolution,
/// all but the `area` are over the whole turn.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Totals {
    /// That of the domain.
    pub area: f64,
    /// `∫ u`.
    pub integral: f64,
    /// `∫ a |∇u|² + r u²`.
    pub energy: Option<f64>,
    /// What leaves, `-∮ a ∂u/∂n`: through `all`, each outline, each side of the bounding box, and
    /// each part that the domain's file or a condition names.
    pub flux: BTreeMap<String, Option<f64>>,
    /// That of a body of revolution.
    pub volume: Option<f64>,
    /// What a flow carries out through the same parts, `∮ u b·n`. It is empty if there is no flow.
    pub carried: BTreeMap<String, f64>,
    /// By the name of each material.
    pub materials: BTreeMap<String, MaterialTotals>,
    /// The least `u`.
    pub least: Extreme,
    /// The greatest `u`.
    pub greatest: Extreme,
    /// The worst of the estimated errors of the `integral`, the `energy` and the `flux`, each relative to the integral of the variation of `u`, the energy or all that flows.
    pub estimated_error: f64,
}

/// Integrals over what is left in sight of one material.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MaterialTotals {
    /// Its area, or its volume in a body of revolution.
    pub size: f64,
    /// `∫ u`.
    pub integral: f64,
    /// The estimated error of that.
    pub error: f64,
}

/// The least or the greatest value of `u` over the domain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extreme {
    /// It is infinite at a point source.
    pub u: f64,
    /// A point at which `u` has it.
    pub at: [f64; 2],
    /// The estimated error of the value.
    pub error: f64,
}

impl Gradient {
    pub(crate) fn new(gradients: &solver::Gradients) -> Self {
        let finite = |own: &Option<[f64; 2]>| own.filter(|own| own.iter().all(|v| v.is_finite()));
        let values = gradients.values.iter().map(finite).collect();
        Self { values, estimated_error: gradients.relative_error }
    }
}

impl Totals {
    pub(crate) fn new(totals: &solver::Totals) -> Self {
        let finite = |total: solver::Total| Some(total.value).filter(|value| value.is_finite());
        let [least, greatest] = totals
            .extremes
            .map(|solver::Extreme { value, error, at }| Extreme { u: value, at, error });
        let material = |solver::OfMaterial { name, size, integral }: &solver::OfMaterial| {
            (
                name.clone(),
                MaterialTotals { size: *size, integral: integral.value, error: integral.error },
            )
        };
        Self {
            volume: totals.volume,
            carried: totals
                .carried
                .iter()
                .map(|(name, total)| (name.clone(), total.value))
                .collect(),
            materials: totals.materials.iter().map(material).collect(),
            least,
            greatest,
            area: totals.area,
            integral: totals.integral.value,
            energy: finite(totals.energy),
            flux: totals.flux.iter().map(|(name, total)| (name.clone(), finite(*total))).collect(),
            estimated_error: totals.relative_error(),
        }
    }
}

impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        let Self { engine, passes: _, u, estimated_error, warnings, diagnostics, gradient, totals } =
            self;
        (engine, u, estimated_error, warnings)
            == (&other.engine, &other.u, &other.estimated_error, &other.warnings)
            && (diagnostics, gradient, totals)
                == (&other.diagnostics, &other.gradient, &other.totals)
    }
}

impl Solution {
    pub(crate) fn new(u: Vec<Option<f64>>, answer: Answer, passes: Vec<Pass>) -> Self {
        Self {
            engine: Engine::of(answer.engine),
            passes,
            u,
            estimated_error: answer.relative_error,
            warnings: answer.warnings.iter().map(Warning::to_string).collect(),
            diagnostics: answer.warnings,
            gradient: answer.gradients.as_ref().map(Gradient::new),
            totals: answer.totals.as_ref().map(Totals::new),
        }
    }
}
