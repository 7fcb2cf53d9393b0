//! From a model, `f` and `g` to `u`.

use std::fmt;

use gfnet_base::{Error, refuse};
use gfnet_network::Cpu;
use gfnet_solve::executor::Executor;
use gfnet_solve::solver::{self, Data, Finish, Goal};
use pollster::block_on;

use crate::field::Field;
use crate::function::Function;
use crate::model::Model;
use crate::options::Options;
use crate::solution::Solution;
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
        self.values(&Cpu, [f.into(), g.into()], points, Goal::default())
    }

    /// `u` at some points, for `f` and `g` in any of the forms of a [`Function`]. On the boundary
    /// it is `g`, and infinite where `g` is not finite.
    ///
    /// Each point costs milliseconds. For thousands, [`Solver::field`] is quicker.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Formula`](crate::ErrorKind::Formula) for text that cannot be read,
    /// [`ErrorKind::Data`](crate::ErrorKind::Data) where `f` or `g` is not finite, and
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) for a tolerance that is not above zero.
    pub fn solve_with<'a>(
        &self,
        f: impl Into<Function<'a>>,
        g: impl Into<Function<'a>>,
        points: &[[f64; 2]],
        options: Options,
    ) -> Result<Solution, Error> {
        self.values(&Threads::UNWATCHED, [f.into(), g.into()], points, options.goal()?)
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
        self.picture([f.into(), g.into()])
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

    fn values<E: Executor>(
        &self,
        executor: &E,
        [f, g]: [Function; 2],
        points: &[[f64; 2]],
        goal: Goal,
    ) -> Result<Solution, Error>
    where
        Error: From<E::Stop>,
    {
        let case = self.pipeline.case(&Data { f: f.read("f")?, g: g.read("g")? })?;
        let answer = block_on(self.pipeline.values(executor, &case, points, goal))?;
        Ok(Solution::new(self.pipeline.finite(&answer, points)?, answer))
    }

    fn picture(&self, [f, g]: [Function; 2]) -> Result<Field, Error> {
        let case = self.pipeline.case(&Data { f: f.read("f")?, g: g.read("g")? })?;
        let picture = block_on(self.pipeline.picture(&Threads::UNWATCHED, &case, Finish::Usual))??;
        let (space, nodal) = (picture.field.space.clone(), picture.field.whole());
        if !nodal.iter().all(|u| u.is_finite()) {
            refuse!(Data, "u is not finite everywhere; scale f and g down");
        }
        let diagnostics = self.pipeline.standing_warnings(&case).chain(picture.warning).collect();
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
