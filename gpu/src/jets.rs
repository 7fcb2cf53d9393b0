//! The chain rule for jets: forward through the layers, and back.
//!
//! A hidden layer maps `z = (z₀, zx, zy, zΔ)` to `h = (s, s′zx, s′zy, s′zΔ + s″q)`, where
//! `q = zx² + zy²` and the activation `s` is taken at `z₀`. A bar marks a derivative of `ℓ`.

use gfnet_network::Activation;

use crate::activation::{higher_derivatives, with_slope};
use crate::arrays::Array;
use crate::device::Gpu;
use crate::forward::Affine;

/// One part or four, each with a row per neuron and a column per sample.
pub(crate) type Jet = Vec<Array>;

/// What the way back needs from one hidden layer.
struct Activated {
    s1: Array,
    /// Absent when the jets are values alone.
    curved: Option<Curved>,
}

struct Curved {
    s2: Array,
    s3: Array,
    q: Array,
    /// `zx`, `zy` and `zΔ`.
    z: [Array; 3],
}

/// One pass of some samples through a network.
pub(crate) struct Pass<'a> {
    gpu: &'a Gpu,
    layers: &'a [Affine],
    /// What entered each layer.
    inputs: Vec<Jet>,
    hidden: Vec<Activated>,
}

impl<'a> Pass<'a> {
    /// Goes as far as the input of the last layer, which is all that the Jacobian needs.
    pub(crate) fn new(
        gpu: &'a Gpu,
        layers: &'a [Affine],
        activation: Activation,
        input: Jet,
    ) -> Self {
        let mut pass = Self { gpu, layers, inputs: vec![input], hidden: Vec::new() };
        for l in 0..layers.len() - 1 {
            let (h, activated) = activate(activation, pass.affine(l));
            pass.inputs.push(h);
            pass.hidden.push(activated);
        }
        pass
    }

    pub(crate) fn outputs(&self) -> Jet {
        self.affine(self.layers.len() - 1)
    }

    fn affine(&self, l: usize) -> Jet {
        let Affine { weights, biases } = &self.layers[l];
        let mut z: Jet =
            self.inputs[l].iter().map(|part| self.gpu.product(weights, part)).collect();
        z[0].inplace(|value| value + biases.clone());
        z
    }

    /// For each layer, first to last: its `z̄` given the outputs' `seeds`, and its input.
    pub(crate) fn pull_back(self, seeds: Jet) -> impl Iterator<Item = (Jet, Jet)> {
        let mut z_bars = vec![seeds];
        for (activated, next) in self.hidden.into_iter().zip(&self.layers[1..]).rev() {
            let transposed = next.weights.clone().transpose();
            let h_bar = z_bars[0].iter().map(|part| self.gpu.product(&transposed, part)).collect();
            z_bars.insert(0, activated.pull_back(h_bar));
        }
        z_bars.into_iter().zip(self.inputs)
    }
}

fn times(a: &Array, b: &Array) -> Array {
    a.clone() * b.clone()
}

fn activate(activation: Activation, z: Jet) -> (Jet, Activated) {
    let (s, s1) = with_slope(activation, z[0].clone());
    let Ok([_, zx, zy, z_laplacian]) = <[Array; 4]>::try_from(z) else {
        return (vec![s], Activated { s1, curved: None });
    };
    let (s2, s3) = higher_derivatives(activation, s.clone(), s1.clone());
    let q = times(&zx, &zx) + times(&zy, &zy);
    let h = vec![s, times(&s1, &zx), times(&s1, &zy), times(&s1, &z_laplacian) + times(&s2, &q)];
    (h, Activated { s1, curved: Some(Curved { s2, s3, q, z: [zx, zy, z_laplacian] }) })
}

impl Activated {
    /// `z̄` from `h̄`.
    fn pull_back(self, h_bar: Jet) -> Jet {
        let mut z_bar: Jet = h_bar.iter().map(|part| times(&self.s1, part)).collect();
        if let Some(Curved { s2, s3, q, z }) = self.curved {
            let along = times(&z[0], &h_bar[1]) + times(&z[1], &h_bar[2]) + times(&z[2], &h_bar[3]);
            z_bar[0].inplace(|value| value + along * s2.clone() + times(&q, &h_bar[3]) * s3);
            let twice_q_bar = times(&s2, &h_bar[3]) * 2.0;
            for axis in 0..2 {
                z_bar[1 + axis].inplace(|slope| slope + times(&z[axis], &twice_q_bar));
            }
        }
        z_bar
    }
}
