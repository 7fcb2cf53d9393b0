//! Heat and waves.

use std::fmt;

use gfnet_base::{Error, refuse};
use gfnet_problem::Problem;
use gfnet_solve::solver::{Evolved, TIME, Timed};

use crate::conditions::Conditions;
use crate::engine::Engine;
use crate::field::Field;
use crate::function::Function;
use crate::model::Model;
use crate::solution::Solution;

/// A problem in time, from `t = 0`. The text of its data may hold `t`; a closure stays as it is.
///
/// ```
/// use gfnet_shared::{Conditions, Transient};
///
/// let seasons = Conditions::new(0.0).and("all: insulated").and("top: u = sin(t)");
/// let soil = Transient::heat(0.0, 20.0).under(seasons).throughout();
/// let drum = Transient::wave(0.0, "exp(-20 r^2)", 5.0);
/// let growth = Transient::heat("0.1 (r < 0.2)", 1.0).source("20 u (1 - u)");
/// ```
#[derive(Debug)]
pub struct Transient<'a> {
    initial: Function<'a>,
    velocity: Option<Function<'a>>,
    end: f64,
    f: Function<'a>,
    conditions: Conditions<'a>,
    pub(crate) throughout: bool,
}

impl<'a> Transient<'a> {
    /// `u_t - ∇·(a∇u) + r u = f`, from the `initial` u to the time `end`, with `f = 0` and `g = 0`.
    pub fn heat(initial: impl Into<Function<'a>>, end: f64) -> Self {
        let (f, conditions) = (0.0.into(), Conditions::new(0.0));
        Self { initial: initial.into(), velocity: None, end, f, conditions, throughout: false }
    }

    /// The same with `u_tt`, and the first `u_t`.
    pub fn wave(
        initial: impl Into<Function<'a>>,
        velocity: impl Into<Function<'a>>,
        end: f64,
    ) -> Self {
        Self { velocity: Some(velocity.into()), ..Self::heat(initial, end) }
    }

    /// Sets `f`. For heat its text may hold `u`.
    #[must_use]
    pub fn source(self, f: impl Into<Function<'a>>) -> Self {
        Self { f: f.into(), ..self }
    }

    /// Sets the boundary conditions. For heat, `h` may hold `t` too.
    #[must_use]
    pub fn under(self, conditions: Conditions<'a>) -> Self {
        Self { conditions, ..self }
    }

    /// Asks for the tolerance at earlier times too, and not in the end alone.
    #[must_use]
    pub fn throughout(self) -> Self {
        Self { throughout: true, ..self }
    }

    pub(crate) fn timed(&self, problem: &Problem) -> Result<Timed<'_>, Error> {
        let velocity = self.velocity.as_ref().map(|own| own.read("the velocity", &[TIME]));
        Ok(Timed {
            statement: self.conditions.statement(&self.f, problem, &[TIME])?,
            initial: self.initial.read("the initial u", &[TIME])?,
            velocity: velocity.transpose()?,
            end: self.end,
        })
    }
}

/// `u` at any place and time of a [`Transient`]. Each time costs about a millisecond.
pub struct Evolution {
    model: Model,
    evolved: Evolved,
}

impl Evolution {
    pub(crate) fn new(model: &Model, evolved: Evolved) -> Self {
        Self { model: model.clone(), evolved }
    }

    /// `u` in the end, at the points that it was solved for, with its error and its warnings.
    pub fn solution(&self) -> Solution {
        let answer = self.evolved.answer.clone();
        Solution::new(
            answer.values.iter().map(|value| value.map(|own| own.u())).collect(),
            answer,
            Vec::new(),
        )
    }

    /// The estimated relative l2 error over the whole domain: at all times if it was solved
    /// [`throughout`](Transient::throughout), and else towards the end.
    pub fn field_error(&self) -> f64 {
        self.evolved.field_error
    }

    /// What gave it, which is always finite elements.
    pub fn engine(&self) -> Engine {
        Engine::of(self.evolved.answer.engine)
    }

    fn check(&self, time: f64) -> Result<(), Error> {
        let end = self.evolved.evolution.end();
        if !(0.0..=end).contains(&time) {
            refuse!(
                Input,
                "u is known from t = 0 to {end}, and not at {time}; solve for a later end"
            );
        }
        Ok(())
    }

    /// `u` at some points, or `None` outside the domain.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) for a time that it does not span.
    pub fn values(&self, points: &[[f64; 2]], time: f64) -> Result<Vec<Option<f64>>, Error> {
        self.check(time).map(|()| self.evolved.series(points, &[time]).remove(0))
    }

    /// `u` on the whole domain, to the [`Evolution::field_error`].
    ///
    /// # Errors
    ///
    /// As [`Evolution::values`].
    pub fn field(&self, time: f64) -> Result<Field, Error> {
        self.check(time)?;
        let Evolved { evolution, answer, .. } = &self.evolved;
        let (model, space, diagnostics) =
            (self.model.clone(), evolution.space().clone(), answer.warnings.clone());
        Ok(Field { model, engine: self.engine(), space, nodal: evolution.at(time), diagnostics })
    }

    /// That of a wave, `½ ∫ u_t² + a |∇u|² + r u²` and `½ ∮ h u²`. `None` for heat, and for a time
    /// that it does not span.
    pub fn energy(&self, time: f64) -> Option<f64> {
        self.check(time).ok().and_then(|()| self.evolved.evolution.energy(time))
    }
}

impl fmt::Debug for Evolution {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Evolution")
            .field("end", &self.evolved.evolution.end())
            .finish_non_exhaustive()
    }
}
