//! The rule for the boundary integral, graded towards the source and into the corners.

use std::f64::consts::PI;

use gfnet_elements::data::SMALLEST;
use gfnet_geometry::gauss::Gauss;
use gfnet_geometry::{C, Corner, Curve, Panel, length};
use gfnet_green::learned::{Green, Targets};
use gfnet_green::model::Method;

use super::Pole;

/// A corner whose exponent is this near a whole number looks smooth in a picture.
pub(crate) const LOOKS_SMOOTH: f64 = 0.01;
/// A panel is halved for a source within this many lengths of its middle. The change of variable at
/// a corner spends some of the rule's order, and needs the second.
const NEAR: f64 = 1.1;
const NEAR_A_CORNER: f64 = 2.5;
/// The difference quotient's step: far under the nodes' spacing, and within bounds that keep it
/// above rounding and its error below that of `f32`.
const STEP_OF_A_WEIGHT: f64 = 1e-4;
const STEPS: [f64; 2] = [1e-14, 1e-8];

/// How far inside the boundary `G` is taken, for its normal derivative at a node of this weight.
pub(crate) fn normal_step(weight: f64) -> f64 {
    (STEP_OF_A_WEIGHT * weight).clamp(STEPS[0], STEPS[1])
}

pub(crate) struct BoundaryRule {
    xi: C,
    pub nodes: Vec<BoundaryNode>,
    /// Where `G` is needed for its normal derivative: one or two for each node.
    pub targets: Targets,
    /// Each target's weight in the difference quotient.
    factors: Vec<f64>,
}

#[derive(Clone, Copy)]
pub(crate) struct BoundaryNode {
    /// The index of its panel.
    pub panel: usize,
    /// The curve's parameter.
    pub t: f64,
    pub z: C,
    pub inward: C,
    pub weight: f64,
}

impl BoundaryRule {
    /// Corners whose exponent is within `margin` of a whole number count as smooth.
    pub fn new(green: &Green, panels: &[Panel], pole: Pole, order: usize, margin: f64) -> Self {
        Self::on(green, panels, (0..panels.len()).map(|index| (index, order)), pole, margin)
    }

    /// On some of the panels only, each given by its index and the order of its rule.
    pub fn on(
        green: &Green,
        panels: &[Panel],
        chosen: impl Iterator<Item = (usize, usize)>,
        pole: Pole,
        margin: f64,
    ) -> Self {
        let (mut nodes, mut open) = (Vec::new(), Vec::new());
        for (index, order) in chosen {
            open.push(panels[index]);
            while let Some(panel) = open.pop() {
                let corners = corners(&panel, margin);
                let near = Self::nearness(&panel, margin)(pole);
                if panel.length() > SMALLEST && (near || corners.iter().all(Option::is_some)) {
                    open.extend(panel.halves().into_iter().rev());
                } else {
                    nodes.extend(graded(index, panel, corners, Gauss::rule(order)));
                }
            }
        }
        let (mut points, mut factors) = (Vec::new(), Vec::new());
        for node in &nodes {
            if let Method::Gaussian { .. } = green.method() {
                // Its `G` is only near zero on the boundary, and has the rounding of `f32`.
                const STEP: f64 = 1e-3;
                points.extend([node.z + node.inward * STEP, node.z - node.inward * STEP]);
                factors.extend([0.5 / STEP, -0.5 / STEP]);
            } else {
                // `G` vanishes on the boundary, to full relative precision.
                let step = normal_step(node.weight);
                points.push(node.z + node.inward * step);
                factors.push(step.recip());
            }
        }
        Self { xi: pole.at, nodes, targets: green.targets(&points), factors }
    }

    /// Tells whether a source is so near that the panel must be halved.
    pub fn nearness(panel: &Panel, margin: f64) -> impl Fn(Pole) -> bool + use<> {
        let (size, middle) = (panel.length(), panel.point(0.5));
        let graded = corners(panel, margin).iter().any(Option::is_some);
        move |pole| {
            let distance = length(middle - pole.at);
            let steep = pole.is_steep(size, distance - size / 2.0);
            steep || distance < size * if graded { NEAR_A_CORNER } else { NEAR }
        }
    }

    /// The kernel `-a ∂G/∂n` at each node, from `G` at the targets.
    pub fn kernel(&self, green: &[f64]) -> Vec<f64> {
        let mut kernel = vec![0.0; self.nodes.len()];
        for (index, green) in green.iter().enumerate() {
            kernel[self.node_of(index)] += green * self.of_target(index).1;
        }
        kernel
    }

    /// The index of a target's node.
    pub fn node_of(&self, target: usize) -> usize {
        if self.factors.len() > self.nodes.len() { target / 2 } else { target }
    }

    /// A target's node, and the share of `G` there in the kernel.
    pub fn of_target(&self, target: usize) -> (&BoundaryNode, f64) {
        (&self.nodes[self.node_of(target)], self.factors[target] * self.targets.a[target])
    }

    /// The kernel times the rule's weights, over their `total` with `absorbed = ∫ r G`, which is
    /// one for the true `G`. That keeps `u` right up to the boundary.
    pub fn weights(&self, green: &[f64], absorbed: f64) -> Vec<f64> {
        let weights: Vec<f64> =
            self.kernel(green).iter().zip(&self.nodes).map(|(k, node)| k * node.weight).collect();
        let total = weights.iter().sum::<f64>() + absorbed;
        if total.is_normal() {
            return weights.iter().map(|weight| weight / total).collect();
        }
        // Deep in a sharp tip `G` underflows, and `u` is `g` at the boundary next to it.
        let distance = |&k: &usize| length(self.nodes[k].z - self.xi);
        let nearest = (0..weights.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        (0..weights.len()).map(|k| f64::from(Some(k) == nearest)).collect()
    }
}

/// The singular corners at the panel's own ends.
fn corners(panel: &Panel, margin: f64) -> [Option<Corner>; 2] {
    let Curve::Edge { from, to } = panel.curve else { return [None; 2] };
    [(from, panel.span[0] == 0.0), (to, panel.span[1] == 1.0)]
        .map(|(corner, own)| (own && corner.is_singular(margin)).then_some(corner))
}

/// At a corner the kernel goes as `s^(π/angle - 1)`; a power of `s` makes that a polynomial.
fn graded(
    index: usize,
    panel: Panel,
    corners: [Option<Corner>; 2],
    gauss: &Gauss,
) -> impl Iterator<Item = BoundaryNode> {
    let power = corners[0]
        .or(corners[1])
        .map(|corner| (2.0 * PI / corner.angle).round().max(2.0) * corner.angle / PI);
    gauss.points().map(move |(s, weight)| {
        let from_corner = if corners[1].is_some() { 1.0 - s } else { s };
        let (s, weight) = match power {
            None => (s, weight),
            Some(power) => {
                let graded = from_corner.powf(power);
                (
                    if corners[1].is_some() { 1.0 - graded } else { graded },
                    weight * power * graded / from_corner,
                )
            }
        };
        let t = panel.parameter(s);
        let (z, tangent) = panel.curve.at(t);
        BoundaryNode {
            panel: index,
            t,
            z,
            inward: C::I * tangent / length(tangent),
            weight: weight * panel.length(),
        }
    })
}
