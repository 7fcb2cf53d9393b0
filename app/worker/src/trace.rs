//! The boundary values that conditions leave open: a draft at once, and then the settled ones. Also
//! the totals, which come of the same work.

use std::rc::Rc;

use gfnet_base::Warning;
use gfnet_solve::solver::{Data, Goal, Posed, Solver, Statement, Totals, Wanted};

use crate::channel::Stop;
use crate::device::Device;

/// A built-in model's own tolerance would need meshes that take a browser half a minute.
const FLOOR: f64 = 1e-4;

/// What is known for one statement.
pub struct Trace {
    solver: Rc<Solver>,
    pub statement: Statement<'static>,
    pub posed: Posed<'static>,
    /// The best data so far, and their warnings once they are settled.
    data: Option<Data<'static>>,
    warnings: Option<Vec<Warning>>,
    totals: Option<Totals>,
}

impl Trace {
    pub fn new(solver: Rc<Solver>, statement: Statement<'static>) -> Result<Self, Stop> {
        let posed = solver.pose(&statement)?;
        Ok(Self { solver, statement, posed, data: None, warnings: None, totals: None })
    }

    /// That of the probe.
    pub fn goal(&self) -> Goal {
        Goal { floor: if self.posed.given().is_some() { 0.0 } else { FLOOR }, ..Goal::default() }
    }

    /// The best that can be had within a frame, once the kinds of condition have stayed the same.
    pub async fn quick(&mut self, device: &Device) -> Result<Data<'static>, Stop> {
        if let Some(data) = &self.data {
            return Ok(data.clone());
        }
        let draft = self.solver.draft(&Device::cpu(&device.channel), &self.posed).await??;
        Ok(self.data.insert(draft).clone())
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
        let settled = self.solver.settle(&cpu, &self.posed, wanted, self.goal()).await??;
        (self.data, self.warnings) = (Some(settled.data.clone()), Some(settled.warnings.clone()));
        Ok((settled.data, settled.warnings))
    }

    pub async fn totals(&mut self, device: &Device) -> Result<Option<&Totals>, Stop> {
        if self.totals.is_none() {
            let (cpu, wanted) = (
                Device::cpu(&device.channel).quiet(),
                Wanted { totals: true, ..Wanted::default() },
            );
            let settled = self
                .solver
                .settle(&cpu, &self.posed, wanted, Goal { floor: FLOOR, ..Goal::default() })
                .await?;
            self.totals = settled.ok().and_then(|settled| settled.totals);
        }
        Ok(self.totals.as_ref())
    }
}
