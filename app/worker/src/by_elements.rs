//! Pictures by finite elements: a draft that follows a gesture, and the finished one.

use std::rc::Rc;
use std::sync::Arc;

use gfnet_scene::engine::Painter;
use gfnet_solve::field::{Field, Space};
use gfnet_solve::solver::{ElementSolver, Picture, Posed};
use wasm_split_helpers::wasm_split;

use crate::channel::Stop;
use crate::device::Device;
use crate::grid::Grid;
use crate::lazy::{self, Loaded};
use crate::nodal::{DRAFT, FINISHED, NodalSolution};
use crate::posing::Posing;

/// A job may need a problem with its point sources and without, and each on two meshes.
const KEPT_PROBLEMS: usize = 2;
const KEPT_GRIDS: usize = 4;

/// What is known for one problem.
struct Known {
    posing: Posing,
    /// The finished picture, with the milliseconds that it took.
    finished: Option<(Picture, f64)>,
    /// The best that was last handed out, and whether it is the finished one.
    nodal: Option<(Rc<NodalSolution>, bool)>,
}

/// In each list the last used comes last.
#[derive(Default)]
pub struct ByElements {
    known: Vec<Known>,
    grids: Vec<Rc<Grid>>,
}

impl ByElements {
    /// The finished picture if it `is_due` or is known, and else a draft. The same solution is handed
    /// out for as long as nothing changes, so that it is not drawn again.
    pub async fn solution(
        &mut self,
        (solver, device): (&ElementSolver, &Device),
        posing: &Posing,
        painter: Painter,
        is_due: bool,
    ) -> Result<Rc<NodalSolution>, Stop> {
        if is_due {
            self.picture(solver, device, posing).await?;
        }
        let known = self.known(posing);
        let is_finished = known.finished.is_some();
        let (field, uncertainty, warnings, cost) = match (&known.nodal, &known.finished) {
            (Some((nodal, was)), _) if nodal.painter == painter && *was == is_finished => {
                return Ok(nodal.clone());
            }
            (_, Some((Picture { field, error, warnings, .. }, cost))) => {
                (field.clone(), FINISHED.max(*error), warnings.clone(), *cost)
            }
            _ => (Arc::new(lazy::run(draft(solver, &posing.posed)).await?), DRAFT, Vec::new(), 0.0),
        };
        let (grid, posed, cost) = (self.grid(&field.space), posing.posed.clone(), [0.0, cost]);
        let nodal =
            Rc::new(NodalSolution { grid, field, posed, painter, uncertainty, warnings, cost });
        self.known(posing).nodal = Some((nodal.clone(), is_finished));
        Ok(nodal)
    }

    pub async fn picture(
        &mut self,
        solver: &ElementSolver,
        device: &Device,
        posing: &Posing,
    ) -> Result<&Picture, Stop> {
        let (known, start) = (self.known(posing), device.now());
        let finished = match known.finished.take() {
            Some(finished) => finished,
            None => (lazy::run(finish(solver, device, &posing.posed)).await?, device.now() - start),
        };
        Ok(&known.finished.insert(finished).0)
    }

    fn known(&mut self, posing: &Posing) -> &mut Known {
        let new = || Known { posing: posing.clone(), finished: None, nodal: None };
        latest(&mut self.known, KEPT_PROBLEMS, |own| own.posing.is_same(posing), new)
    }

    fn grid(&mut self, space: &Arc<Space>) -> Rc<Grid> {
        let is_same = |own: &Rc<Grid>| Arc::ptr_eq(&own.space, space);
        latest(&mut self.grids, KEPT_GRIDS, is_same, || Grid::new(space.clone())).clone()
    }
}

/// Moves the item that is sought to the end of a list of at most `most`, or puts a new one there.
fn latest<T>(
    list: &mut Vec<T>,
    most: usize,
    is_sought: impl Fn(&T) -> bool,
    new: impl FnOnce() -> T,
) -> &mut T {
    let item = list.iter().position(is_sought).map_or_else(new, |index| list.remove(index));
    list.drain(..list.len().saturating_sub(most - 1));
    list.push_mut(item)
}

#[wasm_split(refining, fallible)]
fn draft<'a>(solver: &'a ElementSolver, posed: &'a Posed<'static>) -> Loaded<'a, Field> {
    Ok(Box::pin(async move { Ok(solver.draft(posed)?) }))
}

#[wasm_split(refining, fallible)]
fn finish<'a>(
    solver: &'a ElementSolver,
    device: &'a Device,
    posed: &'a Posed<'static>,
) -> Loaded<'a, Picture> {
    Ok(Box::pin(
        async move { Ok(solver.picture(&Device::cpu(&device.channel).quiet(), posed).await??) },
    ))
}
