//! What modes, time and sources that hold `u` share. Each measures a mesh against the one before.

use gfnet_elements::mesh::Mesh;
use gfnet_elements::{Form, Space};
use gfnet_geometry::C;

use super::solver::Layout;
use crate::executor::Executor;
use crate::goal::Engine;
use crate::refine::Policy;

/// A Krylov space holds many fields at once, so its mesh has fewer nodes than a steady one may.
pub(super) const POLICY: Policy =
    Policy { engine: Engine::Elements, compares_meshes: true, most_unknowns: 80_000 };
/// The work on one mesh that is worth waiting for in a browser, in numbers read. It is a few seconds.
const BUDGET: f64 = 5e9;
/// Native code on threads affords this many times more.
const WITH_THREADS: f64 = 4.0;
/// A finer mesh keeps at least this fraction of the last one's error, or the next if it has singular
/// points, where a degree gains little. It keeps at most the last.
const LEAST_RATIO: f64 = 0.03;
const LEAST_RATIO_IF_SINGULAR: f64 = 0.13;
const MOST_RATIO: f64 = 0.75;
/// A first mesh has no higher degree, since the second is needed to measure it.
const FIRST_DEGREE: usize = 4;

/// The work that one mesh is worth.
pub(super) fn budget(executor: &impl Executor) -> f64 {
    BUDGET * if executor.in_parallel(0, &|_| ()).is_some() { WITH_THREADS } else { 1.0 }
}

pub(super) fn first_layout(tolerance: f64) -> Layout {
    let layout = Layout::for_tolerance(tolerance);
    Layout { degree: layout.degree.min(FIRST_DEGREE), ..layout }
}

/// The error on a finer mesh, as a multiple of its distance from the last. `ratio` is about that of
/// their errors, and the changes to come are summed as a geometric series.
pub(super) fn remainder(form: &Form, ratio: f64) -> f64 {
    let is_singular = form
        .mesh
        .segments
        .iter()
        .any(|own| own.angle.is_some_and(|angle| angle > std::f64::consts::PI));
    let ratio =
        ratio.max(if is_singular { LEAST_RATIO_IF_SINGULAR } else { LEAST_RATIO }).min(MOST_RATIO);
    ratio / (1.0 - ratio)
}

/// Points all over a space, each with the root of its fraction of the area.
pub(crate) fn survey(space: &Space) -> (Vec<[f64; 2]>, Vec<f64>) {
    const PLACES: [[f64; 2]; 3] = [[0.11, 0.23], [0.57, 0.17], [0.29, 0.52]];
    let area = PLACES.len() as f64 * space.area();
    let points = space.cells.iter().flat_map(|cell| {
        PLACES.map(|[s, t]| (space.point(cell, C::new(s, t)), (cell.area() / area).sqrt()))
    });
    points.unzip()
}

/// The middle of each cell, in the user's coordinates.
pub(super) fn centres(mesh: &Mesh) -> Vec<[f64; 2]> {
    mesh.cells.iter().map(|cell| mesh.frame.outward(cell.centre())).collect()
}
