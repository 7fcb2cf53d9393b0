//! The Green's function over a sheet, with the latest results kept.

use std::rc::{Rc, Weak};

use gfnet_geometry::Place;
use gfnet_network::Evaluator;
use gfnet_scene::Point;
use gfnet_scene::inputs::MAX_SOURCES;
use gfnet_solve::solver::Part;

use crate::channel::Stop;
use crate::grid::{Grade, Sheet};
use crate::nodal::Nodal;
use crate::task::Task;

/// Enough for every point source on a rough sheet and on a sharp one.
const KEPT: usize = 2 * MAX_SOURCES + 2;
const CHUNK: usize = 2048;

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
    sheet: Weak<Sheet>,
    values: Rc<[f64]>,
}

/// The most recently used come last.
#[derive(Default)]
pub struct Greens(Vec<Kept>);

impl Greens {
    pub async fn over(
        &mut self,
        task: Task<'_>,
        (nodal, grade): (&Nodal, Grade),
        kind: Kind,
        xi: Point,
    ) -> Result<Rc<[f64]>, Stop> {
        let (key, weak) = ((kind, xi), Rc::downgrade(&nodal.grid.sheet(grade)));
        let values =
            match self.0.iter().position(|kept| kept.key == key && kept.sheet.ptr_eq(&weak)) {
                Some(index) => self.0.remove(index).values,
                None => evaluate(task, nodal, grade, kind, xi).await?.into(),
            };
        self.0.drain(..self.0.len().saturating_sub(KEPT - 1));
        self.0.push(Kept { key, sheet: weak, values: values.clone() });
        Ok(values)
    }
}

async fn evaluate(
    Task { solver, device, .. }: Task<'_>,
    nodal: &Nodal,
    grade: Grade,
    kind: Kind,
    xi: Point,
) -> Result<Vec<f64>, Stop> {
    let domain = solver.model().problem().domain();
    if domain.locate(xi) != Place::Inside {
        return Err(Stop::Failed("This view needs ξ inside the domain. Click there.".into()));
    }
    // G is infinite at ξ, so a point that falls there steps aside.
    let step = 1e-3 * domain.frame().scale;
    let aside = |&[x, y]: &Point| {
        if (x - xi[0]).abs() + (y - xi[1]).abs() < step { [xi[0] + step, xi[1]] } else { [x, y] }
    };
    let points = &nodal.grid.sheet(grade).points;
    let mut values = Vec::with_capacity(points.len());
    for chunk in points.chunks(CHUNK.max(device.batch())) {
        let chunk: Vec<_> = chunk.iter().map(aside).collect();
        let found = match kind {
            Kind::Whole | Kind::Network => solver.green(device, xi, &chunk, Part::Whole).await?,
            Kind::Prior => solver.green(device, xi, &chunk, Part::Prior).await?,
            Kind::Transposed => solver.green_transposed(device, xi, &chunk).await,
        };
        // A point that rounding puts outside is on the wall.
        values.extend(found.into_iter().map(|value| if value.is_nan() { 0.0 } else { value }));
        // Any other is done in one go, so that a drag always gets its picture.
        if grade == Grade::Sharp {
            device.channel.progress(values.len() as f32 / points.len() as f32).await?;
        }
    }
    let correction = || solver.source_correction(&nodal.kernel, &[(xi, 1.0)]);
    if let Some(lack) = (kind == Kind::Whole).then(correction).flatten() {
        let lack = nodal.borrowed(grade, &lack);
        values.iter_mut().zip(lack).for_each(|(value, lack)| *value += f64::from(lack));
    }
    Ok(values)
}
