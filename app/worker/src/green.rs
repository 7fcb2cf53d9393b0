//! The Green's function over a display mesh, with the latest results kept.

use std::rc::{Rc, Weak};

use gfnet_geometry::{Domain, Place};
use gfnet_scene::Point;
use gfnet_scene::inputs::MAX_SOURCES;
use gfnet_scene::zoom::extent;
use gfnet_solve::solver::{Part, Solver};
use wasm_split_helpers::wasm_split;

use crate::channel::Stop;
use crate::grid::{DisplayMesh, Quality};
use crate::lazy::{self, Loaded};
use crate::nodal::NodalSolution;
use crate::task::Task;

/// Enough for every point source on a rough display mesh and on a sharp one.
const KEPT: usize = 2 * MAX_SOURCES + 2;
const CHUNK: usize = 2048;
/// G is infinite at ξ, so a point within this share of half the picture steps aside: under a pixel.
const ASIDE: f64 = 1e-3;

pub const NOT_INSIDE: &str = "This view needs ξ inside the domain. Click there.";

/// Which function of `x`, for a given `ξ`.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// `G(x, ξ)`, corrected
    Whole,
    /// The same from the network alone
    Network,
    /// `G₀(x, ξ)`
    Prior,
    /// `G(ξ, x)`
    Transposed,
}

struct Kept {
    key: (Kind, Point),
    mesh: Weak<DisplayMesh>,
    values: Rc<[f64]>,
}

/// The most recently used come last.
#[derive(Default)]
pub struct Greens(Vec<Kept>);

impl Greens {
    pub async fn over(
        &mut self,
        task: Task<'_>,
        (nodal, quality): (&NodalSolution, Quality),
        kind: Kind,
        xi: Point,
    ) -> Result<Rc<[f64]>, Stop> {
        let (key, weak) = ((kind, xi), Rc::downgrade(&nodal.grid.mesh(quality)));
        let values = match self.0.iter().position(|kept| kept.key == key && kept.mesh.ptr_eq(&weak))
        {
            Some(index) => self.0.remove(index).values,
            None => evaluate(task, nodal, quality, kind, xi).await?.into(),
        };
        self.0.drain(..self.0.len().saturating_sub(KEPT - 1));
        self.0.push(Kept { key, mesh: weak, values: values.clone() });
        Ok(values)
    }
}

/// The points, with any that falls on `ξ` moved aside.
pub fn beside_the_pole(
    domain: &Domain,
    points: &[Point],
    xi: Point,
    quality: Quality,
) -> Result<Vec<Point>, Stop> {
    if domain.locate(xi) != Place::Inside {
        return Err(Stop::Failed(NOT_INSIDE.into()));
    }
    let step = ASIDE
        * match quality {
            Quality::CloseUp(window) => extent(window) / 2.0,
            _ => domain.frame().scale,
        };
    let aside = |&[x, y]: &Point| {
        if (x - xi[0]).abs() + (y - xi[1]).abs() < step { [xi[0] + step, xi[1]] } else { [x, y] }
    };
    Ok(points.iter().map(aside).collect())
}

async fn evaluate(
    Task { solver, device, .. }: Task<'_>,
    nodal: &NodalSolution,
    quality: Quality,
    kind: Kind,
    xi: Point,
) -> Result<Vec<f64>, Stop> {
    let points = &nodal.grid.mesh(quality).points;
    let mut values = Vec::with_capacity(points.len());
    for chunk in beside_the_pole(solver.problem().domain(), points, xi, quality)?.chunks(CHUNK) {
        let found = match kind {
            Kind::Whole | Kind::Network => solver.green(xi, chunk, Part::Whole)?,
            Kind::Prior => solver.green(xi, chunk, Part::Prior)?,
            Kind::Transposed => solver.green_transposed(xi, chunk),
        };
        // A point that rounding puts outside is on the boundary.
        values.extend(found.into_iter().map(|value| if value.is_nan() { 0.0 } else { value }));
        // Any other is done in one go, so that a drag always gets its picture.
        if quality.is_finished() {
            device.channel.progress(values.len() as f32 / points.len() as f32).await?;
        }
    }
    if kind == Kind::Whole && solver.corrects_green() {
        let w = lazy::run(correction(solver, xi, points)).await?;
        values.iter_mut().zip(w).for_each(|(value, w)| *value += w);
    }
    Ok(values)
}

#[wasm_split(refining, fallible)]
fn correction<'a>(solver: &'a Solver, xi: Point, points: &'a [Point]) -> Loaded<'a, Vec<f64>> {
    Ok(Box::pin(async move {
        let mut w = vec![0.0; points.len()];
        solver.correct_green(xi, points, &mut w)?;
        Ok(w)
    }))
}
