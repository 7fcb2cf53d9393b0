//! The meshes on which modes, time and nonlinear sources are solved, from coarse to fine.

use std::sync::Arc;

use gfnet_base::Error;
use gfnet_geometry::Station;

use super::meshes::{AFFORDABLE, MOST, intricate, patience};
use super::{Goal, Posed, Solver};
use crate::executor::{Executor, Outcome, or_refuse};
use crate::ritz::{LEVELS, Plan, Ritz, marked};

/// The first level is seldom better than this, so it is not tried for less.
const DRAFT: f64 = 2e-4;
/// A draft gets this share of the budget.
const OF_THE_BUDGET: f64 = 0.1;
const MOST_RUNGS: usize = 10;
/// A higher degree gains at most the first factor. Where that would be too little, or the last rung
/// gained less than the second, the mesh is refined as well.
const GAINS: [f64; 2] = [30.0, 4.0];
/// If the worst cells cover this share of the domain, all cells shrink by the next.
const WIDESPREAD: f64 = 0.4;
const SHRINKING: f64 = 0.7;
/// A network whose error is over this share of the tolerance gets sweeps.
const OF_THE_TOLERANCE: f64 = 0.1;
/// The work on one mesh that is worth waiting for in a browser, in numbers read from a kernel. It is
/// a few seconds.
const BUDGET: f64 = 5e9;
/// Building a number of a kernel is as much work as reading so many, without sweeps and with them.
const BUILDING: [f64; 2] = [400.0, 1200.0];
/// After so many budgets, a mesh must promise to end the work; after the next, there is none.
const BUDGETS: [f64; 2] = [0.5, 2.0];
/// An answer this good is not worth going over that for.
const USABLE: f64 = 1e-2;
/// A mesh that gains less than this factor is worth no other.
const STUCK: f64 = 1.5;
/// A finer mesh keeps at least this share of the last one's error, or the next if it has singular
/// points, whose layers gain no more. It keeps at most the last.
const LEAST_RATIOS: [f64; 2] = [0.03, 0.13];
const MOST_RATIO: f64 = 0.75;

pub(super) struct Ladder {
    level: usize,
    /// What refining has added to the levels' own plans.
    added: Plan,
    rungs: usize,
    /// The last error, over that which is allowed.
    excess: f64,
    /// The work that one mesh is worth, and that which all have had so far.
    pub budget: f64,
    spent: f64,
    /// That of the last mesh, for each number of its kernel.
    intensity: f64,
    tolerance: f64,
}

/// The error of a finer mesh, as a multiple of its distance from the last. `ratio` is about that of
/// their errors.
pub(super) fn share_of_the_change(ritz: &Ritz, ratio: f64) -> f64 {
    let least = LEAST_RATIOS[usize::from(!ritz.plan.layers.is_empty())];
    let ratio = ratio.max(least).min(MOST_RATIO);
    ratio / (1.0 - ratio)
}

impl Ladder {
    pub fn for_a_draft(&mut self, level: usize) {
        (self.level, self.budget) = (level, OF_THE_BUDGET * self.budget);
    }

    /// No cell gets larger than this share of the quadrature's.
    pub fn shrink_to(&mut self, share: f64) {
        self.added.shrink = self.added.shrink.min(share);
    }

    /// Adds layers down to this size at some stations.
    pub fn grade(&mut self, stations: Vec<Station>, size: f64) {
        self.added.layers.extend(stations.into_iter().map(|station| (station, size)));
    }

    /// Counts the work that was done on a mesh.
    pub fn spend(&mut self, ritz: &Ritz, work: f64) {
        (self.spent, self.intensity) = (self.spent + work, work / ritz.entries);
    }

    /// Whether a mesh with this `excess` should be the last.
    pub fn ends_at(&self, excess: f64) -> bool {
        let (gain, spent) = (self.excess / excess, self.spent / self.budget);
        let is_hopeless = gain < STUCK || spent > BUDGETS[0] && excess > gain.powi(3);
        excess <= 1.0
            || excess.is_finite() && (spent > BUDGETS[1] || self.is_at_the_top() && is_hopeless)
    }

    /// Whether the degree can rise no further.
    fn is_at_the_top(&self) -> bool {
        self.level + 1 == LEVELS.len()
    }

    /// Plans the next mesh, after one with this `excess`, these `errors` on its cells, and these
    /// `shares` in their tails.
    pub fn climb(&mut self, ritz: &Ritz, excess: f64, (errors, shares): (&[f64], &[f64])) {
        let is_far = excess.is_finite() && excess > GAINS[0] && self.level > 0;
        // The last level has the degree of the one before on all but small cells.
        if self.level + 2 >= LEVELS.len() || is_far || excess * GAINS[1] > self.excess {
            let (marked, cells) = (marked(errors), &ritz.form.space.cells);
            let area: f64 = marked.iter().map(|&cell| cells[cell].area()).sum();
            if area > WIDESPREAD * cells.iter().map(|cell| cell.area()).sum::<f64>() {
                self.added.shrink *= SHRINKING;
            } else {
                ritz.refine(&mut self.added, shares, &marked);
            }
        }
        (self.level, self.excess) = (self.level + usize::from(!self.is_at_the_top()), excess);
    }
}

impl Solver {
    /// As [`Self::pose`], for data in which `t` or `u` is free. No flux is wanted, so the mesh need
    /// not part one name from another.
    pub fn pose_study<'a>(&self, statement: &super::Statement<'a>) -> Result<Posed<'a>, Error> {
        let posed = Posed::new(self.boundary(), &self.integrator.grid, statement)?;
        Ok(Posed { named: Vec::new(), ..posed })
    }

    /// For an answer whose error is this `power` of the network's.
    pub(super) fn ladder(
        &self,
        executor: &impl Executor,
        posed: &Posed,
        (goal, power): (Goal, i32),
    ) -> Ladder {
        let tolerance = self.tolerance(goal);
        let level = usize::from(tolerance < DRAFT);
        let is_needed = self.model.network_error().powi(power) > OF_THE_TOLERANCE * tolerance;
        let swept = is_needed && self.is_correctable() && !goal.uncorrected;
        let added = Plan { swept, ..self.plan(posed, level).bare() };
        Ladder {
            level,
            added,
            rungs: 0,
            excess: f64::INFINITY,
            budget: patience(executor) * BUDGET,
            spent: 0.0,
            intensity: 0.0,
            tolerance,
        }
    }

    /// The next mesh, with its kernel built. `None` if there is none that can be afforded, which is
    /// never so of the first.
    pub(super) async fn rung<E: Executor>(
        &self,
        executor: &E,
        posed: &Posed<'_>,
        ladder: &mut Ladder,
    ) -> Outcome<Option<Arc<Ritz>>, E> {
        let affordable = patience(executor) * AFFORDABLE;
        let work = |ritz: &Ritz| ritz.work(posed);
        let building = |ritz: &Ritz| BUILDING[usize::from(ritz.kernel.is_corrected())];
        let at =
            |level: usize, ladder: &Ladder| self.ritz(ladder.added.with(self.plan(posed, level)));
        let mut ritz = or_refuse!(at(ladder.level, ladder));
        if ladder.rungs == 0 {
            // An error is measured on two meshes, so the second must be affordable too.
            while ladder.level > 0 && work(&ritz) > affordable / GAINS[1] {
                ladder.level -= 1;
                ritz = or_refuse!(at(ladder.level, ladder));
            }
            if work(&ritz) > MOST {
                return Ok(Err(intricate()));
            }
        } else {
            let foreseen = ladder.spent + ritz.entries * (building(&ritz) + ladder.intensity);
            let is_usable = ladder.excess * ladder.tolerance < USABLE;
            if ladder.rungs == MOST_RUNGS
                || work(&ritz) > affordable
                || is_usable && foreseen > BUDGETS[1] * ladder.budget
            {
                return Ok(Ok(None));
            }
        }
        ladder.rungs += 1;
        ladder.spent += ritz.entries * building(&ritz);
        self.build(executor, &ritz.kernel, usize::MAX).await?;
        Ok(Ok(Some(ritz)))
    }

    /// The share of `u` by which a kernel's `K` may be off.
    pub(super) fn kernel_error(&self, ritz: &Ritz, goal: Goal) -> f64 {
        let is_swept = ritz.kernel.is_corrected() && !goal.uncorrected;
        if is_swept || self.is_exact() { 0.0 } else { self.model.network_error() }
    }

    /// The share by which the polygons that stand in for curves change the domain's size.
    pub(super) fn polygon_error(&self) -> f64 {
        self.domain().far_shift() / self.domain().half_width()
    }

    /// Points all over a mesh, each with the root of its share of the area.
    pub(super) fn survey(ritz: &Ritz) -> (Vec<[f64; 2]>, Vec<f64>) {
        const PLACES: [[f64; 2]; 3] = [[0.11, 0.23], [0.57, 0.17], [0.29, 0.52]];
        let space = &ritz.form.space;
        let area = PLACES.len() as f64 * space.cells.iter().map(|cell| cell.area()).sum::<f64>();
        let points = space.cells.iter().flat_map(|cell| {
            PLACES.map(|[s, t]| {
                (space.point(cell, gfnet_geometry::C::new(s, t)), (cell.area() / area).sqrt())
            })
        });
        points.unzip()
    }
}
