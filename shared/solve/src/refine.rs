//! The one loop that solves, estimates and refines. Every study brings its own way to solve on a mesh,
//! and to measure the error there.

use std::sync::Arc;

use gfnet_elements::conditions::Posed;
use gfnet_elements::mesh::Mesh;
use gfnet_elements::reference::tables::HIGHEST_DEGREE;

use crate::executor::{Executor, Outcome, Pass, or_refuse};
use crate::goal::Engine;
use crate::judgement::Judgement;

/// A mesh of so many nodes takes a few seconds, and about 300 MB with its two real factors.
pub(crate) const MOST_UNKNOWNS: usize = 160_000;
const MOST_PASSES: usize = 24;
/// The next mesh aims at this fraction of the allowed error, so that it is likely to be the last.
const AIM: f64 = 0.5;
/// One step asks for no more than this gain, since the error of a far too coarse mesh says little of
/// where a fine one errs.
const MOST_GAIN: f64 = 300.0;
/// The degree rises if the cells that would else be bisected are this fraction of all.
const WIDESPREAD: f64 = 0.15;
/// What one more degree is expected to divide the error by where `u` is smooth. At a singular point it gains little.
const GAIN_OF_A_DEGREE: f64 = 4.0;
/// Refinement has stalled if so many passes in a row have not brought the error under the next
/// fraction of the least before them.
const PATIENCE: usize = 4;
const PROGRESS: f64 = 0.7;
/// An earlier result is returned if the last one is worse by this factor.
const WORSE: f64 = 4.0;

/// A mesh, and the degree of the polynomials on it.
#[derive(Clone)]
pub(crate) struct Plan {
    pub mesh: Arc<Mesh>,
    pub degree: usize,
}

/// What a study found on one mesh.
pub(crate) struct Trial<T> {
    pub result: T,
    pub judgement: Judgement,
    /// The most unknowns that the study can afford on the next mesh.
    pub room: usize,
}

impl Plan {
    pub fn unknowns(&self) -> usize {
        self.mesh.nodes(self.degree)
    }

    pub fn report(
        &self,
        executor: &impl Executor,
        engine: Engine,
        errors: Vec<(&'static str, f64)>,
    ) {
        let (triangles, degree, unknowns) = (self.mesh.cells.len(), self.degree, self.unknowns());
        executor.report(&Pass { engine, triangles, degree, unknowns, errors });
    }

    /// The plan on which the error `by_cell` should fall to this `fraction`. `None` if nothing can be refined.
    fn finer(
        &self,
        posed: &Posed,
        by_cell: &[f64],
        fraction: f64,
        raises: Option<bool>,
    ) -> Option<Self> {
        let exponents = self.mesh.exponents(posed);
        let is_smooth = |cell: usize| {
            self.mesh.triangles[cell].iter().all(|&v| exponents[v as usize].is_infinite())
        };
        let allowed = fraction * by_cell.iter().sum::<f64>();
        let is_widespread = || {
            let marked = gfnet_elements::mesh::marked(by_cell, allowed)
                .into_iter()
                .filter(|&cell| is_smooth(cell));
            marked.count() as f64 > WIDESPREAD * by_cell.len() as f64
        };
        let raises = self.degree < HIGHEST_DEGREE && raises.unwrap_or_else(is_widespread);
        let gain = |cell: usize| if raises && is_smooth(cell) { GAIN_OF_A_DEGREE } else { 1.0 };
        let expected = Vec::from_iter((0..by_cell.len()).map(|cell| by_cell[cell] / gain(cell)));
        let degree = self.degree + usize::from(raises);
        let mut refinement = self.mesh.refinement();
        if expected.iter().sum::<f64>() > allowed {
            refinement.mark(posed, degree, &expected, allowed);
        }
        let mesh =
            refinement.apply().map(Arc::new).or_else(|| raises.then(|| self.mesh.clone()))?;
        Some(Self { mesh, degree })
    }

    /// The next plan that can be afforded, after a trial on this one.
    fn next<T>(&self, posed: &Posed, trial: &Trial<T>) -> Option<Self> {
        let Judgement { error_ratio, by_cell, .. } = &trial.judgement;
        let is_known = error_ratio.is_finite() && by_cell.iter().sum::<f64>().is_normal();
        let fraction = (AIM / error_ratio).max(MOST_GAIN.recip());
        let finer = |(fraction, raises): (f64, Option<bool>)| match is_known {
            true => self.finer(posed, by_cell, fraction, raises),
            false => self.finer(posed, &vec![1.0; self.mesh.cells.len()], AIM, Some(true)),
        };
        let attempts = [(fraction, None), (fraction.sqrt(), None), (AIM, Some(false))];
        attempts.into_iter().filter_map(finer).find(|plan| plan.unknowns() <= trial.room)
    }
}

/// Solves from the `first` plan on, until the error is as asked or no finer mesh helps. `solve` is
/// given each plan, and may give `None` to end with the result before it. The answer is the `engine`'s.
pub(crate) async fn refine<E: Executor, T>(
    executor: &E,
    posed: &Posed<'_>,
    (first, engine): (Plan, Engine),
    mut solve: impl AsyncFnMut(&Plan) -> Outcome<Option<Trial<T>>, E>,
) -> Outcome<Option<T>, E> {
    let (mut plan, mut last, mut spare) = (first, None::<(T, f64)>, None::<(T, f64)>);
    let (mut least, mut idle_passes, mut counted) = (f64::INFINITY, 0, 0);
    for _ in 0..MOST_PASSES {
        let Some(mut trial) = or_refuse!(solve(&plan).await?) else {
            break;
        };
        plan.report(executor, engine, std::mem::take(&mut trial.judgement.errors));
        let ratio = trial.judgement.error_ratio;
        // Passes that add few unknowns cost little, and may be closing in on a narrow feature.
        if ratio < PROGRESS * least {
            (least, idle_passes, counted) = (ratio, 0, plan.unknowns());
        } else if PROGRESS * plan.unknowns() as f64 > counted as f64 || !ratio.is_finite() {
            (idle_passes, counted) = (idle_passes + 1, plan.unknowns());
        }
        let goes_on = ratio > 1.0 && idle_passes < PATIENCE;
        let next = goes_on.then(|| plan.next(posed, &trial)).flatten();
        let earlier = spare.into_iter().chain(last.replace((trial.result, ratio)));
        spare = earlier.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|own| WORSE * own.1 < ratio);
        let Some(next) = next else { break };
        executor.pause(0.0).await?;
        plan = next;
    }
    Ok(Ok(spare.or(last).map(|own| own.0)))
}
