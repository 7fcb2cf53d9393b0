//! A model whose networks are still arriving from the trainers.

use gfnet_base::Error;
use gfnet_geometry::C;
use gfnet_green::model::Block;
use gfnet_learn::assess::wave;
use gfnet_scene::scene::Origin;
use gfnet_scene::training::Blocks;
use gfnet_solve::field::Kernel;
use gfnet_solve::solver::Solver;

use wasm_split_helpers::wasm_split;

use crate::lazy::Loaded;
use crate::trainer::unpacked;

/// The test's wave vector in the frame: gentle, so that a coarse kernel resolves it.
const WAVE: C = C::new(1.2, 0.9);

pub struct Learning {
    pub origin: Origin,
    /// The latest blocks of each task.
    tasks: Vec<Vec<Block>>,
}

/// The solver with the latest networks of some tasks, and whether they are the last.
#[wasm_split(views, fallible)]
pub fn learn<'a>(
    learning: &'a mut Learning,
    solver: &'a Solver,
    news: (&'a [(usize, Blocks)], bool),
) -> Loaded<'a, Solver> {
    Ok(Box::pin(async move { Ok(learning.learn(solver, news.0, news.1)?) }))
}

impl Learning {
    /// `prior` has one block for each task.
    pub fn new(origin: Origin, prior: &Solver) -> Self {
        Self {
            origin,
            tasks: prior.model().blocks().iter().map(|block| vec![block.clone()]).collect(),
        }
    }

    fn learn(
        &mut self,
        solver: &Solver,
        news: &[(usize, Blocks)],
        is_last: bool,
    ) -> Result<Solver, Error> {
        for (task, blocks) in news {
            let blocks = unpacked(blocks)?;
            self.tasks.get_mut(*task).into_iter().for_each(|own| own.clone_from(&blocks));
        }
        solver.relearned(self.tasks.concat(), !is_last)
    }
}

/// The relative error that a built kernel makes at its nodes, on a problem whose answer is known.
pub fn test(solver: &Solver, kernel: &Kernel) -> Option<f64> {
    let problem = solver.model().problem();
    let (data, exact) = wave(problem, WAVE)?;
    let u = kernel.solve(&kernel.interpolate(problem.domain(), &data).ok()?).whole();
    let exact = exact.values(kernel.space().nodes());
    gfnet_geometry::norm::relative_error(&vec![1.0; u.len()], &u, &exact)
}
