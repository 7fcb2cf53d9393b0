//! A model whose networks are still arriving from the trainers.

use gfnet_base::Error;
use gfnet_geometry::C;
use gfnet_green::model::Block;
use gfnet_learn::assess::wave;
use gfnet_scene::scene::Origin;
use gfnet_scene::training::Blocks;
use gfnet_solve::field::Kernel;
use gfnet_solve::solver::Solver;

use crate::trainer::unpacked;

/// The test's wave vector in the frame: gentle, so that a coarse kernel resolves it.
const WAVE: C = C::new(1.2, 0.9);

pub struct Learning {
    pub origin: Origin,
    /// The latest blocks of each task.
    tasks: Vec<Vec<Block>>,
}

impl Learning {
    /// `prior` has one block for each task.
    pub fn begin(origin: Origin, prior: &Solver) -> Result<(Self, Solver), Error> {
        let tasks = prior.model().blocks().iter().map(|block| vec![block.clone()]).collect();
        let mut learning = Self { origin, tasks };
        let solver = learning.learn(prior, &[], false)?;
        Ok((learning, solver))
    }

    pub fn learn(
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
