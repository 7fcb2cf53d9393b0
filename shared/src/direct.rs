//! One answer straight from a problem, with no model.

use gfnet_base::Error;
use gfnet_learn::gated::TOLERANCE;
use gfnet_solve::solver::{ElementSolver, Engine, Wanted, why_green_cannot_serve};
use pollster::block_on;

use crate::conditions::Conditions;
use crate::function::Function;
use crate::options::Options;
use crate::problem::Problem;
use crate::solution::Solution;
use crate::solver::Solver;
use crate::steady::pose;
use crate::threads::Threads;
use crate::training::Training;

impl Problem {
    /// `u` at some points, to 1e-4 unless the options say otherwise. Finite elements answer, which
    /// is quicker than training for one solve. If the options ask for the learned `G` or the network
    /// alone, it trains a model at default settings first.
    ///
    /// ```
    /// use gfnet_shared::{Conditions, Domain, Engine, Options, Outline, Problem};
    ///
    /// let disc = Problem::new(Domain::new(Outline::circle([0.0, 0.0], 1.0), [])?, "1", "0")?;
    /// let solution = disc.solve(1.0, &Conditions::new(0.0), &[[0.0, 0.0]], Options::default())?;
    /// assert_eq!(solution.engine, Engine::Elements);
    /// assert!(solution.u[0].is_some_and(|u| (u - 0.25).abs() < 1e-5));
    /// # Ok::<(), gfnet_shared::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Solver::solve_under`].
    pub fn solve<'a>(
        &self,
        f: impl Into<Function<'a>>,
        conditions: &Conditions,
        points: &[[f64; 2]],
        options: Options,
    ) -> Result<Solution, Error> {
        let (f, goal, threads) = (f.into(), options.goal()?, Threads::new(options.verbose));
        let (elements, wanted) =
            (ElementSolver::new(self.0.clone(), TOLERANCE), options.wanted(points));
        let posed = pose((&elements, &threads), (&f, conditions), goal)?;
        why_green_cannot_serve(&posed, wanted)
            .map(|reason| goal.without_green(reason))
            .transpose()?;
        let has_green_values = why_green_cannot_serve(&posed, Wanted::default()).is_none();
        if has_green_values && goal.engine.map_or(goal.uncorrected, |own| own == Engine::Green) {
            return Solver::new(Training::new(self.clone()).run()?)?
                .solve_under(f, conditions, points, options);
        }
        let answer = block_on(elements.solve(&threads, &posed, wanted, goal))??;
        Ok(Solution::new(
            answer.finite(self.0.domain(), points, &[])?,
            answer,
            threads.into_passes(),
        ))
    }
}
