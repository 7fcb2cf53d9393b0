//! From boundary conditions to the values of `u` all round, and to the totals.

use gfnet_base::{Error, Warning, WarningKind};
use gfnet_geometry::parts::Parts;

use super::meshes::Wanted;
use super::{Data, Goal, Solver};
use crate::conditions::{Boundary, Posed, Statement};
use crate::executor::{Executor, Outcome, or_refuse};
use crate::ritz::{Care, Totals};

/// A problem with `u` known all round its boundary.
pub struct Settled<'a> {
    /// That of the Dirichlet problem with the same solution. It knows its own error.
    pub data: Data<'a>,
    /// If they were asked for.
    pub totals: Option<Totals>,
    /// Whether the totals meet the goal.
    pub reached: bool,
    pub warnings: Vec<Warning>,
}

impl Solver {
    pub(super) fn boundary(&self) -> &Boundary {
        self.boundary.get_or_init(|| Boundary::new(self.domain()))
    }

    /// The names of the boundary's parts.
    pub fn parts(&self) -> &Parts {
        &self.boundary().parts
    }

    /// Finds where each condition holds. The error names a boundary that the domain lacks.
    pub fn pose<'a>(&self, statement: &Statement<'a>) -> Result<Posed<'a>, Error> {
        statement.data.check()?;
        Posed::new(self.boundary(), &self.integrator.grid, statement)
    }

    /// The data of a Dirichlet problem that is near enough to draw while a gesture lasts.
    pub async fn draft<'a, E: Executor>(
        &self,
        executor: &E,
        posed: &Posed<'a>,
    ) -> Outcome<Data<'a>, E> {
        if let Some(data) = posed.given() {
            return Ok(Ok(data.clone()));
        }
        let ritz = or_refuse!(self.ritz(self.plan(posed, 0)));
        let solution =
            or_refuse!(self.solution(executor, (ritz, posed), Care::Glance, true).await?);
        Ok(Ok(solution.data(posed, None)))
    }

    /// Solves for the boundary values that are not given, and for the totals.
    pub async fn settle<'a, E: Executor>(
        &self,
        executor: &E,
        posed: &Posed<'a>,
        wanted: Wanted<'_>,
        goal: Goal,
    ) -> Outcome<Settled<'a>, E> {
        let warnings = posed.warnings.clone();
        let mut settled =
            Settled { data: posed.data.clone(), totals: None, reached: true, warnings };
        if posed.given().is_some() && !wanted.totals {
            return Ok(Ok(settled));
        }
        let mut best = or_refuse!(self.refine_trace(executor, posed, wanted, goal).await?);
        let mut better = None;
        if goal.uncorrected {
            let alone = self.solution(executor, (best.ritz.clone(), posed), Care::Adaptive, false);
            better = Some(std::mem::replace(&mut best, or_refuse!(alone.await?)));
        }
        if posed.given().is_none() {
            settled.data =
                best.data(posed, Some(best.doubt(&self.boundary().domain, better.as_ref())));
        }
        if wanted.totals {
            let mut totals = best.totals(&self.model, posed).0;
            if let Some(better) = better {
                totals.measure_by(&better.totals(&self.model, posed).0);
            }
            let tolerance = self.tolerance(goal);
            settled.reached = totals.relative_error() <= tolerance;
            settled.warnings.extend(totals.warning.clone());
            if !settled.reached && (goal.tolerance.is_some() || !goal.uncorrected) {
                settled.warnings.push(Warning::new(WarningKind::ToleranceMissed, format!(
                    "the estimated error of the totals is {:.1e}, over the tolerance of {tolerance:e}, \
                     since u is too rough for any mesh that can be afforded",
                    totals.relative_error()
                )));
            }
            settled.totals = Some(totals);
        }
        Ok(Ok(settled))
    }
}
