//! What the page is told about a model.

use gfnet_geometry::{Place, parts};
use gfnet_scene::number::snap;
use gfnet_scene::protocol::{BlockInfo, ModelInfo};
use gfnet_scene::scene::Origin;
use gfnet_solve::solver::Solver;

use crate::edges::{Edges, names};

/// No more of a training curve can be seen.
const CURVE_POINTS: usize = 100;
/// The probe starts on round numbers, such as would suit a domain this many times as large.
const ROUNDNESS: f64 = 10.0;

/// A model has `bytes` once its training is over.
pub fn of(origin: Origin, solver: &Solver, bytes: Option<usize>) -> ModelInfo {
    let (model, parts) = (solver.model(), solver.elements().parts());
    let (problem, training) = (model.problem(), model.training());
    let (domain, inner) = (problem.domain(), problem.domain().inner_point());
    let [x0, y0, x1, y1] = domain.bounds();
    let rounded = inner.map(|along| snap(along, ROUNDNESS * (x1 - x0).min(y1 - y0)));
    let seed = ("seed".to_owned(), training.seed.to_string());
    let blocks = model.blocks().iter().map(|block| BlockInfo {
        bounds: block.bounds,
        error: block.error,
        weights: block.network.weights.len(),
        curve: block.curve.iter().step_by(block.curve.len() / CURVE_POINTS + 1).copied().collect(),
    });
    ModelInfo {
        origin,
        name: problem.name().into(),
        domain: domain.clone(),
        paths: (0..domain.outlines().len()).map(|index| parts::drawn(domain, index)).collect(),
        edges: Edges::new(domain, parts).outlines(domain, parts),
        names: names(parts).map(|named| named.0).collect(),
        home: if domain.locate(rounded) == Place::Inside { rounded } else { inner },
        a: problem.a().to_string(),
        r: problem.r().to_string(),
        method: model.method_name().into(),
        error: bytes.map(|_| model.estimated_error()),
        network_error: model.network_error(),
        tolerance: training.tolerance,
        settings: training.settings.iter().cloned().chain([seed]).collect(),
        bytes: bytes.unwrap_or(0),
        blocks: blocks.collect(),
    }
}
