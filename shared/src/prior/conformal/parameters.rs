//! Finds the prevertices that give a polygon's sides their lengths.

use std::f64::consts::PI;
use std::ops::Range;

use faer::linalg::solvers::Solve;
use faer::{Col, Mat, Side};

use super::PolygonMap;
use crate::geometry::{C, Wall};

/// Within this range the squares of gaps neither overflow nor vanish. Each width along an inlet
/// shrinks them by `e^π`, so it allows roughly 100 widths, and a strip that many each way.
const GAPS: Range<f64> = 1e-140..1e140;

impl PolygonMap {
    /// `None` if Levenberg–Marquardt on the logarithms of the gaps does not converge, as happens
    /// when an inlet is so deep that they underflow.
    pub(crate) fn fit(walls: &[Wall], hole: bool) -> Option<Self> {
        let mut map = Self::first_guess(walls, hole);
        let (mut misfit, mut jacobian) = map.misfit()?;
        let mut damping = 1e-3;
        // Each round costs the cube of the size, and many vertices make a smooth, easy outline.
        for _ in 0..(40_000 / walls.len()).min(500) {
            if misfit.norm_max() < 1e-12 || damping > 1e8 {
                break;
            }
            let mut normal = jacobian.transpose() * &jacobian;
            (0..normal.nrows()).for_each(|i| normal[(i, i)] += damping);
            let step =
                normal.llt(Side::Lower).ok().map(|llt| llt.solve(jacobian.transpose() * &misfit));
            let trial =
                step.map(|step| map.stepped(&step)).and_then(|map| Some((map.misfit()?, map)));
            match trial.filter(|((next, _), _)| next.norm_l2() < misfit.norm_l2()) {
                Some((state, next)) => {
                    ((misfit, jacobian), map, damping) = (state, next, (damping / 10.0).max(1e-13))
                }
                None if misfit.norm_max() < 1e-10 => break,
                None => damping *= 6.0,
            }
        }
        (misfit.norm_max() < 1e-9).then_some(map)
    }

    /// Prevertices spread on the circle by arc length.
    fn first_guess(walls: &[Wall], hole: bool) -> Self {
        let corners: Vec<_> = walls.iter().filter_map(Wall::start).collect();
        let centre = corners.iter().map(|c| c.at).sum::<C>() / corners.len() as f64;
        // The two sides that meet at infinity are fixed by where they cross, best at a right
        // angle. A hole's pole must stay out of any crowd, as it does from an outermost corner.
        let merit = |k: &usize| {
            if hole { (corners[*k].at - centre).norm_sqr() } else { corners[*k].angle.sin().abs() }
        };
        let last = (0..corners.len()).max_by(|a, b| merit(a).total_cmp(&merit(b))).unwrap_or(0);
        let mut walls = walls.to_vec();
        walls.rotate_left(last);
        let perimeter: f64 = walls.iter().map(Wall::length).sum();
        let travelled = walls.iter().scan(0.0, |sum, wall| {
            *sum += wall.length() / perimeter;
            Some(*sum)
        });
        let places: Vec<f64> =
            travelled.take(walls.len() - 1).map(|s| -(PI * s).tan().recip()).collect();
        Self {
            vertices: walls
                .iter()
                .cycle()
                .skip(1)
                .take(walls.len())
                .map(|wall| wall.point(0.0))
                .collect(),
            gaps: places.windows(2).map(|pair| pair[1] - pair[0]).collect(),
            log_scale: 0.0,
            pole: hole.then_some(-places[0]),
        }
    }

    fn stepped(&self, step: &Col<f64>) -> Self {
        let mut next = self.clone();
        next.gaps.iter_mut().enumerate().for_each(|(k, gap)| *gap *= (-step[k]).exp());
        next.log_scale -= step[self.gaps.len()];
        next.pole = self.pole.map(|pole| pole - step[self.gaps.len() + 1]);
        next
    }

    /// The log of each side's length over its target and, for a hole, the residue that must
    /// vanish at the pole; and their Jacobian in the log gaps, the log scale and the pole.
    fn misfit(&self) -> Option<(Col<f64>, Mat<f64>)> {
        if !self.gaps.iter().all(|gap| GAPS.contains(gap)) {
            return None;
        }
        let (sides, extra) = (self.gaps.len(), usize::from(self.pole.is_some()));
        let mut misfit = Col::zeros(sides + 1 + 2 * extra);
        let mut jacobian = Mat::zeros(sides + 1 + 2 * extra, sides + 1 + extra);
        let beta = self.exponents();
        // The side that ends at infinity follows from the rest, but only feebly if the corner
        // there is nearly straight.
        for k in 0..=sides {
            let side = self.side(k, &beta);
            misfit[k] = side.log_length + self.log_scale
                - (self.vertices[k + 1] - self.vertices[k]).norm().ln();
            let (mut left, mut right) = (side.pole_pull, 0.0);
            for m in 0..k {
                left += side.pulls[m];
                jacobian[(k, m)] = left * self.gaps[m];
            }
            for m in (k + 1..sides).rev() {
                right += side.pulls[m + 1];
                jacobian[(k, m)] = right * self.gaps[m];
            }
            jacobian[(k, k)] = side.stretch;
            jacobian[(k, sides)] = 1.0;
            if extra == 1 {
                jacobian[(k, sides + 1)] = -side.pole_pull;
            }
        }
        if let Some(pole) = self.pole() {
            let (mut residue, mut slope) = (C::I, C::ZERO);
            let mut write = |column: usize, value: C| {
                (jacobian[(sides + 1, column)], jacobian[(sides + 2, column)]) =
                    (value.re, value.im)
            };
            for (j, place) in self.prevertices(0).into_iter().enumerate().rev() {
                let inverse = (pole.offset - place).inv();
                residue += beta[j] * inverse;
                slope += beta[j] * inverse * inverse;
                match j {
                    0 => write(sides + 1, -slope),
                    _ => write(j - 1, slope * self.gaps[j - 1]),
                }
            }
            (misfit[sides + 1], misfit[sides + 2]) = (residue.re, residue.im);
        }
        misfit.norm_l2().is_finite().then_some((misfit, jacobian))
    }
}
