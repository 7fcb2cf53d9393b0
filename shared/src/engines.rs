//! The studies, for a model or for a bare problem alike.

use gfnet_base::{Error, refuse};
use gfnet_solve::operator::{self, Request};
use gfnet_solve::solver::{
    self, ElementSolver, Entry, Posed, TIME, Wanted, Watched, why_green_cannot_serve,
};
use pollster::block_on;

use crate::conditions::Conditions;
use crate::engine::Engine;
use crate::evolution::{Evolution, Transient};
use crate::field::Field;
use crate::function::Function;
use crate::green::GreenMatrix;
use crate::modes::Modes;
use crate::operator::{Batch, Grid, Operator};
use crate::options::Options;
use crate::solution::Solution;
use crate::threads::Threads;

/// Elements, and the learned `G` if there is a model.
#[derive(Clone, Copy)]
pub(crate) struct Engines<'a> {
    pub elements: &'a ElementSolver,
    pub learned: Option<&'a solver::Solver>,
}

impl Engines<'_> {
    pub fn values(
        self,
        threads: Threads,
        (f, conditions): (&Function, &Conditions),
        points: &[[f64; 2]],
        options: Options,
    ) -> Result<Solution, Error> {
        self.posed_values(threads, &conditions.pose(f, self.elements)?, points, options)
    }

    /// The values for a problem that is already posed.
    pub fn posed_values(
        self,
        threads: Threads,
        posed: &Posed,
        points: &[[f64; 2]],
        options: Options,
    ) -> Result<Solution, Error> {
        let (wanted, goal) = (options.wanted(points), options.goal()?);
        let answer = match self.learned {
            Some(solver) => block_on(solver.solve(&threads, posed, wanted, goal)),
            None => block_on(self.elements.solve(&threads, posed, wanted, goal)),
        }??;
        let u = answer.finite(self.elements.domain(), points, &posed.sources)?;
        Ok(Solution::new(u, answer, threads.into_passes()))
    }

    pub fn field(
        self,
        f: &Function,
        conditions: &Conditions,
        options: Options,
    ) -> Result<Field, Error> {
        let (goal, threads) = (options.goal_of_values()?, Threads::new(options.verbose));
        let posed = conditions.pose(f, self.elements)?;
        let picture = match self.learned {
            Some(solver) => block_on(solver.picture(&threads, &posed, goal)),
            None => goal
                .without_green("there is no model")
                .and_then(|_| block_on(self.elements.picture(&threads, &posed))),
        }??;
        let (space, nodal) = (picture.field.space.clone(), picture.field.whole());
        if !nodal.iter().all(|u| u.is_finite()) {
            refuse!(Data, "u is not finite everywhere; scale f and g down");
        }
        let (engine, diagnostics) =
            (Engine::of(picture.engine), [picture.warnings, posed.warnings].concat());
        Ok(Field {
            domain: self.elements.domain().clone().into(),
            engine,
            space,
            nodal,
            diagnostics,
        })
    }

    pub fn modes(
        self,
        count: usize,
        conditions: &Conditions,
        options: Options,
    ) -> Result<Modes, Error> {
        let (zero, goal) = (Function::from(0.0), options.goal_of_values()?);
        let (statement, threads) = (
            conditions.statement(&zero, self.elements.problem(), &[])?,
            Threads::new(options.verbose),
        );
        let modes = match self.learned {
            Some(solver) => block_on(solver.modes(&threads, &statement, count, goal)),
            None => block_on(self.elements.modes(&threads, &statement, count, goal)),
        }??;
        Ok(Modes::new(self.elements.domain(), modes))
    }

    pub fn evolve(
        self,
        transient: &Transient,
        points: &[[f64; 2]],
        options: Options,
    ) -> Result<Evolution, Error> {
        let (timed, goal) = (transient.timed(self.elements.problem())?, options.goal()?);
        let (times, threads) = (transient.times(), Threads::new(options.verbose));
        let watched = Watched {
            wanted: options.wanted(points),
            anywhere: false,
            times: &times,
            throughout: transient.throughout || transient.frames > 0,
            at_any_time: true,
            is_live: false,
        };
        let evolved = block_on(self.elements.evolve(&threads, &timed, watched, goal))??;
        let frames = times[..transient.frames].to_vec();
        Ok(Evolution::new(
            self.elements.domain(),
            evolved,
            (points.to_vec(), frames),
            threads.into_passes(),
        ))
    }

    pub fn operator(
        self,
        (grid, points): (&Grid, &[[f64; 2]]),
        conditions: &Conditions,
        examples: Batch,
        options: Options,
    ) -> Result<Operator, Error> {
        let (zero, goal, threads) =
            (Function::from(0.0), options.goal_of_values()?, Threads::new(options.verbose));
        if points.is_empty() {
            refuse!(Input, "an operator needs a point at which to give u; give one or more");
        } else if goal.uncorrected {
            refuse!(
                Input,
                "an operator is always corrected; for the network alone, ask for G as a matrix"
            );
        }
        examples.count(grid.0.count())?;
        let posed = conditions.pose(&zero, self.elements)?;
        let request =
            Request { grid: grid.0.clone(), points, posed: &posed, examples: examples.0, goal };
        let own = block_on(operator::Operator::prepare(
            &threads,
            (self.elements, self.learned),
            &request,
        ))??;
        Ok(Operator { own, passes: threads.into_passes() })
    }

    pub fn green_matrix(
        self,
        conditions: &Conditions,
        pairs: [&[[f64; 2]]; 2],
        mut options: Options,
    ) -> Result<GreenMatrix, Error> {
        let entry =
            if std::mem::take(&mut options.gradient) { Entry::Gradient } else { Entry::Value };
        let (zero, goal, threads) =
            (Function::from(0.0), options.goal_of_values()?, Threads::new(options.verbose));
        let statement = conditions.statement(&zero, self.elements.problem(), &[TIME])?;
        let posed = self.elements.pose_green(&statement, self.elements.domain().inner_point())?;
        let obstacle = why_green_cannot_serve(&posed, Wanted::default());
        obstacle.map(|reason| goal.without_green(reason)).transpose()?;
        let matrix = match self.learned.filter(|_| obstacle.is_none()) {
            Some(solver) => block_on(solver.green_matrix(&threads, pairs, entry, goal)),
            None => {
                block_on(self.elements.green_matrix(&threads, (&statement, pairs), entry, goal))
            }
        }??;
        Ok(GreenMatrix::new(matrix, threads.into_passes()))
    }
}
