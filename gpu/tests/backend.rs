//! The kernels against finite differences and the CPU, on whatever device wgpu finds.

use std::sync::LazyLock;

use gfnet_gpu::{Gpu, Traffic};
use gfnet_network::{Activation, Backend, Cpu, Jets, Matrix, Network, Pairings, suite};
use pollster::block_on;

static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::wgpu().expect("a device, if only in software"));

/// Just room for the suite's JᵀJ, so that its samples are cut into pieces.
const SMALL: usize = 128 * 128;

fn random(rng: &mut fastrand::Rng, rows: usize, columns: usize) -> Matrix {
    Matrix { rows, columns, data: (0..rows * columns).map(|_| rng.f32() - 0.5).collect() }
}

fn assert_close(found: &[f32], expected: &[f32], tolerance: f32) {
    assert_eq!(found.len(), expected.len());
    let scale = expected.iter().fold(0.0, |largest, e| e.abs().max(largest));
    for (i, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!((found - expected).abs() <= tolerance * scale, "{i}: {found}, not {expected}");
    }
}

#[test]
fn passes_the_suite() {
    suite::check(&*GPU);
}

#[test]
fn passes_the_suite_with_small_buffers() {
    suite::check(&GPU.posing(SMALL));
}

#[test]
fn agrees_with_the_cpu_on_a_deep_network_cut_into_pieces() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut network = Network::zeros(vec![6, 50, 50, 50, 50, 1], Activation::Sin);
    network.weights.fill_with(|| rng.f32() - 0.5);
    let gpu = GPU.posing(8 * SMALL);
    for (parts, samples) in [(4, 150), (1, 150), (1, 700), (1, 1), (4, 1), (4, 0)] {
        let mut jets =
            |rows| Jets { parts: (0..parts).map(|_| random(&mut rng, rows, samples)).collect() };
        let (inputs, seeds) = (jets(6), jets(1));
        let [found, expected] = [&gpu as &dyn Backend, &Cpu].map(|backend| {
            let outputs = backend.jets(&network, &inputs).unwrap().parts;
            let gradient = backend.gradient(&network, &inputs, &seeds).unwrap();
            (outputs.into_iter().flat_map(|part| part.data).collect::<Vec<_>>(), gradient)
        });
        assert_close(&found.0, &expected.0, 2e-5);
        assert_close(&found.1, &expected.1, 2e-5);
    }
}

#[test]
fn a_gradient_of_values_takes_four_times_the_samples_in_each_launch() {
    let (network, gpu) = (Network::zeros(vec![2, 9, 9, 1], Activation::Sin), GPU.posing(2 * SMALL));
    let launches = |parts: usize| {
        let jets = |rows| Jets { parts: vec![Matrix::zeros(rows, 4096 / parts); parts] };
        gpu.gradient(&network, &jets(2), &jets(1)).unwrap();
        gpu.traffic().launches
    };
    let of_jets = launches(4);
    assert!(of_jets > 3, "it must be cut into pieces");
    assert_eq!(launches(1), of_jets);
}

#[test]
fn many_networks_sources_and_targets_take_one_launch() {
    let (mut rng, mut pairings) = (fastrand::Rng::with_seed(4), Pairings::default());
    for k in 0..24 {
        let widths = (0..rng.usize(2..6)).map(|_| rng.usize(1..23)).collect();
        let mut network =
            Network::zeros(widths, [Activation::Sin, Activation::Tanh, Activation::Sigmoid][k % 3]);
        network.weights.fill_with(|| rng.f32() - 0.5);
        let (targets, sources) = ([0, 1, 64, 65, 256, 700][k / 4], rng.usize(0..5));
        let parts = (0..[1, 4][k % 2]).map(|_| random(&mut rng, network.inputs(), targets));
        pairings.push(
            &network,
            &parts.collect::<Vec<_>>(),
            &random(&mut rng, sources, network.inputs()),
        );
    }
    // With less room, each cube takes several tiles in turn.
    for capacity in [usize::MAX, pairings.outputs().max(pairings.numbers.len())] {
        let gpu = GPU.posing(capacity);
        assert_close(&block_on(gpu.paired(&pairings)).unwrap(), &Cpu::paired(&pairings), 1e-5);
        assert_eq!(gpu.traffic(), Traffic { launches: 1, read_backs: 1 });
    }
}

#[test]
fn activations_and_their_slopes_are_good_to_a_millionth() {
    let z: Vec<f32> = (-4000..=4000).map(|i| (f64::from(i) / 530.0).sinh() as f32).collect();
    let mut inputs = Jets::zeros(1, z.len());
    inputs.parts[0].data.clone_from(&z);
    inputs.parts[1].data.fill(1.0);
    for activation in [Activation::Sin, Activation::Tanh, Activation::Sigmoid] {
        let exact = |z: f64| match activation {
            Activation::Sin => [z.sin(), z.cos()],
            Activation::Tanh => [z.tanh(), z.cosh().powi(-2)],
            Activation::Sigmoid => [1.0 / (1.0 + (-z).exp()), 0.25 * (z / 2.0).cosh().powi(-2)],
        };
        let network =
            Network { widths: vec![1, 1, 1], activation, weights: vec![1.0, 0.0, 1.0, 0.0] };
        let found = GPU.jets(&network, &inputs).unwrap();
        for part in 0..2 {
            let expected: Vec<f32> = z.iter().map(|&z| exact(z.into())[part] as f32).collect();
            assert_close(&found.parts[part].data, &expected, 1e-6);
        }
    }
}

#[test]
fn resident_matrices_multiply_whole_or_in_bands() {
    let mut rng = fastrand::Rng::with_seed(3);
    let matrices = [(300, 201), (0, 5), (3, 0), (70, 9)].map(|(m, n)| random(&mut rng, m, n));
    let vectors = matrices.each_ref().map(|matrix| random(&mut rng, 1, matrix.columns).data);
    for gpu in [&*GPU, &GPU.posing(SMALL)] {
        let held = matrices.each_ref().map(|matrix| gpu.hold(matrix).unwrap());
        let pairs: Vec<_> = held.iter().zip(vectors.iter().map(Vec::as_slice)).collect();
        let products = block_on(gpu.products(&pairs)).unwrap();
        let mut rest = &products[..];
        for (matrix, vector) in matrices.iter().zip(&vectors) {
            let dot = |row| matrix.row(row).iter().zip(vector).map(|(a, b)| a * b).sum();
            assert_close(
                rest.split_off(..matrix.rows).unwrap(),
                &(0..matrix.rows).map(dot).collect::<Vec<_>>(),
                1e-5,
            );
        }
        assert!(block_on(gpu.products(&[(&held[0], &vectors[1])])).is_err());
    }
}

#[test]
fn what_cannot_fit_is_refused_with_a_mend() {
    let network = Network::zeros(vec![2, 60, 1], Activation::Sin);
    let (inputs, seeds) = (Jets::zeros(2, 1), Jets::zeros(1, 1));
    let refusal = GPU.posing(SMALL).normal_equations(&network, &inputs, &seeds, &[0.0]);
    let message = refusal.unwrap_err().0;
    assert!(message.contains("244×244") && message.contains("--device cpu"), "{message}");
}

#[test]
fn the_first_adapter_opens_whatever_its_kind() {
    assert!(Gpu::wgpu_count() > 0);
    suite::check(&Gpu::wgpu_at(0).unwrap());
}

#[test]
fn a_missing_card_is_refused_with_a_mend() {
    let message = Gpu::wgpu_at(99).err().expect("nobody has 100 cards").0;
    assert!(message.contains("no such device") && message.contains("--device cpu"), "{message}");
}
