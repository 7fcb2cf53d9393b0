//! The one suite that every [`Backend`] must pass, against plain `f64` arithmetic and finite
//! differences. It panics on a disagreement, and is for tests only.

use super::{Activation, Backend, Jets, Matrix, Network};

/// Not a multiple of any vector width, and more than one chunk of the Jacobian.
const SAMPLES: usize = 301;

/// Checks values, jets, the gradient and the normal equations, for each activation.
pub fn check(backend: &dyn Backend) {
    for activation in [Activation::Sin, Activation::Tanh, Activation::Sigmoid] {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut network = Network::zeros(vec![3, 7, 5, 2], activation);
        network.weights.fill_with(|| 3.0 * rng.f32() - 1.5);
        let points: Vec<_> = (0..SAMPLES).map(|_| [2.0 * rng.f64() - 1.0, rng.f64()]).collect();
        for parts in [4, 1] {
            let mut seeds = Jets { parts: vec![Matrix::zeros(2, SAMPLES); parts] };
            seeds.parts.iter_mut().for_each(|part| part.data.fill_with(|| rng.f32() - 0.5));
            check_case(backend, &network, &points, &seeds);
        }
    }
}

fn check_case(backend: &dyn Backend, network: &Network, points: &[[f64; 2]], seeds: &Jets) {
    let parts = seeds.parts.len();
    let name = |what: &str| format!("{what}, {:?}, {parts} parts", network.activation);
    let weights: Vec<f64> = network.weights.iter().map(|&w| w.into()).collect();
    let inputs = tabulate(points, parts, features);
    let outputs = |weights: &[f64], p| jet(|p| evaluate(network, weights, features(p)), p);

    let jets = backend.jets(network, &inputs).expect("the jets are computed");
    let expected = tabulate(points, parts, |p| evaluate(network, &weights, features(p)));
    for (found, expected) in jets.parts.iter().zip(&expected.parts) {
        agree(&name("jets"), &found.data, expected.data.iter().map(|&v| v.into()), 1e-5);
    }

    let seeded = |weights: &[f64], s: usize| -> f64 {
        let outputs = outputs(weights, points[s]);
        let term = |k: usize| f64::from(seeds.parts[k / 2][[k % 2, s]]) * outputs[k / 2][k % 2];
        (0..2 * parts).map(term).sum()
    };
    let column = |w: usize| -> Vec<f64> {
        let (mut up, mut down) = (weights.clone(), weights.clone());
        up[w] += 1e-3;
        down[w] -= 1e-3;
        (0..SAMPLES).map(|s| (seeded(&up, s) - seeded(&down, s)) / 2e-3).collect()
    };
    let jacobian: Vec<_> = (0..weights.len()).map(column).collect();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();

    let gradient = backend.gradient(network, &inputs, seeds).expect("the gradient is computed");
    agree(&name("gradient"), &gradient, jacobian.iter().map(|j| j.iter().sum()), 1e-4);

    let residuals: Vec<f64> = points.iter().map(|p| p[0] - p[1]).collect();
    let rounded: Vec<f32> = residuals.iter().map(|&r| r as f32).collect();
    let (normal, right) =
        backend.normal_equations(network, &inputs, seeds, &rounded).expect("JᵀJ is computed");
    agree(&name("Jᵀr"), &right, jacobian.iter().map(|j| dot(j, &residuals)), 1e-4);
    let lower = || (0..weights.len()).flat_map(|i| (0..=i).map(move |j| [i, j]));
    let found: Vec<f32> = lower().map(|index| normal[index]).collect();
    agree(&name("JᵀJ"), &found, lower().map(|[i, j]| dot(&jacobian[i], &jacobian[j])), 1e-4);
}

/// Inputs whose jets have no zero part.
fn features([x, y]: [f64; 2]) -> Vec<f64> {
    vec![x + 0.5 * y * y, x * y, (x - y).exp()]
}

/// The network by its definition.
pub fn evaluate(network: &Network, weights: &[f64], mut values: Vec<f64>) -> Vec<f64> {
    let layers = network.layers();
    for (l, layer) in layers.iter().enumerate() {
        values.push(1.0);
        let neuron = |row: &[f64]| {
            let z: f64 = row.iter().zip(&values).map(|(w, v)| w * v).sum();
            match network.activation {
                _ if l + 1 == layers.len() => z,
                Activation::Sin => z.sin(),
                Activation::Tanh => z.tanh(),
                Activation::Sigmoid => 1.0 / (1.0 + (-z).exp()),
            }
        };
        values = weights[layer.range()].chunks(layer.inputs + 1).map(neuron).collect();
    }
    values
}

/// Value, ∂x, ∂y and Laplacian by central differences.
fn jet(f: impl Fn([f64; 2]) -> Vec<f64>, [x, y]: [f64; 2]) -> [Vec<f64>; 4] {
    const H: f64 = 2e-4;
    let [centre, east, west, north, south] =
        [[x, y], [x + H, y], [x - H, y], [x, y + H], [x, y - H]].map(f);
    let each = |part: &dyn Fn(usize) -> f64| (0..centre.len()).map(part).collect();
    [
        centre.clone(),
        each(&|i| (east[i] - west[i]) / (2.0 * H)),
        each(&|i| (north[i] - south[i]) / (2.0 * H)),
        each(&|i| (east[i] + west[i] + north[i] + south[i] - 4.0 * centre[i]) / (H * H)),
    ]
}

fn tabulate(points: &[[f64; 2]], parts: usize, f: impl Fn([f64; 2]) -> Vec<f64>) -> Jets {
    let mut jets = Jets { parts: vec![Matrix::zeros(f(points[0]).len(), points.len()); parts] };
    for (s, &p) in points.iter().enumerate() {
        for (part, values) in jets.parts.iter_mut().zip(jet(&f, p)) {
            values.iter().enumerate().for_each(|(row, &v)| part[[row, s]] = v as f32);
        }
    }
    jets
}

fn agree(what: &str, found: &[f32], expected: impl Iterator<Item = f64>, tolerance: f64) {
    let expected: Vec<f64> = expected.collect();
    assert_eq!(found.len(), expected.len(), "{what}: the sizes differ");
    let norm = expected.iter().map(|e| e * e).sum::<f64>().sqrt();
    let miss =
        found.iter().zip(&expected).map(|(&f, e)| (f64::from(f) - e).powi(2)).sum::<f64>().sqrt();
    assert!(miss <= tolerance * norm, "{what}: relative error {:.1e}", miss / norm);
}

#[cfg(test)]
#[test]
fn the_cpu_agrees_with_finite_differences() {
    check(&super::Cpu);
}
