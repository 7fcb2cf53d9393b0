//! Values with their derivatives in `x`, and the chain rule for them.

use burn::nn::Linear;
use burn::tensor::activation::sigmoid;
use burn::tensor::{Device, Tensor, TensorData};
use gfnet_shared::Activation;

/// Some functions of the point `x`, with their gradients and Laplacians. Each tensor has a row for each
/// sample and a column for each function.
#[derive(Clone, Debug)]
pub struct Jet {
    /// The values.
    pub value: Tensor<2>,
    /// Their derivatives along the first axis.
    pub dx: Tensor<2>,
    /// Their derivatives along the second axis.
    pub dy: Tensor<2>,
    /// Their Laplacians.
    pub laplacian: Tensor<2>,
}

impl Jet {
    /// The inputs of the paper's network for pairs `[x, ξ]`: `x`, `ξ` and `x - ξ`.
    pub fn of_pairs(pairs: &[[[f32; 2]; 2]], device: &Device) -> Self {
        let tensor = |row: &dyn Fn([[f32; 2]; 2]) -> [f32; 6]| {
            let numbers = Vec::from_iter(pairs.iter().copied().flat_map(row));
            Tensor::from_data(TensorData::new(numbers, [pairs.len(), 6]), device)
        };
        Self {
            value: tensor(&|[[x, y], [xi, eta]]| [x, y, xi, eta, x - xi, y - eta]),
            dx: tensor(&|_| [1.0, 0.0, 0.0, 0.0, 1.0, 0.0]),
            dy: tensor(&|_| [0.0, 1.0, 0.0, 0.0, 0.0, 1.0]),
            laplacian: tensor(&|_| [0.0; 6]),
        }
    }

    /// The jet of a linear layer's outputs. Its bias has no derivative.
    #[must_use]
    pub fn linear(self, layer: &Linear) -> Self {
        let [dx, dy, laplacian] =
            [self.dx, self.dy, self.laplacian].map(|own| own.matmul(layer.weight.val()));
        Self { value: layer.forward(self.value), dx, dy, laplacian }
    }

    /// The jet of any function `s` of these, given `s`, `s′` and `s″` at their values.
    #[must_use]
    pub fn compose(self, [value, first, second]: [Tensor<2>; 3]) -> Self {
        let speed = self.dx.clone() * self.dx.clone() + self.dy.clone() * self.dy.clone();
        Self {
            value,
            dx: first.clone() * self.dx,
            dy: first.clone() * self.dy,
            laplacian: first * self.laplacian + second * speed,
        }
    }

    /// The jet of an activation of these.
    #[must_use]
    pub fn activate(self, activation: Activation) -> Self {
        let s = activate(activation, self.value.clone());
        let [first, second] = match activation {
            Activation::Tanh => {
                let first = -(s.clone() * s.clone()) + 1.0;
                [first.clone(), first * s.clone() * -2.0]
            }
            Activation::Sigmoid => {
                let first = s.clone() - s.clone() * s.clone();
                [first.clone(), first * (s.clone() * -2.0 + 1.0)]
            }
            _ => [self.value.clone().cos(), -s.clone()],
        };
        self.compose([s, first, second])
    }
}

pub(crate) fn activate(activation: Activation, z: Tensor<2>) -> Tensor<2> {
    match activation {
        Activation::Tanh => z.tanh(),
        Activation::Sigmoid => sigmoid(z),
        _ => z.sin(),
    }
}
