//! Solves a random problem at default settings, and measures each answer against the truth: the known
//! solution if there is one, and else elements at a far smaller tolerance.

use std::ops::Range;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use gfnet_green::model::Model;
use gfnet_learn::gated::TOLERANCE;
use gfnet_network::Cpu;
use gfnet_shared::Training;
use gfnet_solve::executor::complete;
use gfnet_solve::solver::{Answer, ElementSolver, Engine, Goal, Solver, Totals, Wanted};
use rayon::prelude::*;

use super::case::Case;

const REFERENCE: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    ValuesByGreen,
    ValuesByElements,
    Gradients,
    Totals,
    Heat,
    Wave,
    /// Of a steady problem whose `f` holds `u`.
    Nonlinear,
    /// `∫ u` in an insulated domain, against all that was put in.
    StoredHeat,
    /// What leaves through the boundary, against the integral of the known flux along it.
    Flux,
}

impl Quantity {
    pub const OF_STUDIES: [Self; 4] = [Self::Heat, Self::Wave, Self::Nonlinear, Self::StoredHeat];
    pub const OF_PARTS: [Self; 5] =
        [Self::ValuesByElements, Self::Nonlinear, Self::Heat, Self::Wave, Self::Flux];
    pub const STEADY: [Self; 4] =
        [Self::ValuesByGreen, Self::ValuesByElements, Self::Gradients, Self::Totals];
}

/// The errors are relative, as the library's estimates are.
#[derive(Clone, Debug)]
pub struct Finding {
    pub name: String,
    pub quantity: Quantity,
    pub error: f64,
    pub estimate: f64,
    /// How far the truth itself may be off.
    pub doubt: f64,
    pub has_warned: bool,
    pub seconds: f64,
}

impl Finding {
    /// The estimate over the true error. `None` if both are too near the doubt to tell.
    pub fn ratio(&self) -> Option<f64> {
        (self.error.max(self.estimate) > 3.0 * self.doubt)
            .then(|| self.estimate / self.error.max(self.doubt))
    }
}

fn norm(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::hypot)
}

pub(super) fn distance(found: &[f64], truth: &[f64]) -> f64 {
    norm(found.iter().zip(truth).map(|(found, truth)| found - truth))
}

pub(super) fn values(answer: &Answer) -> Vec<f64> {
    answer.values.iter().flatten().map(|value| value.u()).collect()
}

/// The worst error of `∫ u`, of the energy and of a flux.
fn error_of_totals(found: &Totals, truth: &Totals) -> f64 {
    let [bulk, energy, flow] = truth.scales;
    let fluxes = found.flux.iter().zip(&truth.flux).map(|(found, truth)| (found.1, truth.1, flow));
    let others = [(found.integral, truth.integral, bulk), (found.energy, truth.energy, energy)];
    let errors =
        fluxes.chain(others).map(|(found, truth, scale)| (found.value - truth.value).abs() / scale);
    errors.fold(0.0, f64::max)
}

pub fn findings(case: &Case) -> Result<Vec<Finding>> {
    case.stated(|statement| {
        let elements = ElementSolver::new(case.problem.clone(), TOLERANCE);
        let (posed, usual) = (elements.pose(statement)?, Goal::default());
        let by_elements = |wanted, goal| complete(elements.solve(&Cpu, &posed, wanted, goal));
        let mut findings = Vec::new();
        let mut note = |quantity, answer: &Answer, errors: [f64; 3], start: Instant| {
            let (name, has_warned) = (case.name.clone(), !answer.warnings.is_empty());
            let ([error, estimate, doubt], seconds) = (errors, start.elapsed().as_secs_f64());
            let doubt = doubt.max(case.doubt());
            findings.push(Finding { name, quantity, error, estimate, doubt, has_warned, seconds });
        };

        let wanted = Wanted { points: &case.points, ..Wanted::default() };
        let fine = by_elements(
            Wanted { totals: true, ..wanted },
            Goal { tolerance: Some(REFERENCE), ..usual },
        )?;
        let (truth, doubt) = match &case.known {
            Some(known) => (known.u.values(&case.points), 0.0),
            None => (values(&fine), fine.relative_error),
        };
        let size = (truth.len() as f64).sqrt() * fine.error / fine.relative_error;
        let of_values =
            |found: &Answer| [distance(&values(found), &truth) / size, found.relative_error, doubt];
        if case.laws.is_empty() {
            let model = Model::from_bytes(&Training::from_toml(&case.text)?.run()?.to_bytes())?;
            let (start, solver) = (Instant::now(), Solver::new(model)?);
            let goal = Goal { engine: Some(Engine::Green), ..usual };
            let found =
                complete(solver.solve(&Cpu, &solver.elements().pose(statement)?, wanted, goal))?;
            note(Quantity::ValuesByGreen, &found, of_values(&found), start);
        }
        let (start, found) = (Instant::now(), by_elements(wanted, usual)?);
        note(Quantity::ValuesByElements, &found, of_values(&found), start);

        let start = Instant::now();
        let found = by_elements(Wanted { totals: true, ..Wanted::default() }, usual)?;
        let (totals, truth) =
            found.totals.as_ref().zip(fine.totals.as_ref()).context("no totals")?;
        let errors =
            [error_of_totals(totals, truth), totals.relative_error(), truth.relative_error()];
        note(Quantity::Totals, &found, errors, start);

        if let Some(known) = &case.known {
            let (start, points) = (Instant::now(), &case.near_points[..]);
            let found = by_elements(Wanted { points, gradient: true, ..Wanted::default() }, usual)?;
            let gradients = found.gradients.as_ref().context("no gradients")?;
            let slopes: Vec<_> =
                gradients.values.iter().flat_map(|own| own.unwrap_or([0.0; 2])).collect();
            let truth: Vec<_> = points.iter().flat_map(|&at| known.gradient(at)).collect();
            let error = distance(&slopes, &truth) / norm(truth.iter().copied());
            note(Quantity::Gradients, &found, [error, gradients.relative_error, 0.0], start);
        }
        Ok(findings)
    })
}

pub fn findings_of_all(seeds: Range<u64>) -> Result<Vec<Finding>> {
    on_every_core(seeds, |seed| {
        let case = Case::new(seed)?;
        findings(&case).with_context(|| case.name.clone())
    })
}

/// The findings of each seed, in order.
pub fn on_every_core(
    seeds: Range<u64>,
    one: impl Fn(u64) -> Result<Vec<Finding>> + Send + Sync,
) -> Result<Vec<Finding>> {
    let (found, failed): (Vec<_>, Vec<_>) = seeds.into_par_iter().map(one).partition(Result::is_ok);
    let causes: Vec<_> =
        failed.into_iter().filter_map(|own| Some(format!("{:#}", own.err()?))).collect();
    ensure!(causes.is_empty(), "{}", causes.join("\n"));
    Ok(found.into_iter().flatten().flatten().collect())
}
