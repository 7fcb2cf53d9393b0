//! A steady job as the solver takes it, and its totals.

use gfnet_formula::Formula;
use gfnet_scene::engine::Engine;
use gfnet_solve::solver::{
    self, Goal, Posed, Solver, Statement, Totals, UNKNOWN, Wanted, why_green_cannot_serve,
};
use wasm_split_helpers::wasm_split;

use crate::channel::Stop;
use crate::device::Device;
use crate::lazy::{self, Loaded};

/// Elements aim no lower than this, although a built-in model's own tolerance is finer.
const FLOOR: f64 = 1e-5;
/// The same for an `f` that holds `u`, which takes many solves on each mesh.
const NONLINEAR_FLOOR: f64 = 1e-4;

/// A statement, and where its conditions hold.
#[derive(Clone)]
pub struct Posing {
    pub statement: Statement<'static>,
    /// The first guess, if its `f` holds `u`.
    pub guess: Option<Formula>,
    /// In such an `f`, the solution stands in the place of `u`.
    pub posed: Posed<'static>,
}

impl Posing {
    pub async fn new(
        solver: &Solver,
        device: &Device,
        statement: Statement<'static>,
        guess: Option<Formula>,
    ) -> Result<Self, Stop> {
        let elements = solver.elements();
        let posed = match statement.data.f.has(UNKNOWN) {
            true => elements
                .pose(&lazy::run(freeze(solver, device, &statement, guess.clone())).await?)?,
            false => elements.pose(&statement)?,
        };
        Ok(Self { statement, guess, posed })
    }

    pub fn is_same(&self, other: &Self) -> bool {
        (&self.statement, &self.guess) == (&other.statement, &other.guess)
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
            _ if self.statement.data.f.has(UNKNOWN) => {
                Goal { floor: NONLINEAR_FLOOR, ..by(solver::Engine::Elements) }
            }
            _ => Goal { floor: FLOOR, ..by(solver::Engine::Elements) },
        }
    }
}

/// `None` if they cannot be had.
#[wasm_split(refining, fallible)]
pub fn totals<'a>(
    solver: &'a Solver,
    device: &'a Device,
    posing: &'a Posing,
) -> Loaded<'a, Option<Totals>> {
    Ok(Box::pin(async move {
        let (cpu, wanted) =
            (Device::cpu(&device.channel).quiet(), Wanted { totals: true, ..Wanted::default() });
        let goal = posing.goal(Engine::Elements);
        let answer = solver.elements().solve(&cpu, &posing.posed, wanted, goal).await?;
        Ok(answer.ok().and_then(|answer| answer.totals))
    }))
}

#[wasm_split(studies, fallible)]
fn freeze<'a>(
    solver: &'a Solver,
    device: &'a Device,
    statement: &'a Statement<'static>,
    guess: Option<Formula>,
) -> Loaded<'a, Statement<'static>> {
    Ok(Box::pin(async move {
        if !statement.sources.is_empty() {
            let why = "u is infinite at a point source, so f cannot hold it. Remove the source, or \
                       put a narrow peak in f.";
            return Err(Stop::Failed(why.into()));
        }
        let (cpu, guess) = (Device::cpu(&device.channel), guess.map(Into::into));
        let goal = goal_of_a_study(solver, NONLINEAR_FLOOR);
        Ok(solver.elements().freeze(&cpu, statement, guess.as_ref(), goal).await??)
    }))
}

/// While a model's networks learn, a study gets one rough try, and leaves the cores to them.
pub fn goal_of_a_study(solver: &Solver, floor: f64) -> Goal {
    Goal { floor: if solver.is_provisional() { 1.0 } else { floor }, ..Goal::default() }
}
