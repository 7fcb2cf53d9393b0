//! Answers straight from a problem, with no model.

use gfnet_base::Error;
use gfnet_learn::gated::TOLERANCE;
use gfnet_solve::solver::{ElementSolver, Engine, Wanted, why_green_cannot_serve};

use crate::conditions::Conditions;
use crate::engines::Engines;
use crate::evolution::{Evolution, Transient};
use crate::field::Field;
use crate::function::Function;
use crate::green::GreenMatrix;
use crate::modes::Modes;
use crate::operator::{Batch, Grid, Operator};
use crate::options::Options;
use crate::problem::Problem;
use crate::solution::Solution;
use crate::solver::Solver;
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
        let posed = conditions.pose(&f, &elements)?;
        why_green_cannot_serve(&posed, wanted)
            .map(|reason| goal.without_green(reason))
            .transpose()?;
        self.0
            .obstacle()
            .map(|obstacle| {
                goal.without_green(&format!(
                    "it is learned only for the paper's operator, and {obstacle}"
                ))
            })
            .transpose()?;
        let has_green_values = self.0.obstacle().is_none()
            && why_green_cannot_serve(&posed, Wanted::default()).is_none();
        if has_green_values && goal.engine.map_or(goal.uncorrected, |own| own == Engine::Green) {
            return Solver::new(Training::new(self.clone()).run()?)?
                .solve_under(f, conditions, points, options);
        }
        Engines { elements: &elements, learned: None }
            .posed_values(threads, &posed, points, options)
    }

    /// As [`Solver::field_with`], by elements alone.
    ///
    /// # Errors
    ///
    /// As there, and [`ErrorKind::Input`](crate::ErrorKind::Input) if the learned `G` is asked for.
    pub fn field<'a>(
        &self,
        f: impl Into<Function<'a>>,
        conditions: &Conditions,
        options: Options,
    ) -> Result<Field, Error> {
        self.by_elements(|engines| engines.field(&f.into(), conditions, options))
    }

    /// As [`Solver::modes`], by elements alone.
    ///
    /// # Errors
    ///
    /// As there, and [`ErrorKind::Input`](crate::ErrorKind::Input) if the learned `G` is asked for.
    pub fn modes(
        &self,
        count: usize,
        conditions: &Conditions,
        options: Options,
    ) -> Result<Modes, Error> {
        self.by_elements(|engines| engines.modes(count, conditions, options))
    }

    /// As [`Solver::evolve`], by elements alone.
    ///
    /// # Errors
    ///
    /// As there, and [`ErrorKind::Input`](crate::ErrorKind::Input) if the learned `G` is asked for.
    pub fn evolve(
        &self,
        transient: &Transient,
        points: &[[f64; 2]],
        options: Options,
    ) -> Result<Evolution, Error> {
        self.by_elements(|engines| engines.evolve(transient, points, options))
    }

    /// As [`Solver::operator`], by elements alone.
    ///
    /// # Errors
    ///
    /// As there, and [`ErrorKind::Input`](crate::ErrorKind::Input) if the learned `G` is asked for.
    pub fn operator(
        &self,
        grid: &Grid,
        points: &[[f64; 2]],
        conditions: &Conditions,
        examples: Batch,
        options: Options,
    ) -> Result<Operator, Error> {
        self.by_elements(|engines| engines.operator((grid, points), conditions, examples, options))
    }

    /// As [`Solver::green_matrix`], by elements alone.
    ///
    /// # Errors
    ///
    /// As there, and [`ErrorKind::Input`](crate::ErrorKind::Input) if the learned `G` is asked for.
    pub fn green_matrix(
        &self,
        points: &[[f64; 2]],
        sources: &[[f64; 2]],
        options: Options,
    ) -> Result<GreenMatrix, Error> {
        self.green_under(&Conditions::new(0.0), points, sources, options)
    }

    /// As [`Solver::green_gradients`], by elements alone.
    ///
    /// # Errors
    ///
    /// As there, and [`ErrorKind::Input`](crate::ErrorKind::Input) if the learned `G` is asked for.
    pub fn green_gradients(
        &self,
        points: &[[f64; 2]],
        sources: &[[f64; 2]],
        options: Options,
    ) -> Result<GreenMatrix, Error> {
        self.green_under(&Conditions::new(0.0), points, sources, options.gradient())
    }

    /// As [`Solver::green_under`], by elements alone.
    ///
    /// # Errors
    ///
    /// As there, and [`ErrorKind::Input`](crate::ErrorKind::Input) if the learned `G` is asked for.
    pub fn green_under(
        &self,
        conditions: &Conditions,
        points: &[[f64; 2]],
        sources: &[[f64; 2]],
        options: Options,
    ) -> Result<GreenMatrix, Error> {
        self.by_elements(|engines| engines.green_matrix(conditions, [points, sources], options))
    }

    fn by_elements<T>(&self, work: impl FnOnce(Engines) -> T) -> T {
        work(Engines { elements: &ElementSolver::new(self.0.clone(), TOLERANCE), learned: None })
    }
}
