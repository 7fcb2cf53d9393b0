//! From a model, `f` and `g` to `u`.

use std::fmt;

use gfnet_base::{Error, refuse};
use gfnet_network::Cpu;
use gfnet_solve::executor::Executor;
use gfnet_solve::solver::{self, Finish, Goal, Posed, Wanted, Watched};
use pollster::block_on;

use crate::conditions::Conditions;
use crate::evolution::{Evolution, Transient};
use crate::field::Field;
use crate::function::Function;
use crate::model::Model;
use crate::modes::Modes;
use crate::options::Options;
use crate::solution::{Gradient, Solution, Totals};
use crate::threads::Threads;

/// A model, set up to solve. Keep it: the first solve prepares matrices that do not depend on `f`
/// and `g`, and later ones reuse them. It may be shared between threads.
pub struct Solver {
    model: Model,
    pipeline: solver::Solver,
}

impl Solver {
    /// Meshes the domain and prepares the prior, which every solve then shares.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Domain`](crate::ErrorKind::Domain) if the domain cannot be meshed or mapped,
    /// which training would have refused.
    pub fn new(model: Model) -> Result<Self, Error> {
        Ok(Self { pipeline: solver::Solver::new(model.0.clone())?, model })
    }

    /// The model that it solves with.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// `u` at some points for the formulas `f` and `g`, to the model's tolerance, on the calling
    /// thread.
    ///
    /// # Errors
    ///
    /// As [`Solver::solve_with`].
    pub fn solve(&self, f: &str, g: &str, points: &[[f64; 2]]) -> Result<Solution, Error> {
        self.values(&Cpu, (&f.into(), &Conditions::new(g)), points, Options::default())
    }

    /// `u` at some points, for `f` and `g` in any of the forms of a [`Function`]. On the boundary
    /// it is `g`, and infinite where `g` is not finite.
    ///
    /// Each point costs milliseconds. For thousands, [`Solver::field`] is quicker.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Formula`](crate::ErrorKind::Formula) for text that cannot be read,
    /// [`ErrorKind::Data`](crate::ErrorKind::Data) where `f` or `g` is not finite,
    /// [`ErrorKind::NoSolution`](crate::ErrorKind::NoSolution) if `f` holds `u` and none is found, and
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) for a tolerance that is not above zero.
    pub fn solve_with<'a>(
        &self,
        f: impl Into<Function<'a>>,
        g: impl Into<Function<'a>>,
        points: &[[f64; 2]],
        options: Options,
    ) -> Result<Solution, Error> {
        self.solve_under(f, &Conditions::new(g), points, options)
    }

    /// The same under boundary conditions of any kind. With fluxes alone, and nothing that absorbs,
    /// `u` is the solution whose mean is zero.
    ///
    /// # Errors
    ///
    /// As [`Solver::solve_with`], and [`ErrorKind::Condition`](crate::ErrorKind::Condition) for a
    /// name that the domain lacks, a negative `h`, or fluxes that do not balance the sources.
    pub fn solve_under<'a>(
        &self,
        f: impl Into<Function<'a>>,
        conditions: &Conditions,
        points: &[[f64; 2]],
        options: Options,
    ) -> Result<Solution, Error> {
        self.values(&Threads::UNWATCHED, (&f.into(), conditions), points, options)
    }

    /// `u` on the whole domain. The first field takes seconds, and a later one for smooth data
    /// takes milliseconds.
    ///
    /// # Errors
    ///
    /// As [`Solver::solve_with`], and [`ErrorKind::Domain`](crate::ErrorKind::Domain) for an
    /// outline too intricate to cover.
    pub fn field<'a>(
        &self,
        f: impl Into<Function<'a>>,
        g: impl Into<Function<'a>>,
    ) -> Result<Field, Error> {
        self.field_under(f, &Conditions::new(g))
    }

    /// The same under boundary conditions of any kind.
    ///
    /// # Errors
    ///
    /// As [`Solver::field`] and [`Solver::solve_under`].
    pub fn field_under<'a>(
        &self,
        f: impl Into<Function<'a>>,
        conditions: &Conditions,
    ) -> Result<Field, Error> {
        self.picture(&f.into(), conditions)
    }

    /// The Green's function `G(x, source)` at each point `x`: the solution for a unit point source
    /// and `g = 0`. It is infinite at the source, and zero if either is on the boundary.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Point`](crate::ErrorKind::Point) if the source is outside the domain, and
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) for a tolerance that is not above zero.
    pub fn green(
        &self,
        source: [f64; 2],
        points: &[[f64; 2]],
        options: Options,
    ) -> Result<Solution, Error> {
        self.pipeline.source(source)?;
        let (sources, goal) = ([(source, 1.0)], options.goal()?);
        let answer =
            block_on(self.pipeline.point_sources(&Threads::UNWATCHED, &sources, points, goal))?;
        let u = answer.values.iter().map(|value| value.map(|value| value.u())).collect();
        Ok(Solution::new(u, answer))
    }

    /// The lowest `count` eigenvalues of `-∇·(a∇u) + r u = λ u`, with their modes. Only the kinds of
    /// the conditions count, and their `h`. The tolerance is that of the eigenvalues.
    ///
    /// # Errors
    ///
    /// As [`Solver::solve_under`], and [`ErrorKind::Input`](crate::ErrorKind::Input) unless `count`
    /// is from 1 to 500.
    pub fn modes(
        &self,
        count: usize,
        conditions: &Conditions,
        options: Options,
    ) -> Result<Modes, Error> {
        let (zero, goal) = (Function::from(0.0), options.goal_of_values()?);
        let statement = conditions.statement(&zero, self.model.0.problem(), &[])?;
        let modes = block_on(self.pipeline.modes(&Threads::UNWATCHED, &statement, count, goal))??;
        Ok(Modes::new(&self.model, modes))
    }

    /// Heat or a wave, from its start to the end of its time. The tolerance is met at the `points`,
    /// or over the whole domain if there are none.
    ///
    /// # Errors
    ///
    /// As [`Solver::solve_under`], [`ErrorKind::Input`](crate::ErrorKind::Input) for an end that is
    /// not above zero, and [`ErrorKind::NoSolution`](crate::ErrorKind::NoSolution) if `u` blows up.
    pub fn evolve(
        &self,
        transient: &Transient,
        points: &[[f64; 2]],
        options: Options,
    ) -> Result<Evolution, Error> {
        let (timed, goal) = (transient.timed(self.model.0.problem())?, options.goal_of_values()?);
        let watched = Watched { points, throughout: transient.throughout, ..Watched::default() };
        let evolved = block_on(self.pipeline.evolve(&Threads::UNWATCHED, &timed, watched, goal))??;
        Ok(Evolution::new(&self.model, evolved))
    }

    /// With the solution in the place of any `u` in `f`.
    fn pose<'a, E: Executor>(
        &self,
        executor: &E,
        (f, conditions): (&'a Function, &'a Conditions),
        goal: Goal,
    ) -> Result<Posed<'a>, Error>
    where
        Error: From<E::Stop>,
    {
        let (statement, guess) =
            (conditions.statement(f, self.model.0.problem(), &[])?, f.guess()?);
        self.pipeline.pose(&block_on(self.pipeline.freeze(
            executor,
            &statement,
            guess.as_ref(),
            goal,
        ))??)
    }

    fn values<E: Executor>(
        &self,
        executor: &E,
        (f, conditions): (&Function, &Conditions),
        points: &[[f64; 2]],
        options: Options,
    ) -> Result<Solution, Error>
    where
        Error: From<E::Stop>,
    {
        let (pipeline, goal) = (&self.pipeline, options.goal()?);
        let posed = self.pose(executor, (f, conditions), goal)?;
        let wanted =
            Wanted { points, anywhere: false, gradient: options.gradient, totals: options.totals };
        let settled = block_on(pipeline.settle(executor, &posed, wanted, goal))??;
        let case = pipeline.case(&settled.data)?;
        let mut answer = block_on(pipeline.values(executor, &case, points, goal))?;
        let gradients = options
            .gradient
            .then(|| block_on(pipeline.gradients(executor, (&posed, &case), points, goal)));
        let gradients = gradients.transpose()?;
        answer.warnings.extend(settled.warnings);
        answer.warnings.extend(gradients.iter().flat_map(|own| own.warnings.clone()));
        Ok(Solution {
            gradient: gradients.as_ref().map(Gradient::new),
            totals: settled.totals.as_ref().map(Totals::new),
            ..Solution::new(pipeline.finite(&answer, points)?, answer)
        })
    }

    fn picture(&self, f: &Function, conditions: &Conditions) -> Result<Field, Error> {
        let posed = self.pose(&Threads::UNWATCHED, (f, conditions), Goal::default())?;
        let wanted = Wanted { anywhere: true, ..Wanted::default() };
        let settled = block_on(self.pipeline.settle(
            &Threads::UNWATCHED,
            &posed,
            wanted,
            Default::default(),
        ))??;
        let case = self.pipeline.case(&settled.data)?;
        let picture = block_on(self.pipeline.picture(&Threads::UNWATCHED, &case, Finish::Usual))??;
        let (space, nodal) = (picture.field.space.clone(), picture.field.whole());
        if !nodal.iter().all(|u| u.is_finite()) {
            refuse!(Data, "u is not finite everywhere; scale f and g down");
        }
        let diagnostics = self
            .pipeline
            .standing_warnings(&case)
            .chain(settled.warnings)
            .chain(picture.warning)
            .collect();
        Ok(Field { model: self.model.clone(), space, nodal, diagnostics })
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Solver")
            .field("problem", &self.model.0.problem().name())
            .finish_non_exhaustive()
    }
}
