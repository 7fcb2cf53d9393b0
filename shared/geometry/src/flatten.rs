//! The polygon that stands in for a curved outline.
//!
//! Moving the boundary outwards by `δ` changes `u` as boundary values of `-δ ∂u/∂n` would
//! (Hadamard's formula). A polygon with its vertices on the curve has a `δ` of one sign, which errs
//! by the sagitta everywhere. So each vertex is moved until `δ` has a mean of zero on every chord.
//! What is left waves with the chords, and dies out within one of them from the boundary.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::bezier::Bezier;
use crate::outline::Outline;
use crate::path::Path;
use crate::plane::{C, cross, segment_distance};

/// No chord turns by more, so that no vertex counts as re-entrant and crowds the mesh.
const MOST_TURN: f64 = 0.28;
/// A span is measured in this many steps.
const STEPS: usize = 24;
/// A chord is compared with the curve at this many places.
const PROBES: u32 = 8;
/// Where curvature changes fast, chords miss by more than it says, and are shortened up to this
/// many times, until they are within the next factor of the aim.
const ROUNDS: usize = 6;
const NEAR_ENOUGH: f64 = 1.3;
/// No chord is shorter than this share of the distance aimed at, however tight the curve.
const SHORTEST: f64 = 3.0;
/// A wavy boundary acts as a smooth one further into the domain, since its crests count for more.
/// By the Fourier series of a chord's sagitta, that takes `36 ζ(3)/π³` times the square of the area
/// that the chord cuts off, over that of its length.
const ROUGHNESS: f64 = 1.396;

/// The outline, and how far it strays from the path, which is about `aim` at most.
pub(crate) fn flatten(path: &Path, is_hole: bool, aim: f64) -> (Outline, f64) {
    if let Some(circle) = as_circle(path).filter(|(_, distance)| *distance <= aim / 2.0) {
        return circle;
    }
    let mut spans: Vec<_> = path.spans().collect();
    let joint = |k: usize| spans[(k + spans.len() - 1) % spans.len()].flows_into(spans[k]);
    let first = (0..spans.len()).find(|&k| !joint(k));
    spans.rotate_left(first.unwrap_or(0));
    let side = if (path.area() > 0.0) != is_hole { 1.0 } else { -1.0 };
    let (mut vertices, mut distance) = (Vec::new(), 0.0f64);
    for spans in spans.chunk_by(|a, b| a.flows_into(b)) {
        if spans[0].is_straight() {
            vertices.push(spans[0].ends()[0]);
            continue;
        }
        let (own, strays) = Run { spans, closed: first.is_none(), side }.polygon(aim);
        vertices.extend(own);
        distance = distance.max(strays);
    }
    (Outline::Polygon(vertices.into_iter().map(|z| [z.re, z.im]).collect()), distance)
}

/// The circle of the same area and centroid, and how far it strays from the path.
fn as_circle(path: &Path) -> Option<(Outline, f64)> {
    if path.spans().any(Bezier::is_straight) {
        return None;
    }
    let probes =
        |span: &Bezier| (0..STEPS).map(|k| span.point(k as f64 / STEPS as f64)).collect::<Vec<_>>();
    let points: Vec<_> = path.spans().flat_map(probes).collect();
    // The centre that fits best in Kåsa's algebraic sense, which is exact for a true circle.
    let mean = points.iter().sum::<C>() / points.len() as f64;
    let moments = |term: fn(C) -> C| points.iter().map(|z| term(z - mean)).sum::<C>();
    let (size, skew, third) =
        (moments(|z| z.norm_sqr().into()).re, moments(|z| z * z), moments(|z| z * z.norm_sqr()));
    let centre = mean + (third * size - skew * third.conj()) / (size * size - skew.norm_sqr());
    let radius = (path.area().abs() / std::f64::consts::PI).sqrt();
    let radii = points.iter().map(|z| (z - centre).norm());
    let [least, most] = radii.fold([f64::MAX, 0.0], |[least, most], r| [least.min(r), most.max(r)]);
    // The area has only eight digits, which must not blur a true circle.
    let radius = radius.max(least).min(most);
    let circle = Outline::Circle { centre: [centre.re, centre.im], radius };
    (centre.is_finite() && path.winding(centre).abs() == 1)
        .then_some((circle, (most - radius).max(radius - least)))
}

/// Curved spans with no corner between them. Its parameter counts the steps of all.
struct Run<'a> {
    spans: &'a [&'a Bezier],
    /// Whether it is the whole outline. Otherwise its ends stay where they are.
    closed: bool,
    /// 1 if the domain is on its left, or else -1.
    side: f64,
}

impl Run<'_> {
    fn point(&self, step: f64) -> C {
        let along = step / STEPS as f64;
        let span = (along as usize).min(self.spans.len() - 1);
        self.spans[span].point(along - span as f64)
    }

    /// Its vertices but the last, and how far they stray from it.
    fn polygon(&self, aim: f64) -> (Vec<C>, f64) {
        let (mut weights, mut found) = (self.weights(aim), (Vec::new(), 0.0));
        for _ in 0..ROUNDS {
            let cuts = self.cuts(&weights);
            let mut vertices = self.vertices(&cuts);
            let mut worst = 0.0f64;
            for (chord, ends) in cuts.windows(2).zip(vertices.windows(2)) {
                let away = |z: C| segment_distance(ends[0], ends[1], z);
                let strays = self.probes(chord).map(away).fold(0.0, f64::max);
                let steps = chord[0] as usize..(chord[1].ceil() as usize).min(weights.len());
                weights[steps].iter_mut().for_each(|w| *w *= (strays / aim).sqrt().clamp(1.0, 2.0));
                worst = worst.max(strays);
            }
            vertices.pop();
            found = (vertices, worst);
            if worst <= NEAR_ENOUGH * aim {
                break;
            }
        }
        found
    }

    /// How many chords each step needs. One of length `h` strays by `κh²/12` once it is moved.
    fn weights(&self, aim: f64) -> Vec<f64> {
        let count = self.spans.len() * STEPS;
        let steps: Vec<_> =
            (0..count).map(|k| self.point((k + 1) as f64) - self.point(k as f64)).collect();
        let bend = |k: usize| (steps[k + 1] * steps[k].conj()).arg().abs();
        let weight = |k: usize| {
            let (turn, length) =
                (bend(k.max(1) - 1).midpoint(bend(k.min(count - 2))), steps[k].norm());
            (turn * length / (12.0 * aim))
                .sqrt()
                .max(turn / MOST_TURN)
                .min(length / (SHORTEST * aim))
        };
        (0..count).map(|k| weight(k).max(f64::EPSILON)).collect()
    }

    /// The parameters that share the weight evenly. A chord at a fixed end has only one vertex to
    /// move, and needs half the sagitta for that to do.
    fn cuts(&self, weights: &[f64]) -> Vec<f64> {
        let total: f64 = weights.iter().sum();
        let (short, fewest) = if self.closed { (0.0, 3.0) } else { (1.0 - FRAC_1_SQRT_2, 1.0) };
        let count = (total + 2.0 * short).ceil().max(fewest);
        let (mut cuts, mut step, mut before) = (vec![0.0], 0, 0.0);
        for k in 1..count as u32 {
            let wanted = total * (f64::from(k) - short) / (count - 2.0 * short);
            while before + weights[step] < wanted && step + 1 < weights.len() {
                (step, before) = (step + 1, before + weights[step]);
            }
            cuts.push(step as f64 + ((wanted - before) / weights[step]).min(1.0));
        }
        cuts.push(weights.len() as f64);
        cuts
    }

    fn probes(&self, chord: &[f64]) -> impl Iterator<Item = C> {
        let (from, width) = (chord[0], chord[1] - chord[0]);
        (0..=PROBES).map(move |k| self.point(from + width * f64::from(k) / f64::from(PROBES)))
    }

    /// The points at the cuts, each moved across to take up its share of the area that the two
    /// chords beside it cut off.
    fn vertices(&self, cuts: &[f64]) -> Vec<C> {
        let (mut points, n) =
            (Vec::from_iter(cuts.iter().map(|&cut| self.point(cut))), cuts.len() - 1);
        (points[0], points[n]) =
            (self.spans[0].ends()[0], self.spans[self.spans.len() - 1].ends()[1]);
        let cut_off = |chord: &[f64]| {
            let z: Vec<_> = self.probes(chord).collect();
            let area = |by: usize| -> f64 {
                (0..z.len() - by)
                    .step_by(by)
                    .map(|k| cross(z[k] - z[0], z[k + by] - z[0]) / 2.0)
                    .sum()
            };
            let (area, chord) = ((4.0 * area(1) - area(2)) / 3.0, z[z.len() - 1] - z[0]);
            area + self.side * ROUGHNESS * area * area / chord.norm_sqr().max(area.abs())
        };
        let areas: Vec<_> = cuts.windows(2).map(cut_off).collect();
        let share = |chord: usize| {
            areas[chord] * if !self.closed && [0, n - 1].contains(&chord) { 1.0 } else { 0.5 }
        };
        let moved = |k: usize| {
            if !self.closed && [0, n].contains(&k) {
                return points[k];
            }
            let (before, after) = ((k + n - 1) % n, k % n);
            let across = points[after + 1] - points[before];
            points[after]
                - C::I * across * (2.0 * (share(before) + share(after)) / across.norm_sqr())
        };
        (0..=n).map(moved).collect()
    }
}
