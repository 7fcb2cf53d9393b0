//! Heat and waves.

use std::fmt;
use std::sync::Arc;

use gfnet_base::{Error, refuse};
use gfnet_geometry::Domain;
use gfnet_problem::Problem;
use gfnet_solve::solver::{Evolved, TIME, Timed, source_in_time};

use crate::conditions::Conditions;
use crate::engine::{Engine, Pass};
use crate::field::Field;
use crate::function::Function;
use crate::solution::Solution;

/// Without frames, the steps follow `u` from this fraction of the time on.
const EARLIEST: usize = 32;

/// A problem in time, from `t = 0`. The text of its data may hold `t`; a closure stays as it is.
///
/// ```
/// use gfnet_shared::{Conditions, Transient};
///
/// let seasons = Conditions::new(0.0).and("all: insulated").and("top: u = sin(t)");
/// let soil = Transient::heat(0.0, 20.0).under(seasons).throughout();
/// let drum = Transient::wave(0.0, "exp(-20 r^2)", 5.0);
/// let growth = Transient::heat("0.1 (r < 0.2)", 1.0).source("20 u (1 - u)");
/// let kernel = Transient::heat(0.0, 0.1).impulse([0.0, 0.0], 1.0).frames(11);
/// let ripples = Transient::wave(0.0, 0.0, 3.0).point_source([0.0, 0.0], "sin(9t)").damping(0.5);
/// ```
#[derive(Debug)]
pub struct Transient<'a> {
    initial: Function<'a>,
    velocity: Option<Function<'a>>,
    end: f64,
    f: Function<'a>,
    conditions: Conditions<'a>,
    damping: Function<'a>,
    sources: Vec<([f64; 2], Function<'a>)>,
    impulses: Vec<([f64; 2], f64)>,
    exact: Option<Function<'a>>,
    pub(crate) throughout: bool,
    pub(crate) frames: usize,
}

impl<'a> Transient<'a> {
    /// `c u_t - ∇·(a∇u) + b·∇u + r u = f`, from the `initial` u to the time `end`, with `f = 0` and `g = 0`.
    pub fn heat(initial: impl Into<Function<'a>>, end: f64) -> Self {
        let (initial, f, damping, conditions) =
            (initial.into(), 0.0.into(), 0.0.into(), Conditions::new(0.0));
        let (velocity, sources, impulses, exact, throughout, frames) = Default::default();
        Self {
            initial,
            velocity,
            end,
            f,
            conditions,
            damping,
            sources,
            impulses,
            exact,
            throughout,
            frames,
        }
    }

    /// The same with `u_tt`, and the first `u_t`.
    pub fn wave(
        initial: impl Into<Function<'a>>,
        velocity: impl Into<Function<'a>>,
        end: f64,
    ) -> Self {
        Self { velocity: Some(velocity.into()), ..Self::heat(initial, end) }
    }

    /// Sets `f`. Its text may hold `u`.
    #[must_use]
    pub fn source(self, f: impl Into<Function<'a>>) -> Self {
        Self { f: f.into(), ..self }
    }

    /// Sets the boundary conditions. Their `h` may hold `t` too.
    #[must_use]
    pub fn under(self, conditions: Conditions<'a>) -> Self {
        Self { conditions, ..self }
    }

    /// Adds `d u_t` to a wave's equation.
    #[must_use]
    pub fn damping(self, d: impl Into<Function<'a>>) -> Self {
        Self { damping: d.into(), ..self }
    }

    /// Adds a point source, whose `strength` is a number or a formula in `t`.
    #[must_use]
    pub fn point_source(mut self, at: [f64; 2], strength: impl Into<Function<'a>>) -> Self {
        self.sources.push((at, strength.into()));
        self
    }

    /// Releases an `amount` of heat at one point at `t = 0`. For an amount of one, `u` is the heat kernel. A
    /// wave takes a short pulse as the strength of a [point source](Self::point_source) instead.
    #[must_use]
    pub fn impulse(mut self, at: [f64; 2], amount: f64) -> Self {
        self.impulses.push((at, amount));
        self
    }

    /// Derives `f`, `g` and the start from an exact solution, which is text in x, y and t. They take the
    /// place of any that were given.
    #[must_use]
    pub fn solved_by(self, exact: impl Into<Function<'a>>) -> Self {
        Self { exact: Some(exact.into()), ..self }
    }

    /// Asks for [`Evolution::frames`] at so many even times from 0 to the end, each to the tolerance.
    #[must_use]
    pub fn frames(self, count: usize) -> Self {
        Self { frames: count, ..self }
    }

    /// Asks for the tolerance at earlier times too, and not in the end alone.
    #[must_use]
    pub fn throughout(self) -> Self {
        Self { throughout: true, ..self }
    }

    pub(crate) fn timed(&self, problem: &Problem) -> Result<Timed<'_>, Error> {
        let scope = &self.conditions.scope;
        let velocity = self.velocity.as_ref().map(|own| own.read("the velocity", scope, &[TIME]));
        let start = (self.initial.read("the initial u", scope, &[TIME])?, velocity.transpose()?);
        let mut timed =
            Timed::new(self.conditions.statement(&self.f, problem, &[TIME])?, start, self.end);
        (timed.damping, timed.impulses) =
            (self.damping.read("d", scope, &[])?, self.impulses.clone());
        for (at, strength) in &self.sources {
            let Some(strength) =
                strength.read("a point source", scope, &[TIME])?.formula().cloned()
            else {
                refuse!(
                    Input,
                    "the strength of a point source is a closure; give a number, or a formula in t"
                );
            };
            timed.sources.push((*at, strength));
        }
        if let Some(exact) = &self.exact {
            let exact = exact.read("the exact u", scope, &[TIME])?;
            let (Some(u), Some(d)) = (exact.formula(), timed.damping.formula()) else {
                refuse!(
                    Input,
                    "a closure cannot be differentiated; give the exact u and the damping as formulas"
                );
            };
            timed.statement.data.f =
                source_in_time(problem, u, timed.velocity.is_some().then_some(d)).into();
            timed.velocity = timed.velocity.map(|_| u.derivative_by(TIME).into());
            (timed.initial, timed.statement.data.g) = (exact.clone(), exact);
        }
        Ok(timed)
    }

    /// The times that the steps are chosen for, which are those of the frames if it has any.
    pub(crate) fn times(&self) -> Vec<f64> {
        let last = if self.frames > 0 { self.frames - 1 } else { EARLIEST };
        (0..=last)
            .map(|k| if k == last { self.end } else { self.end * k as f64 / last as f64 })
            .collect()
    }
}

/// `u` at any place and time of a [`Transient`]. Each time costs about a millisecond.
pub struct Evolution {
    domain: Arc<Domain>,
    evolved: Evolved,
    /// Those that it was solved for.
    points: Vec<[f64; 2]>,
    times: Vec<f64>,
    passes: Vec<Pass>,
}

impl Evolution {
    pub(crate) fn new(
        domain: &Domain,
        evolved: Evolved,
        (points, times): (Vec<[f64; 2]>, Vec<f64>),
        passes: Vec<Pass>,
    ) -> Self {
        Self { domain: domain.clone().into(), evolved, points, times, passes }
    }

    /// `u` in the end, at the points that it was solved for, with its error and its warnings.
    pub fn solution(&self) -> Solution {
        let answer = self.evolved.answer.clone();
        Solution::new(
            answer.values.iter().map(|value| value.map(|own| own.u())).collect(),
            answer,
            self.passes.clone(),
        )
    }

    /// The same at each time that [`Transient::frames`] asked for, with that time.
    pub fn frames(&self) -> Vec<(f64, Solution)> {
        let frame = |(k, u): (usize, Vec<Option<f64>>)| {
            let mut answer = self.evolved.answer.clone();
            let details = self.evolved.frames.get(k).cloned();
            (answer.gradients, answer.totals) =
                details.map_or((None, None), |d| (d.gradients, d.totals));
            (self.times[k], Solution::new(u, answer, Vec::new()))
        };
        self.evolved
            .evolution
            .series(&self.points, &self.times)
            .into_iter()
            .enumerate()
            .map(frame)
            .collect()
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
        self.check(time).map(|()| self.evolved.evolution.series(points, &[time]).remove(0))
    }

    /// `u` on the whole domain, to the [`Evolution::field_error`].
    ///
    /// # Errors
    ///
    /// As [`Evolution::values`].
    pub fn field(&self, time: f64) -> Result<Field, Error> {
        self.check(time)?;
        let Evolved { evolution, answer, .. } = &self.evolved;
        let (domain, space, diagnostics) =
            (self.domain.clone(), evolution.space().clone(), answer.warnings.clone());
        Ok(Field { domain, engine: self.engine(), space, nodal: evolution.at(time), diagnostics })
    }

    /// That of a wave, `½ ∫ c u_t² + a |∇u|² + r u²` and `½ ∮ h u²`. `None` for heat, and for a time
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
