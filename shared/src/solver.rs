//! From a model, `f` and `g` to `u`.

use std::fmt;

use gfnet_base::{Error, refuse};
use gfnet_formula::Formula;
use gfnet_solve::solver::{self, Data, Statement, Wanted, Watched};
use pollster::block_on;

use crate::conditions::Conditions;
use crate::engine::Engine;
use crate::evolution::{Evolution, Transient};
use crate::field::Field;
use crate::function::Function;
use crate::model::Model;
use crate::modes::Modes;
use crate::options::Options;
use crate::solution::Solution;
use crate::steady::pose;
use crate::threads::Threads;

/// A model, set up to solve. Keep it: the first solve at some points prepares their rows, which do
/// not depend on `f` and `g`, and a later one at the same points is one product. It may be shared between threads.
pub struct Solver {
    model: Model,
    pipeline: solver::Solver,
}

impl Solver {
    /// Prepares the prior, which every solve then shares.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Domain`](crate::ErrorKind::Domain) if the domain cannot be mapped,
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
        self.values(
            Threads::calling_thread(),
            (&f.into(), &Conditions::new(g)),
            points,
            Options::default(),
        )
    }

    /// `u` at some points, for `f` and `g` in any of the forms of a [`Function`]. On the boundary
    /// it is `g`, and infinite where `g` is not finite.
    ///
    /// Each new point costs the learned `G` a fraction of a millisecond. For many thousands, [`Solver::field`] is quicker.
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
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if [`Engine::Green`] is asked for and cannot serve.
    pub fn solve_under<'a>(
        &self,
        f: impl Into<Function<'a>>,
        conditions: &Conditions,
        points: &[[f64; 2]],
        options: Options,
    ) -> Result<Solution, Error> {
        self.values(Threads::new(options.verbose), (&f.into(), conditions), points, options)
    }

    /// `u` on the whole domain. Finite elements give it, in some milliseconds.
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
        self.field_with(f, conditions, Options::default())
    }

    /// The same by the engine that the options name. The learned `G` takes seconds to build its kernel
    /// for the first field, and leaves to elements one that it cannot draw to 1e-3. The tolerance counts
    /// only for an `f` that holds `u`.
    ///
    /// # Errors
    ///
    /// As [`Solver::field_under`], and [`ErrorKind::Input`](crate::ErrorKind::Input) if the options ask
    /// for totals or gradients.
    pub fn field_with<'a>(
        &self,
        f: impl Into<Function<'a>>,
        conditions: &Conditions,
        options: Options,
    ) -> Result<Field, Error> {
        let (f, goal, threads) =
            (f.into(), options.goal_of_values()?, Threads::new(options.verbose));
        let posed = pose((self.pipeline.elements(), &threads), (&f, conditions), goal)?;
        let picture = block_on(self.pipeline.picture(&threads, &posed, goal))??;
        let (space, nodal) = (picture.field.space.clone(), picture.field.whole());
        if !nodal.iter().all(|u| u.is_finite()) {
            refuse!(Data, "u is not finite everywhere; scale f and g down");
        }
        let (engine, diagnostics) =
            (Engine::of(picture.engine), [picture.warnings, posed.warnings].concat());
        Ok(Field { model: self.model.clone(), engine, space, nodal, diagnostics })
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
        let (zero, threads) = (Formula::constant(0.0), Threads::new(options.verbose));
        let statement =
            Statement { sources: vec![(source, 1.0)], ..Data::new(zero.clone(), zero).into() };
        let (posed, wanted) =
            (self.pipeline.elements().pose(&statement)?, Wanted { points, ..Wanted::default() });
        let answer = block_on(self.pipeline.solve(&threads, &posed, wanted, options.goal()?))??;
        let u = answer.values.iter().map(|value| value.map(|value| value.u())).collect();
        Ok(Solution::new(u, answer, threads.into_passes()))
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
        let modes = block_on(self.pipeline.modes(
            &Threads::new(options.verbose),
            &statement,
            count,
            goal,
        ))??;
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
        let evolved = block_on(self.pipeline.elements().evolve(
            &Threads::new(options.verbose),
            &timed,
            watched,
            goal,
        ))??;
        Ok(Evolution::new(&self.model, evolved))
    }

    fn values(
        &self,
        threads: Threads,
        data: (&Function, &Conditions),
        points: &[[f64; 2]],
        options: Options,
    ) -> Result<Solution, Error> {
        let (pipeline, goal) = (&self.pipeline, options.goal()?);
        let posed = pose((pipeline.elements(), &threads), data, goal)?;
        let answer = block_on(pipeline.solve(&threads, &posed, options.wanted(points), goal))??;
        Ok(Solution::new(
            answer.finite(pipeline.problem().domain(), points, &[])?,
            answer,
            threads.into_passes(),
        ))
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
