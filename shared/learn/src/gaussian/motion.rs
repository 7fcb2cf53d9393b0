//! Rigid motions of the frame. Moving `G` with one is an exact edit of the first layer.

use gfnet_geometry::{C, dot};
use gfnet_network::Network;
use gfnet_problem::Problem;

/// A symmetry must hold this closely, which is all that single precision can tell.
const ALIKE: f64 = 1e-7;
/// Where each curve is tried: three points fix a circle.
const PROBES: [f64; 3] = [0.0, 0.3, 0.7];

/// One of the eight symmetries of the frame's square.
#[derive(Clone, Copy, Debug)]
pub struct Mirror {
    /// Whether x and y change places, before the signs apply.
    swap: bool,
    signs: [f64; 2],
}

impl Mirror {
    /// The identity comes first.
    pub fn all() -> impl Iterator<Item = Self> {
        let sign = |bit: u8| if bit == 0 { 1.0 } else { -1.0 };
        (0..8).map(move |k| Self { swap: k & 4 != 0, signs: [sign(k & 1), sign(k & 2)] })
    }

    pub fn apply(self, z: C) -> C {
        let (x, y) = if self.swap { (z.im, z.re) } else { (z.re, z.im) };
        C::new(self.signs[0] * x, self.signs[1] * y)
    }

    /// Whether it maps the boundary onto itself, and leaves `a` and `r` as they are at `points`.
    pub fn preserves(self, problem: &Problem, points: &[C]) -> bool {
        let domain = problem.domain();
        let mut on_boundary = domain.curves().flat_map(|curve| PROBES.map(|t| curve.point(t)));
        let outward = |z: C| domain.frame().outward(z);
        let here: Vec<_> = points.iter().map(|&z| outward(z)).collect();
        let there: Vec<_> = points.iter().map(|&z| outward(self.apply(z))).collect();
        on_boundary.all(|z| domain.distance(self.apply(z)) < ALIKE)
            && [problem.a(), problem.r()].iter().all(|coefficient| {
                let mut pairs =
                    coefficient.values(&here).into_iter().zip(coefficient.values(&there));
                pairs.all(|(a, b)| (a - b).abs() <= ALIKE * a.abs())
            })
    }

    /// The network of `G(T⁻¹x, T⁻¹ξ)`. As `T` is orthogonal, `w·T⁻¹z = Tw·z`.
    pub fn image(self, network: &Network) -> Network {
        edit_first_layer(network, |weights, _| {
            for w in weights {
                let turned = self.apply(vector(*w));
                *w = [turned.re as f32, turned.im as f32];
            }
        })
    }
}

/// The network of `G(x - shift, ξ - shift)`.
pub fn shifted(network: &Network, shift: C) -> Network {
    edit_first_layer(network, |weights, bias| {
        *bias -= dot(vector(weights[0]) + vector(weights[1]), shift) as f32;
    })
}

fn vector([x, y]: [f32; 2]) -> C {
    C::new(x.into(), y.into())
}

/// `edit` gets each neuron's weights for `x`, `ξ` and any `x - ξ`, and its bias.
fn edit_first_layer(network: &Network, edit: impl Fn(&mut [[f32; 2]], &mut f32)) -> Network {
    let (mut network, layer) = (network.clone(), network.layers()[0]);
    for neuron in network.weights[layer.range()].chunks_exact_mut(layer.inputs + 1) {
        let (weights, bias) = neuron.as_chunks_mut();
        edit(weights, &mut bias[0]);
    }
    network
}
