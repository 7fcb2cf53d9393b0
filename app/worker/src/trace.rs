//! The boundary values that conditions leave open: a draft at once, and then the settled ones. Also
//! the totals, which come of the same work.

use std::rc::Rc;

use gfnet_base::{Error, Warning};
use gfnet_formula::Formula;
use gfnet_solve::solver::{Data, Goal, Posed, Settled, Solver, Statement, Totals, UNKNOWN, Wanted};
use wasm_split_helpers::wasm_split;

use crate::channel::Stop;
use crate::device::Device;
use crate::lazy::{self, Loaded};

/// A built-in model's own tolerance would need meshes that take a browser half a minute.
const FLOOR: f64 = 1e-4;

/// What is known for one statement.
pub struct Trace {
    solver: Rc<Solver>,
    pub statement: Statement<'static>,
    /// The first guess, if its `f` holds `u`.
    pub guess: Option<Formula>,
    pub posed: Posed<'static>,
    /// The best data so far, and their warnings once they are settled.
    data: Option<Data<'static>>,
    warnings: Option<Vec<Warning>>,
    totals: Option<Totals>,
}

impl Trace {
    pub async fn new(
        solver: Rc<Solver>,
        device: &Device,
        statement: Statement<'static>,
        guess: Option<Formula>,
    ) -> Result<Self, Stop> {
        let posed = match statement.data.f.has(UNKNOWN) {
            true => solver
                .pose(&lazy::run(freeze(&solver, device, &statement, guess.clone())).await?)?,
            false => solver.pose(&statement)?,
        };
        let data = posed.given().cloned();
        let warnings = data.is_some().then(|| posed.warnings.clone());
        Ok(Self { solver, statement, guess, posed, data, warnings, totals: None })
    }

    /// That of the probe.
    pub fn goal(&self) -> Goal {
        let is_plain = self.posed.given().is_some() && !self.statement.data.f.has(UNKNOWN);
        Goal { floor: if is_plain { 0.0 } else { FLOOR }, ..Goal::default() }
    }

    /// The best that can be had within a frame, once the kinds of condition have stayed the same.
    pub async fn quick(&mut self, device: &Device) -> Result<Data<'static>, Stop> {
        if let Some(data) = &self.data {
            return Ok(data.clone());
        }
        let cpu = Device::cpu(&device.channel);
        let data = lazy::run(draft(&self.solver, &cpu, &self.posed)).await??;
        Ok(self.data.insert(data).clone())
    }

    pub async fn settled(
        &mut self,
        device: &Device,
    ) -> Result<(Data<'static>, Vec<Warning>), Stop> {
        if let Some(known) = self.data.clone().zip(self.warnings.clone()) {
            return Ok(known);
        }
        let (cpu, wanted) =
            (Device::cpu(&device.channel), Wanted { anywhere: true, ..Wanted::default() });
        let settled =
            lazy::run(settle(&self.solver, &cpu, &self.posed, (wanted, self.goal()))).await??;
        (self.data, self.warnings) = (Some(settled.data.clone()), Some(settled.warnings.clone()));
        Ok((settled.data, settled.warnings))
    }

    pub async fn totals(&mut self, device: &Device) -> Result<Option<&Totals>, Stop> {
        if self.totals.is_none() {
            let (cpu, wanted) = (
                Device::cpu(&device.channel).quiet(),
                Wanted { totals: true, ..Wanted::default() },
            );
            let goal = Goal { floor: FLOOR, ..Goal::default() };
            let settled =
                lazy::run(settle(&self.solver, &cpu, &self.posed, (wanted, goal))).await?;
            self.totals = settled.ok().and_then(|settled| settled.totals);
        }
        Ok(self.totals.as_ref())
    }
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
        Ok(solver.freeze(&cpu, statement, guess.as_ref(), goal_of_a_study(solver, FLOOR)).await??)
    }))
}

/// While its networks learn, a model is given one rough try.
pub fn goal_of_a_study(solver: &Solver, floor: f64) -> Goal {
    Goal { floor: if solver.is_provisional() { 1.0 } else { floor }, ..Goal::default() }
}

#[wasm_split(refining, fallible)]
fn draft<'a>(
    solver: &'a Solver,
    device: &'a Device,
    posed: &'a Posed<'static>,
) -> Loaded<'a, Result<Data<'static>, Error>> {
    Ok(Box::pin(solver.draft(device, posed)))
}

#[wasm_split(refining, fallible)]
fn settle<'a>(
    solver: &'a Solver,
    device: &'a Device,
    posed: &'a Posed<'static>,
    (wanted, goal): (Wanted<'a>, Goal),
) -> Loaded<'a, Result<Settled<'static>, Error>> {
    Ok(Box::pin(solver.settle(device, posed, wanted, goal)))
}
