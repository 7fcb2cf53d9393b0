//! From a model, `f` and `g` to `u`.

use std::fmt;

use gfnet_base::Error;
use gfnet_solve::solver::{self, Statement, Wanted};
use pollster::block_on;

use crate::check::Check;
use crate::conditions::Conditions;
use crate::engines::Engines;
use crate::evolution::{Evolution, Transient};
use crate::field::Field;
use crate::function::Function;
use crate::green::GreenMatrix;
use crate::model::Model;
use crate::modes::Modes;
use crate::operator::{Batch, Grid, Operator};
use crate::options::Options;
use crate::solution::Solution;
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
        self.engines().values(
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
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if [`Engine::Green`](crate::Engine::Green) is asked for and cannot serve.
    pub fn solve_under<'a>(
        &self,
        f: impl Into<Function<'a>>,
        conditions: &Conditions,
        points: &[[f64; 2]],
        options: Options,
    ) -> Result<Solution, Error> {
        self.engines().values(
            Threads::new(options.verbose),
            (&f.into(), conditions),
            points,
            options,
        )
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
    /// for the first field, and leaves to elements one that it cannot draw to 1e-3. A tolerance has no
    /// effect.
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
        self.engines().field(&f.into(), conditions, options)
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
        let threads = Threads::new(options.verbose);
        let statement = Statement::of_sources(vec![(source, 1.0)]);
        let (posed, wanted) =
            (self.pipeline.elements().pose(&statement)?, Wanted { points, ..Wanted::default() });
        let answer = block_on(self.pipeline.solve(&threads, &posed, wanted, options.goal()?))??;
        let u = answer.values.iter().map(|value| value.map(|value| value.u())).collect();
        Ok(Solution::new(u, answer, threads.into_passes()))
    }

    /// Sets the network's `G(·, source)`, with no correction, against the true one.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Point`](crate::ErrorKind::Point) unless the source is inside the domain.
    pub fn check(&self, source: [f64; 2]) -> Result<Check, Error> {
        let truth = block_on(self.pipeline.truth(&Threads::new(false), source))??;
        Ok(Check::new(self.pipeline.faults(&truth)))
    }

    /// The lowest `count` eigenvalues, each as the true one and that of the network's own kernel.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) unless `count` is from 1 to 500, and
    /// [`ErrorKind::Domain`](crate::ErrorKind::Domain) for an outline too intricate for a kernel.
    pub fn kernel_eigenvalues(&self, count: usize) -> Result<Vec<[f64; 2]>, Error> {
        let found = block_on(self.pipeline.eigenvalues(&Threads::new(false), count))??;
        Ok(found.iter().map(|own| [own.truth, own.network]).collect())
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
        self.engines().modes(count, conditions, options)
    }

    /// Heat or a wave, from its start to the end of its time. The tolerance is met at the `points`,
    /// or over the whole domain if there are none. The options may ask for gradients and totals, which
    /// [`Transient::frames`] gives at earlier times too.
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
        self.engines().evolve(transient, points, options)
    }

    /// The solution operator from fields on a `grid` to `u` at some `points`. The learned `G` gives the rows
    /// of up to 64 points, and elements serve more, or flux conditions.
    ///
    /// Its tolerance is 1e-4 unless the options name one. It is prepared for fields like the `examples`. With
    /// none, that is white noise for up to 64 points, and for more, noise with 250 samples in the domain.
    /// [`Operator::apply`] warns of a batch that misses the tolerance.
    ///
    /// # Errors
    ///
    /// As [`Solver::solve_under`], and [`ErrorKind::Data`](crate::ErrorKind::Data) if the grid does not cover
    /// the domain.
    pub fn operator(
        &self,
        grid: &Grid,
        points: &[[f64; 2]],
        conditions: &Conditions,
        examples: Batch,
        options: Options,
    ) -> Result<Operator, Error> {
        self.engines().operator((grid, points), conditions, examples, options)
    }

    /// `G(x, ξ)` for each of the `points` and each of the `sources`. One mesh corrects them all, so this is
    /// far quicker than [`Solver::green`] for each.
    ///
    /// # Errors
    ///
    /// As [`Solver::green`].
    pub fn green_matrix(
        &self,
        points: &[[f64; 2]],
        sources: &[[f64; 2]],
        options: Options,
    ) -> Result<GreenMatrix, Error> {
        self.green_under(&Conditions::new(0.0), points, sources, options)
    }

    /// The same for the gradient in `x`. Since `G` is symmetric, swapping the two gives that in `ξ`.
    ///
    /// # Errors
    ///
    /// As [`Solver::green`].
    pub fn green_gradients(
        &self,
        points: &[[f64; 2]],
        sources: &[[f64; 2]],
        options: Options,
    ) -> Result<GreenMatrix, Error> {
        self.green_under(&Conditions::new(0.0), points, sources, options.gradient())
    }

    /// [`Solver::green_matrix`] under any conditions, or its gradients if the options ask for those. Only the
    /// kinds of the conditions count, and their `h`. Unless `u` is given all round, elements answer. With
    /// fluxes alone, and nothing that absorbs, it is Neumann's function, whose mean is zero.
    ///
    /// # Errors
    ///
    /// As [`Solver::green`], and [`ErrorKind::Input`](crate::ErrorKind::Input) for a nonlinear problem.
    pub fn green_under(
        &self,
        conditions: &Conditions,
        points: &[[f64; 2]],
        sources: &[[f64; 2]],
        options: Options,
    ) -> Result<GreenMatrix, Error> {
        self.engines().green_matrix(conditions, [points, sources], options)
    }

    fn engines(&self) -> Engines<'_> {
        Engines { elements: self.pipeline.elements(), learned: Some(&self.pipeline) }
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
