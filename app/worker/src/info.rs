//! What the page is told about a model.

use gfnet_geometry::parts::{self, Parts};
use gfnet_geometry::{Domain, Place};
use gfnet_scene::number::snap;
use gfnet_scene::protocol::{BlockInfo, ModelInfo};
use gfnet_scene::scene::Origin;
use gfnet_solve::solver::Solver;

use crate::edges::{Edges, names};

/// No more of a training curve can be seen.
const CURVE_POINTS: usize = 100;
/// The probe starts on round numbers, such as would suit a domain this many times as large.
const ROUNDNESS: f64 = 10.0;

/// The facts of a domain with no model, whose operator has this `a` and this `r`.
pub fn bare(origin: Origin, (domain, parts): (&Domain, &Parts), [a, r]: [String; 2]) -> ModelInfo {
    let ([x0, y0, x1, y1], inner) = (domain.bounds(), domain.inner_point());
    let rounded = inner.map(|along| snap(along, ROUNDNESS * (x1 - x0).min(y1 - y0)));
    ModelInfo {
        name: origin.name().into(),
        origin,
        domain: domain.clone(),
        paths: (0..domain.outlines().len()).map(|index| parts::drawn(domain, index)).collect(),
        edges: Edges::new(domain, parts).outlines(domain, parts),
        names: names(parts).map(|named| named.0).collect(),
        home: if domain.locate(rounded) == Place::Inside { rounded } else { inner },
        a,
        r,
        method: String::new(),
        is_bare: true,
        error: Some(0.0),
        network_error: 0.0,
        tolerance: 0.0,
        settings: Vec::new(),
        bytes: 0,
        blocks: Vec::new(),
    }
}

/// A model has `bytes` once its training is over.
pub fn of(origin: Origin, solver: &Solver, bytes: Option<usize>) -> ModelInfo {
    let (model, parts) = (solver.model(), solver.elements().parts());
    let (problem, training) = (model.problem(), model.training());
    let seed = ("seed".to_owned(), training.seed.to_string());
    let blocks = model.blocks().iter().map(|block| BlockInfo {
        bounds: block.bounds,
        error: block.error,
        weights: block.network.weights.len(),
        curve: block.curve.iter().step_by(block.curve.len() / CURVE_POINTS + 1).copied().collect(),
    });
    ModelInfo {
        name: problem.name().into(),
        method: model.method_name().into(),
        is_bare: false,
        error: bytes.map(|_| model.estimated_error()),
        network_error: model.network_error(),
        tolerance: training.tolerance,
        settings: training.settings.iter().cloned().chain([seed]).collect(),
        bytes: bytes.unwrap_or(0),
        blocks: blocks.collect(),
        ..bare(
            origin,
            (problem.domain(), parts),
            [problem.a(), problem.r()].map(ToString::to_string),
        )
    }
}
