//! Adam, plain or preconditioned.
//!
//! The preconditioned form is known as SOAP: each layer's step is taken in the eigenbases of the
//! running means of `G Gᵀ` and `Gᵀ G`, where `G` is that layer's gradient as a matrix.
//!
//! See Kingma and Ba (arXiv 1412.6980), and Vyas et al. (arXiv 2409.11321).

use faer::{Mat, MatMut, MatRef, Scale, Side};
use gfnet_network::Layer;

/// Steps between two eigendecompositions.
const REFRESH: i32 = 20;
/// The memories of the two moments: Kingma and Ba's, and those that suit SOAP.
const PLAIN: [f64; 2] = [0.9, 0.999];
const PRECONDITIONED: [f64; 2] = [0.95, 0.99];
/// Kingma and Ba's guard against a second moment of zero.
const EPSILON: f64 = 1e-8;

pub struct Adam {
    /// The memories of the first and second moments.
    beta: [f64; 2],
    steps: i32,
    first: Vec<f64>,
    /// In the eigenbases.
    second: Vec<f64>,
    bases: Vec<Basis>,
}

/// The left and right covariances of one layer's gradient, and their eigenvectors.
struct Basis {
    layer: Layer,
    covariances: [Mat<f64>; 2],
    vectors: [Mat<f64>; 2],
}

impl Basis {
    fn new(layer: Layer) -> Self {
        let sides = [layer.outputs, layer.inputs + 1];
        let covariances = sides.map(|n| Mat::zeros(n, n));
        Self { layer, covariances, vectors: sides.map(|n| Mat::identity(n, n)) }
    }

    fn matrix<'a>(&self, all: &'a mut [f64]) -> MatMut<'a, f64> {
        let Layer { inputs, outputs, .. } = self.layer;
        MatMut::from_row_major_slice_mut(&mut all[self.layer.range()], outputs, inputs + 1)
    }

    fn observe(&mut self, gradient: MatRef<f64>, memory: f64, refresh: bool) {
        let products = [gradient * gradient.transpose(), gradient.transpose() * gradient];
        for (side, product) in products.into_iter().enumerate() {
            self.covariances[side] *= Scale(memory);
            self.covariances[side] += product;
            // The eigenvalues come sorted, so each second moment stays with its direction.
            if refresh && let Ok(eigen) = self.covariances[side].self_adjoint_eigen(Side::Lower) {
                self.vectors[side] = eigen.U().to_owned();
            }
        }
    }

    fn enter(&self, all: &mut [f64]) {
        let ([left, right], mut matrix) = (&self.vectors, self.matrix(all));
        matrix.copy_from(left.transpose() * &matrix * right);
    }

    fn leave(&self, all: &mut [f64]) {
        let ([left, right], mut matrix) = (&self.vectors, self.matrix(all));
        matrix.copy_from(left * &matrix * right.transpose());
    }
}

impl Adam {
    /// For `count` parameters, among which `preconditioned` layers lie.
    pub fn new(count: usize, preconditioned: &[Layer]) -> Self {
        Self {
            beta: if preconditioned.is_empty() { PLAIN } else { PRECONDITIONED },
            steps: 0,
            first: vec![0.0; count],
            second: vec![0.0; count],
            bases: preconditioned.iter().map(|&layer| Basis::new(layer)).collect(),
        }
    }

    pub fn step(&mut self, theta: &mut [f64], mut gradient: Vec<f64>, rate: f64) {
        let [beta1, beta2] = self.beta;
        for (first, g) in self.first.iter_mut().zip(&gradient) {
            *first = beta1 * *first + (1.0 - beta1) * g;
        }
        let mut direction = self.first.clone();
        let refresh = self.steps < REFRESH || self.steps % REFRESH == 0;
        for basis in &mut self.bases {
            basis.observe(basis.matrix(&mut gradient).as_ref(), beta2, refresh);
            basis.enter(&mut gradient);
            basis.enter(&mut direction);
        }
        self.steps += 1;
        let [unbias1, unbias2] = self.beta.map(|beta| (1.0 - beta.powi(self.steps)).recip());
        for ((direction, second), g) in direction.iter_mut().zip(&mut self.second).zip(&gradient) {
            *second = beta2 * *second + (1.0 - beta2) * g * g;
            *direction *= unbias1 / ((unbias2 * *second).sqrt() + EPSILON);
        }
        self.bases.iter().for_each(|basis| basis.leave(&mut direction));
        theta.iter_mut().zip(direction).for_each(|(theta, direction)| *theta -= rate * direction);
    }
}
