//! Chooses the engine and the mesh of an operator.

use gfnet_elements::SplineRules;
use gfnet_elements::conditions::Posed;
use gfnet_elements::mesh::size_on;
use gfnet_elements::reference::tables::HIGHEST_DEGREE;
use gfnet_geometry::spline::Grid;
use gfnet_quadrature::rows::{BATCH, Sites};

use super::batch::GROUP;
use super::factored::Factored;
use super::learned::Learned;
use super::map::{Map, Rows};
use super::noise;
use crate::by_elements::{ElementSolver, Layout};
use crate::executor::{Executor, Outcome, or_refuse, spread};
use crate::goal::{Engine, Goal, Sizes, Target};
use crate::judgement::Judgement;
use crate::refine::{MOST_UNKNOWNS, Plan, Trial, refine};
use crate::solver::{GAIN, Solver};

/// Each point needs the learned `G` all over a mesh that grows with their number, so elements serve more.
pub(super) const FEW_POINTS: usize = 64;
/// Single precision leaves too little room under this tolerance, so elements serve unless `G` is asked for.
const FINEST_FOR_GREEN: f64 = 1e-6;
/// The most points times unknowns of the learned `G`, unless it is asked for.
const MOST_WORK: usize = 2_000_000;
/// The rules for the splines take this fraction of the tolerance.
const FOR_THE_RULES: f64 = 0.25;
/// Around one of few points, cells shrink to so many steps of the noise.
const STEPS_AT_A_POINT: f64 = 2.0;
/// Further from such a point `G` is smooth, and a cell may be so many times as large as its distance.
const STEEPNESS: f64 = 6.0;
/// For many points, cells are so many steps of the noise across.
const STEPS_ANYWHERE: f64 = 1.5;
/// Those cells have so many degrees more than smooth data would need.
const MORE_DEGREES: usize = 2;

/// What the trials of one operator share.
pub(super) struct Task<'a> {
    pub elements: &'a ElementSolver,
    pub grid: &'a Grid,
    pub posed: &'a Posed<'a>,
    /// The points that are solved for.
    pub points: Vec<[f64; 2]>,
    /// The splines of the data that the mesh is to serve.
    pub probes: [Option<Vec<[f64; GROUP]>>; 2],
    /// The step of their grid in the frame, if they are noise.
    pub step: Option<f64>,
    pub goal: Goal,
    pub target: Target,
}

impl Task<'_> {
    /// The error of noise comes from the scale of its step: around each point, or everywhere if they are many.
    fn layout(&self, engine: Engine, rules: SplineRules) -> Layout {
        let gain = if engine == Engine::Green { GAIN } else { 1.0 };
        let usual = Layout::for_tolerance(gain * self.target.tolerance);
        let unit = size_on(self.elements.domain(), 1.0);
        let widest =
            rules.widest_cell() * noise::step(self.grid) / self.elements.domain().frame().scale;
        let usual = Layout { size: usual.size.min(widest / unit), ..usual };
        let Some(step) = self.step else { return usual };
        let usual = Layout { many_unknowns: MOST_UNKNOWNS, ..usual };
        if self.points.len() <= FEW_POINTS || engine == Engine::Green {
            let foci = self.points.iter().map(|&point| (point, STEPS_AT_A_POINT * step)).collect();
            return Layout { foci, steepness: STEEPNESS, ..usual };
        }
        let size = (STEPS_ANYWHERE * step / unit).min(usual.size);
        Layout { degree: (usual.degree + MORE_DEGREES).min(HIGHEST_DEGREE), size, ..usual }
    }

    /// The map by the learned `G` of a `solver`, or else by elements; and its relative error for the probes.
    async fn map<E: Executor>(
        &self,
        executor: &E,
        solver: Option<&Solver>,
    ) -> Outcome<Option<(Map, f64)>, E> {
        let Self { grid, posed, goal, .. } = *self;
        let engine = if solver.is_some() { Engine::Green } else { Engine::Elements };
        let rules = SplineRules::new(grid, FOR_THE_RULES * self.target.tolerance);
        let first = or_refuse!(self.elements.first(posed, self.layout(engine, rules)));
        let room = match (engine, goal.engine) {
            (Engine::Green, None) => MOST_WORK / self.points.len(),
            _ => MOST_UNKNOWNS,
        };
        if first.plan.unknowns() > room && solver.is_some() && goal.engine.is_none() {
            return Ok(Ok(None));
        }
        let probes = self.probes.each_ref().map(Option::as_deref);
        let solve = async |plan: &Plan| {
            let pair = or_refuse!(self.elements.pair(posed, &first, plan));
            executor.pause(0.0).await?;
            let (rows, remainder, guides) = match solver {
                Some(solver) => {
                    let (sites, batches) = (
                        Sites::new(solver.learned().0, pair),
                        Vec::from_iter(self.points.chunks(BATCH)),
                    );
                    let rows = spread(executor, &batches, |points| {
                        sites.rows(Some(solver.learned()), points)
                    })
                    .await?;
                    let learned = Learned::new(sites, &rows, (rules, grid.count()), posed);
                    let guides = learned.by_cell.to_vec();
                    (Rows::Learned(learned.into()), 1.0, guides)
                }
                None => {
                    let factored = Factored::new(pair, rules, posed, &self.points);
                    // A few of the probes show well enough where the error lies.
                    let few = self.probes.each_ref().map(|own| {
                        Some(Vec::from_iter(own.as_ref()?.iter().map(|lanes| [lanes[0], lanes[1]])))
                    });
                    let (by_cell, remainder) =
                        factored.errors_by_cell(posed, few.each_ref().map(Option::as_deref));
                    (Rows::Factored(factored.into()), remainder, vec![by_cell])
                }
            };
            let map = Map { rows, remainder, of_the_rules: rules.error() };
            let (size, errors) = map.errors(probes);
            let (mut judgement, sizes) = (Judgement::default(), Sizes::even(0.0, size));
            guides
                .iter()
                .for_each(|by_cell| judgement.count((errors, sizes), self.target, by_cell));
            let result = (map, errors.total() / size.max(f64::MIN_POSITIVE));
            Ok(Ok(Some(Trial { result, judgement, room })))
        };
        refine(executor, posed, (first.plan.clone(), engine), solve).await
    }

    /// The learned `G` serves few points, and gives way to elements if it falls short and was not asked for.
    pub async fn best_map<E: Executor>(
        &self,
        executor: &E,
        solver: Option<&Solver>,
    ) -> Outcome<Option<(Map, f64)>, E> {
        let (goal, tolerance) = (self.goal, self.target.tolerance);
        let suits = self.points.len() <= FEW_POINTS && tolerance >= FINEST_FOR_GREEN;
        if self.points.is_empty() {
            return Ok(Ok(None));
        } else if solver.is_some() && goal.engine.map_or(suits, |own| own == Engine::Green) {
            let found = or_refuse!(self.map(executor, solver).await?);
            if goal.engine.is_some() || found.as_ref().is_some_and(|own| own.1 <= tolerance) {
                return Ok(Ok(found));
            }
        }
        self.map(executor, None).await
    }
}
