//! The rows of a kernel for a cluster of points.
//!
//! With the residual `R = Lₓ G` away from `ξ` and `W = -a ∂G/∂n`, Green's second identity is
//!
//! ```text
//! total · u(ξ) + ∫ R (u - u(ξ)) = ∫ f G + ∮ g W,        total = ∫ r G + ∮ W
//! ```
//!
//! for any `G` that has the right singularity and vanishes on the boundary. This is Levi's
//! parametrix method, with the learned `G` as the parametrix (Levi, 1907). Each of the integrals is
//! a row times the coefficients of `u`, `f` or `g`.

use std::ops::Range;

use gfnet_geometry::{C, length};
use gfnet_green::learned::{Green, TargetJets};
use gfnet_green::model::{Block, Model};
use gfnet_network::Evaluator;
use serde::{Deserialize, Serialize};

use super::Expansion;
use super::dubiner::{self, narrowed};
use super::far_field::DECAY;
use super::remote::{LowRank, Remote};
use super::rules::{Far, Integrand, Near, Rules, Scope};
use super::sparse::{HEIGHT, RowBlock};
use super::strip::Strip;
use crate::quadrature::Pole;

/// So few rows have too little in common to share the work on their remote cells.
const FEW_ROWS: usize = 2 * HEIGHT;
/// Nearer to `ξ` than this, rounding swamps `R`, and `u - u(ξ)` is nothing.
const TOO_NEAR: f64 = 1e-7;
/// The factor of `u(ξ)` is one but for quadrature. Outside this range `G` has underflowed or is
/// worthless.
const SOUND: Range<f64> = 0.2..5.0;
/// Panels are many and their errors add up, so each may leave out this share of what a cell may.
const PANEL_SHARE: f64 = 0.1;

/// The rows of some points, each divided by the factor of `u(ξ)`.
#[derive(Serialize, Deserialize)]
pub(super) struct Rows {
    pub source: Strip,
    pub boundary: Strip,
    /// Zero if the rows are not corrected.
    pub defect: Strip,
}

/// The integrals of `R` for one point.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Defect {
    /// Against the source part of `u`, and against its boundary part.
    pub parts: [f64; 2],
    /// Against one.
    pub sum: f64,
}

impl Defect {
    /// The factor of `u(ξ)`; `None` where the correction must be left out.
    pub fn divisor(total: f64, sum: f64) -> Option<f64> {
        Some(total - sum).filter(|divisor| SOUND.contains(divisor))
    }
}

/// A point's rows as they are summed, in the order of [`Integrand`].
type Sums = [Vec<f32>; 3];
const BOUNDARY: usize = Integrand::Boundary as usize;

impl Rules {
    /// The moments of `R` for each of some points that lie close together.
    pub fn residual_rows(
        &self,
        green: &Green,
        model: &Model,
        points: &[[f64; 2]],
        left_out: f64,
    ) -> Vec<Vec<f32>> {
        let (poles, scope) = (self.poles(green, points), self.everything());
        let (far, values) = self.far_residuals((green, model), &poles, &scope, left_out);
        let row = |(values, &pole): (Vec<f64>, &Pole)| {
            let (mut row, near) =
                (self.moments(Integrand::Residual, &far, &values), self.near(pole, &scope));
            let (block, jets) = (self.block(model, pole.at), green.target_jets(near.points()));
            self.put_near_residuals(&mut row, (green, block), pole.at, (&near, &jets));
            row
        };
        values.into_iter().zip(&poles).map(row).collect()
    }

    /// The plain rule for `R`, and its values for each pole.
    fn far_residuals(
        &self,
        learned: (&Green, &Model),
        poles: &[Pole],
        scope: &Scope,
        left_out: f64,
    ) -> (Far, Vec<Vec<f64>>) {
        let (far, _) = self.far(learned, Integrand::Residual, poles, scope, left_out);
        let sources: Vec<_> = poles.iter().map(|pole| pole.at).collect();
        let values = self.values(learned, Integrand::Residual, &sources, &far.indices);
        (far, values)
    }

    /// `jets` are the targets of the `near` rule.
    fn put_near_residuals(
        &self,
        row: &mut [f32],
        (green, block): (&Green, &Block),
        xi: C,
        (near, jets): (&Near, &TargetJets),
    ) {
        let all: Vec<_> = (0..near.nodes.len()).collect();
        let mut values = green.residuals(block, &[xi], jets, &all).swap_remove(0);
        let swamped = values.iter_mut().zip(&near.nodes).filter(|v| length(v.1.z - xi) < TOO_NEAR);
        swamped.for_each(|(value, _)| *value = 0.0);
        self.put_near_moments(row, near, &values, 1.0);
    }

    pub fn defect(&self, row: &[f32], parts: &[Expansion; 2]) -> Defect {
        Defect { parts: parts.each_ref().map(|part| dot(row, part)), sum: self.integral(row) }
    }

    fn poles(&self, green: &Green, points: &[[f64; 2]]) -> Vec<Pole> {
        points.iter().map(|&point| Pole::new(green, self.space.frame.inward(point))).collect()
    }

    /// The rows of some points that lie close together.
    pub async fn rows(
        &self,
        learned: (&Green, &Model),
        evaluator: &impl Evaluator,
        points: &[[f64; 2]],
        left_out: f64,
        corrected: bool,
    ) -> Rows {
        let poles = self.poles(learned.0, points);
        let Remote { rest, mut parts } = if poles.len() > FEW_ROWS {
            Remote::new(self, learned, &poles, left_out, corrected)
        } else {
            Remote { rest: self.everything(), parts: Default::default() }
        };
        let remote =
            Integrand::ALL.map(|kind| parts[kind as usize].measure(|row| self.total(kind, row)));
        let (mut strips, least) = (<[Strip; 3]>::default(), self.thresholds(left_out));
        let columns = Integrand::ALL.map(|kind| self.columns(kind, &rest));
        for (first, poles) in (0..).step_by(HEIGHT).zip(poles.chunks(HEIGHT)) {
            let mut kept = [(); 3].map(|()| vec![Vec::new(); poles.len()]);
            let keep = |place: usize, mut sums: Sums| {
                let index = first + place;
                let totals = Integrand::ALL.map(|kind| {
                    let own = self.total(kind, &sums[kind as usize]);
                    own + remote[kind as usize].get(index).unwrap_or(&0.0)
                });
                let mut factors = factors(totals, corrected);
                for (part, factor) in parts.iter_mut().zip(factors) {
                    part.shares
                        .get_mut(index)
                        .into_iter()
                        .flatten()
                        .for_each(|share| *share *= factor);
                }
                if factors[BOUNDARY] == 0.0 {
                    (sums[BOUNDARY], factors[BOUNDARY]) =
                        (self.panels.nearest(poles[place].at), 1.0);
                }
                for k in (0..sums.len()).filter(|&k| factors[k] != 0.0) {
                    let entry = |&column: &usize| narrowed(f64::from(sums[k][column]) * factors[k]);
                    kept[k][place] = columns[k].iter().map(entry).collect();
                }
            };
            self.sums(learned, evaluator, (poles, &rest), (left_out, corrected), keep).await;
            for (k, strip) in strips.iter_mut().enumerate() {
                let rows = RowBlock::new(&kept[k], |place| least[k][columns[k][place]]);
                strip.row_blocks.push(rows.with_columns(&columns[k]));
            }
        }
        for ((strip, LowRank { basis, shares }), least) in strips.iter_mut().zip(parts).zip(&least)
        {
            let row_block = |rows| RowBlock::new(rows, |column| least[column]);
            strip.basis = basis.chunks(HEIGHT).map(row_block).collect();
            strip.shares =
                shares.into_iter().map(|row| row.into_iter().map(narrowed).collect()).collect();
        }
        let [source, boundary, defect] = strips;
        Rows { source, boundary, defect }
    }

    /// Gives `keep` the integrals over a scope for each pole, by its index. Those of `R` are empty
    /// unless `corrected`.
    async fn sums(
        &self,
        learned @ (green, model): (&Green, &Model),
        evaluator: &impl Evaluator,
        (poles, scope): (&[Pole], &Scope),
        (left_out, corrected): (f64, bool),
        mut keep: impl FnMut(usize, Sums),
    ) {
        let [(far, far_targets), (panels, panel_targets)] = [Integrand::Green, Integrand::Boundary]
            .map(|integrand| {
                let (far, _) = self.far(learned, integrand, poles, scope, left_out);
                let targets = self.targets(integrand, &far.indices);
                (far, targets)
            });
        let residuals = corrected.then(|| self.far_residuals(learned, poles, scope, left_out));
        // A GPU needs many rows at once to be worth asking; the CPU is quickest with one in its
        // cache.
        let together = if evaluator.batch() > 1 { poles.len() } else { 1 };
        let blocks = self.by_block(model, &poles.iter().map(|pole| pole.at).collect::<Vec<_>>());
        for (block, members) in &blocks {
            for run in members.chunks(together) {
                let mut rules = Vec::new();
                for &k in run {
                    let (pole, near) = (poles[k], self.near(poles[k], scope));
                    let (mut defect, targets);
                    if let Some((far, values)) = &residuals {
                        let jets = green.target_jets(near.points());
                        defect = self.moments(Integrand::Residual, far, &values[k]);
                        self.put_near_residuals(
                            &mut defect,
                            (green, block),
                            pole.at,
                            (&near, &jets),
                        );
                        targets = green.targets_of(&jets);
                    } else {
                        (defect, targets) = (Vec::new(), green.targets(&near.points()));
                    }
                    rules.push((
                        k,
                        near,
                        targets,
                        self.panels.near(green, pole, self.near_order),
                        defect,
                    ));
                }
                let requests = rules.iter().flat_map(|(k, _, targets, rule, _)| {
                    [&far_targets, targets, &panel_targets, &rule.targets]
                        .map(|s| (poles[*k].at, s))
                });
                let values = green.evaluate(evaluator, block, &requests.collect::<Vec<_>>()).await;
                for ((k, near, _, rule, defect), values) in rules.into_iter().zip(values.chunks(4))
                {
                    let mut source = self.moments(Integrand::Green, &far, &values[0]);
                    self.put_near_moments(&mut source, &near, &values[1], self.unit);
                    let mut boundary = self.moments(Integrand::Boundary, &panels, &values[2]);
                    self.panels.put_near_moments(&mut boundary, &rule, &values[3]);
                    keep(k, [source, boundary, defect]);
                }
            }
        }
    }

    /// `∫ r G`, `∮ W` or `∫ R`, from a row.
    fn total(&self, integrand: Integrand, row: &[f32]) -> f64 {
        match integrand {
            _ if row.is_empty() => 0.0,
            Integrand::Green => dot(row, &self.reaction),
            Integrand::Boundary => self.panels.integral(row),
            Integrand::Residual => self.integral(row),
        }
    }

    /// For each matrix, the magnitude that each of its columns must pass to be kept.
    fn thresholds(&self, left_out: f64) -> [Vec<f32>; 3] {
        let allowed = |degree: usize| (PANEL_SHARE * left_out / DECAY.powi(degree as i32)) as f32;
        let degrees = (0..self.panels.panels.len()).flat_map(|k| 0..self.panels.columns(k).len());
        // `u` lacks the coefficients of the highest degree.
        let mut for_defect = vec![f32::MAX; self.far_field.width()];
        for (cell, degree) in self.space.degrees.iter().enumerate() {
            for_defect[self.far_field.columns(cell)][..dubiner::count(degree + 1)].fill(0.0);
        }
        [vec![0.0; self.far_field.width()], degrees.map(allowed).collect(), for_defect]
    }
}

/// What a point's three rows are multiplied by, from their totals. The boundary's is zero where `G`
/// has underflowed, and the residual's where the correction must be left out.
fn factors([absorbed, outflow, sum]: [f64; 3], corrected: bool) -> [f64; 3] {
    let total = absorbed + outflow;
    match Defect::divisor(total, sum).filter(|_| corrected) {
        Some(divisor) => [divisor.recip(); 3],
        None if total.is_normal() => [1.0, total.recip(), 0.0],
        None => [1.0, 0.0, 0.0],
    }
}

fn dot(row: &[f32], expansion: &Expansion) -> f64 {
    let terms = row.iter().zip(&expansion.coefficients).map(|(entry, c)| f64::from(entry * c));
    terms.sum::<f64>() * expansion.scale
}
