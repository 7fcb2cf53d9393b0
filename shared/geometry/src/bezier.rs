//! Rational Bézier curves, which hold lines, arcs, ellipses and the spans of splines exactly.
//!
//! They are evaluated and cut by de Casteljau's algorithm, in homogeneous coordinates (Piegl and
//! Tiller, *The NURBS Book*, 1997).

use std::f64::consts::{FRAC_PI_2, TAU};

use gfnet_base::at_most;
use serde::{Deserialize, Serialize};

use crate::plane::{C, cross, dot, segment_distance};

/// CAD programs and meshers write no higher degree.
pub const MAX_DEGREE: usize = 11;
const MAX_POINTS: usize = MAX_DEGREE + 1;
/// Control points within this share of the chord from it make a line, but for rounding.
const STRAIGHT: f64 = 1e-9;
/// From a guess on the right chord, each step gains several digits.
const PROJECTION_STEPS: usize = 3;
/// Keeps an exact quarter turn from becoming two spans by rounding.
const SLACK: f64 = 1e-9;
/// A joint that turns by more radians than this is a corner.
const CORNER: f64 = 0.02;
/// The direction at an end is measured over this share of the curve.
const AT_THE_END: f64 = 1e-4;

/// Its control points, each with a positive weight. The parameter runs from 0 to 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bezier(#[serde(deserialize_with = "at_most::<_, _, MAX_POINTS>")] Vec<(C, f64)>);

/// A weighted offset from the first control point, and the weight.
type Homogeneous = (C, f64);

fn mix(a: Homogeneous, b: Homogeneous, t: f64) -> Homogeneous {
    (a.0 + (b.0 - a.0) * t, a.1 + (b.1 - a.1) * t)
}

impl Bezier {
    pub fn line(from: C, to: C) -> Self {
        Self::polynomial(&[from, to])
    }

    /// Of two to twelve control points.
    pub fn polynomial(points: &[C]) -> Self {
        Self(points.iter().map(|&point| (point, 1.0)).collect())
    }

    /// The polynomial through points at even steps of its parameter, as a mesh's curved edge is.
    pub fn interpolating(points: &[C]) -> Self {
        let degree = (points.len() - 1) as f64;
        let mut differences: Vec<_> = points.iter().map(|z| z - points[0]).collect();
        for level in 1..points.len() {
            (level..points.len()).rev().for_each(|k| {
                differences[k] = (differences[k] - differences[k - 1]) * degree / level as f64
            });
        }
        // Newton's form by Horner's rule, each step a product with `t - node` in Bernstein's basis.
        let mut control = vec![differences[points.len() - 1]];
        for (k, &difference) in differences.iter().enumerate().rev().skip(1) {
            let (node, n) = (k as f64 / degree, control.len() as f64);
            let term = |j: usize| {
                let (below, own) = (
                    j.checked_sub(1).map_or(C::ZERO, |j| control[j]),
                    control.get(j).copied().unwrap_or_default(),
                );
                difference + below * ((1.0 - node) * j as f64 / n)
                    - own * (node * (n - j as f64) / n)
            };
            control = (0..=control.len()).map(term).collect();
        }
        let mut span = Self::polynomial(&control.iter().map(|z| z + points[0]).collect::<Vec<_>>());
        span.set_end(1, points[points.len() - 1]);
        span
    }

    pub fn rational(points: Vec<(C, f64)>) -> Self {
        Self(points)
    }

    /// The arc `centre + u cos θ + v sin θ` from one angle through a `sweep` of up to a whole turn.
    pub fn arcs(centre: C, [u, v]: [C; 2], from: f64, sweep: f64) -> Vec<Self> {
        let sweep = sweep.clamp(-TAU, TAU);
        let count = (sweep.abs() / FRAC_PI_2 - SLACK).ceil().max(1.0);
        let (step, spoke) = (sweep / count, |angle: f64| u * angle.cos() + v * angle.sin());
        let weight = (step / 2.0).cos();
        let span = |k: u32| {
            let at = |part: f64| spoke(from + step * (f64::from(k) + part));
            Self(vec![
                (centre + at(0.0), 1.0),
                (centre + at(0.5) / weight, weight),
                (centre + at(1.0), 1.0),
            ])
        };
        (0..count as u32).map(span).collect()
    }

    pub fn points(&self) -> impl Iterator<Item = C> + Clone {
        self.0.iter().map(|point| point.0)
    }

    pub fn weights(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|point| point.1)
    }

    pub fn ends(&self) -> [C; 2] {
        [self.0[0].0, self.0[self.0.len() - 1].0]
    }

    /// Moves its start (0) or its end (1).
    pub fn set_end(&mut self, end: usize, to: C) {
        let index = end * (self.0.len() - 1);
        self.0[index].0 = to;
    }

    pub fn reverse(&mut self) {
        self.0.reverse();
    }

    /// Exact for an affine map.
    pub fn transform(&mut self, map: impl Fn(C) -> C) {
        self.0.iter_mut().for_each(|point| point.0 = map(point.0));
    }

    pub fn is_sound(&self) -> bool {
        let sound =
            |&(point, weight): &(C, f64)| point.is_finite() && weight.is_normal() && weight > 0.0;
        (2..=MAX_POINTS).contains(&self.0.len()) && self.0.iter().all(sound)
    }

    /// It strays no further than this from its chord.
    pub fn bulge(&self) -> f64 {
        let [a, b] = self.ends();
        let away = |z: C| if a == b { (z - a).norm() } else { segment_distance(a, b, z) };
        self.0[1..self.0.len() - 1].iter().map(|point| away(point.0)).fold(0.0, f64::max)
    }

    pub fn is_straight(&self) -> bool {
        let [a, b] = self.ends();
        self.bulge() <= STRAIGHT * (b - a).norm()
    }

    /// Whether both are curved, and meet with no corner. A line keeps its own ends.
    pub fn flows_into(&self, next: &Self) -> bool {
        let arriving = self.ends()[1] - self.point(1.0 - AT_THE_END);
        let leaving = next.point(AT_THE_END) - next.ends()[0];
        !self.is_straight() && !next.is_straight() && (leaving / arriving).arg().abs() < CORNER
    }

    fn homogeneous(&self) -> [Homogeneous; MAX_POINTS] {
        let mut points = [(C::ZERO, 1.0); MAX_POINTS];
        for (slot, &(point, weight)) in points.iter_mut().zip(&self.0) {
            *slot = ((point - self.0[0].0) * weight, weight);
        }
        points
    }

    /// The point at `t`, and its derivative.
    pub fn at(&self, t: f64) -> (C, C) {
        let (mut points, degree) = (self.homogeneous(), self.0.len() - 1);
        for count in (2..=degree).rev() {
            (0..count).for_each(|k| points[k] = mix(points[k], points[k + 1], t));
        }
        let [a, b] = [points[0], points[1]];
        let (sum, weight) = mix(a, b, t);
        let offset = sum / weight;
        (self.0[0].0 + offset, (b.0 - a.0 - offset * (b.1 - a.1)) * (degree as f64 / weight))
    }

    pub fn point(&self, t: f64) -> C {
        self.at(t).0
    }

    /// The parts before and after `t`.
    pub fn split(&self, t: f64) -> [Self; 2] {
        let (mut points, mut before, mut after) = (self.homogeneous(), Vec::new(), Vec::new());
        let plain = |(sum, weight): Homogeneous| (self.0[0].0 + sum / weight, weight);
        for count in (0..self.0.len()).rev() {
            before.push(plain(points[0]));
            after.insert(0, plain(points[count]));
            (0..count).for_each(|k| points[k] = mix(points[k], points[k + 1], t));
        }
        let mut parts = [Self(before), Self(after)];
        parts[1].set_end(1, self.ends()[1]);
        parts
    }

    /// The parameter of the point nearest to `z`, which must be close to the curve near `guess`.
    pub fn nearest(&self, z: C, guess: f64) -> f64 {
        (0..PROJECTION_STEPS).fold(guess, |t, _| {
            let (point, slope) = self.at(t);
            let step = dot(z - point, slope) / slope.norm_sqr();
            if step.is_finite() { (t + step).clamp(0.0, 1.0) } else { t }
        })
    }

    /// How many equal steps of the parameter keep its chords within about `distance`, up to `most`.
    pub fn steps(&self, distance: f64, most: usize) -> usize {
        if self.is_straight() {
            1
        } else {
            ((2.0 * self.bulge() / distance).sqrt().ceil() as usize).clamp(2, most)
        }
    }

    /// How many times it crosses the ray to the right from `z`, upwards less downwards.
    pub fn winding(&self, z: C) -> i32 {
        self.winding_within(z, f64::MANTISSA_DIGITS)
    }

    fn winding_within(&self, z: C, halvings: u32) -> i32 {
        let spans = |part: fn(C) -> f64| {
            self.points().any(|p| part(p) <= part(z)) && self.points().any(|p| part(p) >= part(z))
        };
        // Outside the control points' box, it winds as its chord does.
        if self.0.len() > 2 && halvings > 0 && spans(|p| p.im) && spans(|p| p.re) {
            return self.split(0.5).iter().map(|half| half.winding_within(z, halvings - 1)).sum();
        }
        let [a, b] = self.ends();
        let (rises, left) = (b.im > a.im, cross(b - a, z - a) > 0.0);
        if (a.im > z.im) == (b.im > z.im) || left != rises {
            0
        } else if rises {
            1
        } else {
            -1
        }
    }
}

#[cfg(test)]
#[test]
fn arcs_are_exact_and_stay_so_when_cut() {
    let (centre, axes) = (C::new(1e3, -2.0), [C::new(2.0, 0.0), C::I]);
    let level = |z: C| ((z - centre).re / 2.0).hypot((z - centre).im);
    let spans = Bezier::arcs(centre, axes, 0.3, -TAU);
    for part in spans.iter().flat_map(|span| span.split(0.3)) {
        let ((point, slope), step) = (part.at(0.6), 1e-4);
        assert!((level(point) - 1.0).abs() < 1e-12);
        assert!(
            ((part.point(0.6 + step) - part.point(0.6 - step)) / (2.0 * step) - slope).norm()
                < 1e-6
        );
        assert!((part.nearest(point + slope * C::I * 1e-4, 0.55) - 0.6).abs() < 1e-8);
        let winding = |scale: f64| {
            spans.iter().map(|span| span.winding(centre + (point - centre) * scale)).sum::<i32>()
        };
        assert_eq!([1.0 - 1e-9, 1.0 + 1e-9].map(winding), [-1, 0]);
    }
}
