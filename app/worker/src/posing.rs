//! A steady job as the solver takes it.

use gfnet_scene::engine::Engine;
use gfnet_solve::solver::{
    self, ElementSolver, Function, Goal, Posed, Statement, Wanted, why_green_cannot_serve,
};

use crate::channel::Stop;

/// Elements aim no lower than this, although a built-in model's own tolerance is finer.
const FLOOR: f64 = 1e-5;

/// A statement, and where its conditions hold.
#[derive(Clone)]
pub struct Posing {
    pub statement: Statement<'static>,
    pub posed: Posed<'static>,
}

impl Posing {
    pub fn new(
        solver: &ElementSolver,
        statement: Statement<'static>,
        guess: Option<Function<'static>>,
    ) -> Result<Self, Stop> {
        let posed = Posed { guess, ..solver.pose(&statement)? };
        Ok(Self { statement, posed })
    }

    pub fn is_same(&self, other: &Self) -> bool {
        (&self.statement, &self.posed.guess, self.posed.has_a_sink)
            == (&other.statement, &other.posed.guess, other.posed.has_a_sink)
    }

    /// The same with no point sources.
    pub fn bare(&self) -> Self {
        let mut bare = self.clone();
        bare.statement.sources.clear();
        bare.posed.sources.clear();
        bare
    }

    pub fn suits_green(&self) -> bool {
        why_green_cannot_serve(&self.posed, Wanted::default()).is_none()
    }

    /// That of the probe, if the user wishes for this `engine`.
    pub fn goal(&self, engine: Engine) -> Goal {
        let by = |engine| Goal { engine: Some(engine), ..Goal::default() };
        match engine {
            Engine::Auto if self.suits_green() => Goal::default(),
            Engine::Green if self.suits_green() => by(solver::Engine::Green),
            Engine::Network if self.suits_green() => Goal { uncorrected: true, ..Goal::default() },
            _ => Goal { floor: FLOOR, ..by(solver::Engine::Elements) },
        }
    }
}
