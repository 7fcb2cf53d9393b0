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

use gfnet_green::learned::Green;
use gfnet_green::model::Model;
use serde::{Deserialize, Serialize};

use super::Expansion;
use super::dubiner;
use super::far_field::DECAY;
use super::remote::{LowRank, Remote};
use super::rules::{Integrand, Rules, Scope};
use super::sparse::{HEIGHT, RowBlock};
use super::strip::Strip;
use super::sums::Sums;
use crate::rules::Pole;
use crate::single::narrowed;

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

/// Is called for each row block in turn, with its poles and the scope that is not remote. It gives
/// the sums of each pole, by its place in the block.
type Summing<'a> = &'a mut dyn FnMut((&[Pole], &Scope), &mut dyn FnMut(usize, Sums));

const BOUNDARY: usize = Integrand::Boundary as usize;

impl Rules {
    pub fn poles(&self, green: &Green, points: &[[f64; 2]]) -> Vec<Pole> {
        points.iter().map(|&point| Pole::new(green, self.space.frame.inward(point))).collect()
    }

    /// The rows of some points that lie close together, on the CPU.
    pub fn rows(&self, learned: (&Green, &Model), points: &[[f64; 2]], aim: (f64, bool)) -> Rows {
        let poles = self.poles(learned.0, points);
        let remote = self.remote(learned, &poles, aim);
        self.assemble(&poles, remote, aim, &mut |own, keep| self.each_sum(learned, own, aim, keep))
    }

    pub fn remote(
        &self,
        learned: (&Green, &Model),
        poles: &[Pole],
        (left_out, corrected): (f64, bool),
    ) -> Remote {
        // One row block has too few rows to share the work on their remote cells.
        if poles.len() > HEIGHT {
            Remote::new(self, learned, poles, left_out, corrected)
        } else {
            Remote { rest: self.everything(), parts: Default::default() }
        }
    }

    pub fn assemble(
        &self,
        poles: &[Pole],
        Remote { rest, mut parts }: Remote,
        (left_out, corrected): (f64, bool),
        sums: Summing<'_>,
    ) -> Rows {
        let remote =
            Integrand::ALL.map(|kind| parts[kind as usize].measure(|row| self.total(kind, row)));
        let (mut strips, least) = (<[Strip; 3]>::default(), self.thresholds(left_out));
        let columns = Integrand::ALL.map(|kind| self.columns(kind, &rest));
        for (first, poles) in (0..).step_by(HEIGHT).zip(poles.chunks(HEIGHT)) {
            let mut kept = [(); 3].map(|()| vec![Vec::new(); poles.len()]);
            let mut keep = |place: usize, mut sums: Sums| {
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
            sums((poles, &rest), &mut keep);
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
    match Some(total - sum).filter(|divisor| corrected && SOUND.contains(divisor)) {
        Some(divisor) => [divisor.recip(); 3],
        None if total.is_normal() => [1.0, total.recip(), 0.0],
        None => [1.0, 0.0, 0.0],
    }
}

fn dot(row: &[f32], expansion: &Expansion) -> f64 {
    let terms = row.iter().zip(&expansion.coefficients).map(|(entry, c)| f64::from(entry * c));
    terms.sum::<f64>() * expansion.scale
}
