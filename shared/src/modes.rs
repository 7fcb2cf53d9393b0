//! Eigenvalues and their modes.

use std::sync::Arc;

use gfnet_base::Warning;
use gfnet_geometry::Domain;
use gfnet_solve::solver;

use crate::engine::Engine;
use crate::field::Field;

/// The lowest eigenvalues of the operator, and their modes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Modes {
    /// What gave the eigenvalues: elements, unless the network alone was asked for.
    pub engine: Engine,
    /// In rising order. A double one comes twice.
    pub eigenvalues: Vec<f64>,
    /// The estimated error of each.
    pub errors: Vec<f64>,
    /// The worst of those, relative to its eigenvalue.
    pub estimated_error: f64,
    /// The mode of each, with `∫ c u² = 1`.
    pub fields: Vec<Field>,
    /// The estimated relative l2 error of each mode.
    pub field_errors: Vec<f64>,
    /// Whether the eigenvalues or the model missed the tolerance, and whether data was ignored.
    pub diagnostics: Vec<Warning>,
}

impl Modes {
    pub(crate) fn new(domain: &Domain, modes: solver::Modes) -> Self {
        let domain = Arc::new(domain.clone());
        let field = |nodal| Field {
            domain: domain.clone(),
            engine: Engine::Elements,
            space: modes.space.clone(),
            nodal,
            diagnostics: modes.warnings.clone(),
        };
        Self {
            engine: Engine::of(modes.engine),
            fields: modes.shapes.into_iter().map(field).collect(),
            eigenvalues: modes.eigenvalues,
            errors: modes.errors,
            estimated_error: modes.relative_error,
            field_errors: modes.shape_errors,
            diagnostics: modes.warnings,
        }
    }
}
