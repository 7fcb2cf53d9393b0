//! Finds the prevertices that give a polygon's sides their lengths.
//!
//! This is the parameter problem. The logarithms of the gaps are the unknowns, which keeps the
//! prevertices in order with no constraint (Trefethen, *SIAM J. Sci. Stat. Comput.* 1, 1980).

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use faer::linalg::solvers::Solve;
use faer::{Col, ColMut, Mat, Side};
use gfnet_geometry::{C, Curve, dot};

use super::PolygonMap;
use super::arcs::Arcs;

/// Within this range the squares of gaps neither overflow nor vanish. Each width along an inlet
/// shrinks them by `e^π`, so it allows roughly 100 widths, and a strip that many each way.
const GAPS: Range<f64> = 1e-140..1e140;
/// A fit that stops with a gap outside this range was stopped by the end of `GAPS`.
const CROWDED: Range<f64> = 1e-100..1e100;
/// In how many directions to look for a hole's outermost corners.
const BEARINGS: u32 = 16;
/// Marquardt's damping: at the start, its bounds, and its factors after a good step and a bad one.
/// Past the most, no step will help.
const FIRST_DAMPING: f64 = 1e-3;
const LEAST_DAMPING: f64 = 1e-13;
const MOST_DAMPING: f64 = 1e8;
const EASING: f64 = 10.0;
const STIFFENING: f64 = 6.0;
/// Each round costs the cube of the size, and many vertices make a smooth, easy outline.
const ROUNDS_TIMES_VERTICES: usize = 40_000;
const MOST_ROUNDS: usize = 500;
/// The worst relative miss of a side's length: at which the fit stops, at which it stops if a step
/// fails, as rounding then rules, and that it may be left with.
const CONVERGED: f64 = 1e-12;
const AT_ROUNDING: f64 = 1e-10;
const ACCEPTED: f64 = 1e-9;

/// Why a polygon has no map, and near which vertex.
#[derive(Debug)]
pub(crate) enum Unfit {
    /// An inlet or strip is so long that the gaps at its end leave the range of `f64`.
    Crowded(C),
    /// No step brought the sides nearer to their lengths.
    Stalled(C),
}

impl PolygonMap {
    /// By Levenberg–Marquardt on the logarithms of the gaps or, for a hole, of its arcs.
    pub(crate) fn fit(curves: &[Curve], hole: bool) -> Result<Self, Unfit> {
        let guess = Self::first_guess(curves, hole);
        let mut state = guess.measured().ok_or(Unfit::Stalled(curves[0].point(0.0)))?;
        let mut damping = FIRST_DAMPING;
        for _ in 0..(ROUNDS_TIMES_VERTICES / curves.len()).min(MOST_ROUNDS) {
            let State { map, misfit, jacobian } = &state;
            if misfit.norm_max() < CONVERGED || damping > MOST_DAMPING {
                break;
            }
            let mut normal = jacobian.transpose() * jacobian;
            (0..normal.nrows()).for_each(|i| normal[(i, i)] += damping);
            let step =
                normal.llt(Side::Lower).ok().map(|llt| llt.solve(jacobian.transpose() * misfit));
            let trial = step.and_then(|step| map.stepped(&step).measured());
            match trial.filter(|next| next.misfit.norm_l2() < misfit.norm_l2()) {
                Some(next) => (state, damping) = (next, (damping / EASING).max(LEAST_DAMPING)),
                None if misfit.norm_max() < AT_ROUNDING => break,
                None => damping *= STIFFENING,
            }
        }
        if state.misfit.norm_max() < ACCEPTED { Ok(state.map) } else { Err(state.fault()) }
    }

    /// Prevertices spread on the circle by arc length.
    fn first_guess(curves: &[Curve], hole: bool) -> Self {
        let mut curves = curves.to_vec();
        let last = last_corner(&curves, hole);
        curves.rotate_left(last);
        let perimeter: f64 = curves.iter().map(Curve::length).sum();
        let travelled = curves.iter().scan(0.0, |sum, curve| {
            *sum += curve.length() / perimeter;
            Some(*sum)
        });
        let places: Vec<f64> =
            travelled.take(curves.len() - 1).map(|s| -(PI * s).tan().recip()).collect();
        Self {
            vertices: curves
                .iter()
                .cycle()
                .skip(1)
                .take(curves.len())
                .map(|curve| curve.point(0.0))
                .collect(),
            gaps: places.windows(2).map(|pair| pair[1] - pair[0]).collect(),
            log_scale: 0.0,
            pole: hole.then_some(-places[0]),
        }
    }

    fn stepped(&self, step: &Col<f64>) -> Self {
        let scaled = |sizes: &[f64]| -> Vec<f64> {
            sizes.iter().zip(step.iter()).map(|(size, step)| size * (-step).exp()).collect()
        };
        match Arcs::of(self) {
            Some(arcs) => self.with_arcs(&scaled(&arcs.angles)),
            None => Self { gaps: scaled(&self.gaps), ..self.clone() },
        }
    }

    /// With the scale that suits the gaps best, which leaves one unknown fewer to search for.
    fn measured(mut self) -> Option<State> {
        let (mut misfit, mut jacobian) = self.misfit()?;
        let sides = self.vertices.len();
        let centre = |column: ColMut<f64>| {
            let lengths = column.subrows_mut(0, sides);
            let mean = lengths.as_ref().sum() / sides as f64;
            lengths.iter_mut().for_each(|entry| *entry -= mean);
            mean
        };
        self.log_scale -= centre(misfit.as_mut());
        for column in jacobian.col_iter_mut() {
            centre(column);
        }
        if let Some(arcs) = Arcs::of(&self) {
            jacobian = arcs.chain(&jacobian);
        }
        Some(State { map: self, misfit, jacobian })
    }

    /// The log of each side's length over its target and, for a hole, the residue that must
    /// vanish at the pole; and their Jacobian in the log gaps and the pole.
    fn misfit(&self) -> Option<(Col<f64>, Mat<f64>)> {
        if !self.gaps.iter().all(|gap| GAPS.contains(gap)) {
            return None;
        }
        let (n, gaps, extra) =
            (self.vertices.len(), self.gaps.len(), usize::from(self.pole.is_some()));
        let mut misfit = Col::zeros(n + 2 * extra);
        let mut jacobian = Mat::zeros(n + 2 * extra, gaps + extra);
        let beta = self.exponents();
        // The two sides that meet at infinity follow from the rest, but only feebly, and without
        // them a prevertex can run off there while the misfit falls.
        for k in 0..n {
            let first = k + 1 == n;
            let side = if first { self.first_side(&beta) } else { self.side(k, &beta) };
            misfit[k] = side.log_length + self.log_scale
                - (self.vertices[(k + 1) % n] - self.vertices[k]).norm().ln();
            let (before, after) = if first { (0..0, 0..gaps) } else { (0..k, k + 1..gaps) };
            let (mut left, mut right) = (side.pole_pull, 0.0);
            for m in before {
                left += side.pulls[m];
                jacobian[(k, m)] = left * self.gaps[m];
            }
            for m in after.rev() {
                right += side.pulls[m + 1];
                jacobian[(k, m)] = right * self.gaps[m];
            }
            if k < gaps {
                jacobian[(k, k)] = side.stretch;
            }
            if extra == 1 {
                jacobian[(k, gaps)] = -side.pole_pull;
            }
        }
        if let Some(pole) = self.pole() {
            let (mut residue, mut slope) = (C::I, C::ZERO);
            let mut write = |column: usize, value: C| {
                (jacobian[(n, column)], jacobian[(n + 1, column)]) = (value.re, value.im)
            };
            for (j, place) in self.prevertices(0).into_iter().enumerate().rev() {
                let inverse = (pole.offset - place).inv();
                residue += beta[j] * inverse;
                slope += beta[j] * inverse * inverse;
                match j {
                    0 => write(gaps, -slope),
                    _ => write(j - 1, slope * self.gaps[j - 1]),
                }
            }
            (misfit[n], misfit[n + 1]) = (residue.re, residue.im);
        }
        misfit.norm_l2().is_finite().then_some((misfit, jacobian))
    }
}

/// The corner to send to infinity.
fn last_corner(curves: &[Curve], hole: bool) -> usize {
    let all = 0..curves.len();
    if !hole {
        // The two sides that meet there are fixed by where they cross, best at a right angle.
        return greatest(all, |k| curves[k].start().map_or(0.0, |corner| corner.angle.sin().abs()));
    }
    // The pole is stored as an offset from the next prevertex, which must be near if no digits
    // are to be lost: so the side between the two should be long and exposed.
    let outermost = (0..BEARINGS).map(|turn| {
        let bearing = C::cis(TAU * f64::from(turn) / f64::from(BEARINGS));
        greatest(all.clone(), |k| dot(curves[k].point(0.0), bearing))
    });
    greatest(outermost, |k| curves[k].length())
}

fn greatest(indices: impl Iterator<Item = usize>, merit: impl Fn(usize) -> f64) -> usize {
    indices.max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or(0)
}

/// A map on the way, with its misfit and the Jacobian of that in the unknowns.
struct State {
    map: PolygonMap,
    misfit: Col<f64>,
    jacobian: Mat<f64>,
}

impl State {
    fn fault(&self) -> Unfit {
        let PolygonMap { vertices, gaps, .. } = &self.map;
        let extreme = greatest(0..gaps.len(), |k| gaps[k].ln().abs());
        if CROWDED.contains(&gaps[extreme]) {
            Unfit::Stalled(vertices[greatest(0..vertices.len(), |k| self.misfit[k].abs())])
        } else {
            Unfit::Crowded(vertices[extreme])
        }
    }
}
