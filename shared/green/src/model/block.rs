//! One of a model's networks, with its place and its record.

use gfnet_geometry::C;
use gfnet_network::{Activation, Network};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::ansatz::{Ansatz, Coordinate, Input};

/// The widest layer. The weights between two such layers would fill a model file.
pub const MAX_WIDTH: usize = 4096;
/// The most hidden layers.
pub const MAX_DEPTH: usize = 60;
/// Training keeps weights far below this, so a larger one is damage.
pub const LARGEST_WEIGHT: f32 = 1e6;

/// The network for the sources `ξ` in one rectangle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Block {
    /// `[x0, y0, x1, y1]`, in the user's coordinates.
    pub bounds: [f64; 4],
    /// Empty in a `gaussian` model.
    pub ansatz: Ansatz,
    pub network: Network,
    /// The relative l2 error that validation found.
    pub error: f64,
    pub steps: u32,
    /// The loss at some of the steps.
    pub curve: Vec<(u32, f32)>,
}

impl Block {
    /// The least block that a model of this method can hold. Its output is zero.
    pub fn placeholder(method: &Method) -> Self {
        let (ansatz, inputs) = match method {
            Method::Gated { .. } => {
                let coordinates = vec![Coordinate::Local { centre: C::ZERO, gain: 1.0, bend: 0.0 }];
                (
                    Ansatz {
                        coordinates,
                        inputs: vec![Input::Point(0)],
                        gates: Vec::new(),
                        amplitude: Some(0.0),
                    },
                    2,
                )
            }
            Method::Gaussian { auxiliary, .. } => (Ansatz::default(), gaussian_inputs(*auxiliary)),
        };
        let network = Network::zeros(vec![inputs, 1], Activation::Sin);
        Self { bounds: [0.0; 4], ansatz, network, error: 0.0, steps: 0, curve: Vec::new() }
    }

    /// Whether its shape suits `method`, and its numbers are finite.
    pub(super) fn fits(&self, method: &Method) -> bool {
        let Network { widths, weights, .. } = &self.network;
        let ends = match method {
            Method::Gated { pieces, .. } if self.ansatz.is_sound(pieces) => {
                [self.ansatz.features(), self.ansatz.outputs()]
            }
            Method::Gated { .. } => return false,
            Method::Gaussian { auxiliary, .. } => [gaussian_inputs(*auxiliary), 1],
        };
        (2..=MAX_DEPTH + 2).contains(&widths.len())
            && widths.iter().all(|width| (1..=MAX_WIDTH).contains(width))
            && ends == [self.network.inputs(), self.network.outputs()]
            && self.network.layers().last().is_some_and(|layer| layer.range().end == weights.len())
            && weights.iter().all(|weight| weight.abs() < LARGEST_WEIGHT)
            && self.bounds.iter().all(|bound| bound.is_finite())
            && (0.0..f64::INFINITY).contains(&self.error)
            && self.curve.iter().all(|(_, loss)| loss.is_finite())
    }
}

/// The coordinates of `x` and `ξ`, and perhaps of `x - ξ`.
fn gaussian_inputs(auxiliary: bool) -> usize {
    if auxiliary { 6 } else { 4 }
}
