//! The frozen layer: `x`, `ξ` and, if the network has inputs for it, `x - ξ`.

use gfnet_geometry::C;
use gfnet_network::{Jets, Matrix, Network};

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
