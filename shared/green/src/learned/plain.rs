//! A plain network, whose one output is `G`. Its inputs are `x`, `ξ` and, if it has room for it, `x - ξ`.

use std::f64::consts::TAU;

use gfnet_geometry::C;
use gfnet_network::{Cpu, Jets, Matrix, Network};
use gfnet_problem::Problem;

/// A column for each pair `[x, ξ]`.
pub fn features(network: &Network, pairs: impl ExactSizeIterator<Item = [C; 2]>) -> Matrix {
    let mut inputs = Matrix::zeros(network.inputs(), pairs.len());
    for (column, [x, xi]) in pairs.enumerate() {
        let all = [x.re, x.im, xi.re, xi.im, x.re - xi.re, x.im - xi.im];
        (0..inputs.rows).for_each(|row| inputs[[row, column]] = all[row] as f32);
    }
    inputs
}

/// The features, with their derivatives in `x`.
pub fn jets(network: &Network, pairs: impl ExactSizeIterator<Item = [C; 2]>) -> Jets {
    let mut inputs = Jets::zeros(network.inputs(), pairs.len());
    inputs.parts[0] = features(network, pairs);
    for row in [0, 1, 4, 5].into_iter().filter(|&row| row < network.inputs()) {
        inputs.parts[1 + row % 2].row_mut(row).fill(1.0);
    }
    inputs
}

/// `∇ₓG` for each pair `[x, ξ]`, with lengths in the frame.
pub fn gradients(network: &Network, pairs: impl ExactSizeIterator<Item = [C; 2]>) -> Vec<C> {
    let green = Cpu::outputs(network, &jets(network, pairs).parts);
    green[1].data.iter().zip(&green[2].data).map(|(&x, &y)| C::new(x.into(), y.into())).collect()
}

/// `L G` for each pair `[x, ξ]`, with lengths in the frame.
pub fn operator(problem: &Problem, network: &Network, pairs: &[[C; 2]]) -> Vec<f64> {
    let frame = problem.domain().frame();
    let points = Vec::from_iter(pairs.iter().map(|pair| frame.outward(pair[0])));
    let slopes = [0, 1].map(|axis| problem.a().derivative(axis));
    let [a, ax, ay, r] =
        [problem.a(), &slopes[0], &slopes[1], problem.r()].map(|own| own.values(&points));
    let green = Cpu::outputs(network, &jets(network, pairs.iter().copied()).parts);
    let at = |s: usize| {
        let [value, dx, dy, laplacian] = [0, 1, 2, 3].map(|part| f64::from(green[part].data[s]));
        (r[s] * frame.scale * value - ax[s] * dx - ay[s] * dy) * frame.scale - a[s] * laplacian
    };
    (0..pairs.len()).map(at).collect()
}

/// The Gaussian of standard deviation `width` that stands for δ, at `offset` from its centre.
pub fn gaussian(offset: C, width: f64) -> f64 {
    let variance = width * width;
    (-offset.norm_sqr() / (2.0 * variance)).exp() / (TAU * variance)
}
