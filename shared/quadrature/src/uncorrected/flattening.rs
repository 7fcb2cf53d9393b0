//! From `u` on the polygon that stands in for a curve, to `u` within the curve itself.
//!
//! The polygon errs only beside the boundary, where `u - g` is nearly a slope times the depth `d`
//! from the true curve. The solution on the polygon is that slope times `d - H`, where `H` solves
//! the equation with the polygon's own depth as its boundary values. Green's formula gives `H`, so
//! the slope is known, and the rest of `u` with it: a boundary value correction (Bramble, Dupont
//! and Thomée, 1972).

use gfnet_elements::data::{Data, Function, boundary_values};
use gfnet_elements::mesh::EXACT;
use gfnet_geometry::{C, Domain, Place, dot, length};
use gfnet_problem::Problem;

use crate::rules::BoundaryRule;
use crate::value::Value;

/// A panel with less of the kernel's weight adds nothing to `H`, as its depths cancel too.
const LIGHT: f64 = 1e-5;
/// A point nearer to the polygon than this share of its straying would give the slope as 0/0, so
/// the slope is taken this many times the straying from the curve.
const TOO_NEAR: f64 = 0.05;
const STAND_IN: f64 = 2.0;

/// How one point lies to the true boundary.
#[derive(Clone, Copy)]
pub(super) struct Depth {
    /// `H`.
    shift: f64,
    /// `d`.
    depth: f64,
    /// `g` at the nearest point.
    g: f64,
    /// `f/a` and `r/a`, in the frame.
    load: [f64; 2],
}

fn depth(z: C, (foot, inward): (C, C)) -> f64 {
    length(z - foot).copysign(dot(z - foot, inward))
}

impl Depth {
    /// `None` where there are no curves, or `g` has no value. `weights` are the `rule`'s.
    pub fn new(
        problem: &Problem,
        data: &Data,
        xi: C,
        rule: &BoundaryRule,
        weights: &[f64],
    ) -> Option<Self> {
        let domain = problem.domain();
        if domain.straying() < EXACT {
            return None;
        }
        let (mut shift, mut start) = (0.0, 0);
        for panel in rule.nodes.chunk_by(|a, b| a.panel == b.panel) {
            let own = &weights[start..start + panel.len()];
            start += panel.len();
            if own.iter().sum::<f64>() > LIGHT {
                let depths = panel.iter().map(|node| {
                    let foot = domain.on_curve(node.z);
                    foot.map_or(0.0, |foot| depth(node.z, (foot, node.inward)))
                });
                shift += depths.zip(own).map(|(depth, weight)| depth * weight).sum::<f64>();
            }
        }
        let foot = domain.foot(xi);
        // Beside a corner the nearest edge's normal may point away.
        let depth =
            if domain.on_curve(xi).is_some() { depth(xi, foot) } else { length(xi - foot.0) };
        let (g, point) =
            (boundary_values(domain, &data.g, &[foot.0])[0], domain.frame().outward(xi));
        let f = data.f.value(point) * domain.frame().scale.powi(2) / problem.a().value(point);
        let load = [if f.is_finite() { f } else { 0.0 }, problem.reactions(&[xi])[0]];
        (g.is_finite() && depth > shift).then_some(Self { shift, depth, g, load })
    }

    /// The parts of the slope, from those of `u` on the polygon.
    fn slopes(&self, value: Value) -> [f64; 2] {
        let rises = [value.source, value.boundary - self.g];
        let [source, boundary] = rises.map(|rise| rise / (self.depth - self.shift));
        // A load bends `u`, so that it is steeper at the boundary than on the way there: across a
        // strip, up to twice.
        let bend = (self.load[0] - self.load[1] * value.source) * self.depth / 2.0;
        [source + bend.max(-source.abs()).min(source.abs()), boundary]
    }

    pub fn corrected(&self, value: Value) -> Value {
        let [source, boundary] = self.slopes(value).map(|slope| slope * self.shift);
        Value { source: value.source + source, boundary: value.boundary + boundary }
    }
}

/// A point within a true curve that is on or outside its polygon, and one further in that is solved
/// at in its place.
pub(super) struct StandIn {
    pub point: [f64; 2],
    foot: C,
    /// The first one's depth over the second's.
    share: f64,
}

impl StandIn {
    pub fn new(domain: &Domain, point: [f64; 2]) -> Option<Self> {
        let (z, straying) = (domain.frame().inward(point), domain.straying());
        let beside = domain.on_curve(z).filter(|_| straying >= EXACT && !domain.is_on_curve(z))?;
        let (foot, inward) = domain.foot(z);
        let asked = depth(z, (beside, inward));
        if asked <= 0.0 && !domain.contains(z)
            || domain.contains(z) && domain.distance(z) > TOO_NEAR * straying
        {
            return None;
        }
        let share = asked / (STAND_IN * straying);
        let point = domain.frame().outward(foot + (z - foot) / share);
        (domain.locate(point) == Place::Inside).then_some(Self { point, foot, share })
    }

    /// The first one's value, from the second's.
    pub fn value(&self, domain: &Domain, g: &Function, Value { source, boundary }: Value) -> Value {
        let g = boundary_values(domain, g, &[self.foot])[0];
        let boundary = if g.is_finite() { g + self.share * (boundary - g) } else { boundary };
        Value { source: self.share * source, boundary }
    }
}
