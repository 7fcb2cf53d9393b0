//! What is trained: each hidden neuron is `σ(p·(Wx + b))`, with `p` learned as well.
//!
//! The vector `θ` holds the weights in a [`Network`]'s order, and then each `p`. A back end and a
//! model file see only the products.

use std::f64::consts::TAU;
use std::ops::Range;

use fastrand::Rng;
use gfnet_network::Network;

/// As in the authors' program.
const FIRST_BIAS: f64 = 0.01;

pub struct Parameters {
    pub shape: Network,
    /// Where the weights and the bias of each hidden neuron lie.
    neurons: Vec<Range<usize>>,
}

fn normal(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos()
}

impl Parameters {
    pub fn new(shape: Network) -> Self {
        let (layers, mut neurons) = (shape.layers(), Vec::new());
        for layer in &layers[..layers.len() - 1] {
            let size = layer.inputs + 1;
            neurons.extend(layer.range().step_by(size).map(|start| start..start + size));
        }
        Self { shape, neurons }
    }

    /// Xavier-normal weights, biases of 0.01, and `p` from N(0, 1).
    pub fn random(&self, auxiliary_gain: f64, rng: &mut Rng) -> Vec<f64> {
        let mut theta = Vec::new();
        for layer in self.shape.layers() {
            let deviation = (2.0 / (layer.inputs + layer.outputs) as f64).sqrt();
            let gain = |k| if layer.start == 0 && k >= 4 { auxiliary_gain } else { 1.0 };
            for _ in 0..layer.outputs {
                theta.extend((0..layer.inputs).map(|k| deviation * normal(rng) * gain(k)));
                theta.push(FIRST_BIAS);
            }
        }
        theta.extend(self.neurons.iter().map(|_| normal(rng)));
        theta
    }

    /// The `θ` of a trained network, with every `p` at 1.
    pub fn of(&self, network: &Network) -> Vec<f64> {
        let weights = network.weights.iter().map(|&weight| f64::from(weight));
        weights.chain(self.neurons.iter().map(|_| 1.0)).collect()
    }

    pub fn network(&self, theta: &[f64]) -> Network {
        let (weights, gains) = theta.split_at(self.shape.weights.len());
        let mut weights = weights.to_vec();
        for (neuron, p) in self.neurons.iter().zip(gains) {
            weights[neuron.clone()].iter_mut().for_each(|weight| *weight *= p);
        }
        Network { weights: weights.into_iter().map(|w| w as f32).collect(), ..self.shape.clone() }
    }

    /// Turns a gradient in the network's weights into one in `θ`.
    pub fn pull_back(&self, theta: &[f64], gradient: &mut Vec<f64>) {
        for (neuron, p) in self.neurons.iter().zip(&theta[self.shape.weights.len()..]) {
            let own = &mut gradient[neuron.clone()];
            let in_p = own.iter().zip(&theta[neuron.clone()]).map(|(g, w)| g * w).sum();
            own.iter_mut().for_each(|g| *g *= p);
            gradient.push(in_p);
        }
    }
}
