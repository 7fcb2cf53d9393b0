//! The module against the fused kernels, through burn's stores, and in training. They run on whatever
//! device wgpu finds.

#[path = "../examples/own_network.rs"]
#[allow(dead_code, reason = "the test calls what `main` calls")]
mod example;

use std::sync::LazyLock;

use gfnet_burn::burn::module::Param;
use gfnet_burn::burn::prelude::*;
use gfnet_burn::burn::store::{
    BurnToPyTorchAdapter, BurnpackStore, ModuleSnapshot, SafetensorsStore,
};
use gfnet_burn::{BlockNetwork, Jet};
use gfnet_gpu::Gpu;
use gfnet_network::{Backend, Cpu, Jets, Matrix};
use gfnet_shared::{Activation, Import, Model, Network, Options, Solver};

const PAPER: &[u8] = include_bytes!("../../trainer/models/square-poisson-gaussian.gfnet");

/// A process can open the adapter once, so the kernels open it before burn's tensors use it.
static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::wgpu().expect("a device, if only in software"));

fn device() -> Device {
    LazyLock::force(&GPU);
    Device::wgpu(DeviceKind::DefaultDevice).autodiff()
}

fn random(widths: &[usize], activation: Activation, rng: &mut fastrand::Rng) -> Network {
    let count = widths.windows(2).map(|pair| (pair[0] + 1) * pair[1]).sum();
    Network::new(widths, activation, (0..count).map(|_| 2.0 * rng.f32() - 1.0).collect()).unwrap()
}

#[track_caller]
fn assert_close(found: &[f32], expected: &[f32], tolerance: f32) {
    assert_eq!(found.len(), expected.len());
    let scale = expected.iter().fold(0.0, |largest, own| own.abs().max(largest));
    let miss =
        found.iter().zip(expected).map(|(a, b)| (a - b).abs()).sum::<f32>() / found.len() as f32;
    let is_close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance * scale);
    assert!(scale > 0.0 && is_close, "they differ by {miss} on average, and reach {scale}");
}

#[test]
fn the_fused_kernels_have_the_jets_and_the_gradient_that_burn_finds() {
    use gfnet_network::Activation as Inner;
    let (device, mut rng, samples) = (device(), fastrand::Rng::with_seed(1), 37);
    for (activation, inner) in [
        (Activation::Sin, Inner::Sin),
        (Activation::Tanh, Inner::Tanh),
        (Activation::Sigmoid, Inner::Sigmoid),
    ] {
        let network = random(&[6, 9, 7, 2], activation, &mut rng);
        let [inputs, seeds] = [6, 2].map(|rows| {
            let mut part = || (0..rows * samples).map(|_| rng.f32() - 0.5).collect();
            Jets {
                parts: (0..4).map(|_| Matrix { rows, columns: samples, data: part() }).collect(),
            }
        });
        let tensors = |jets: &Jets| {
            let data = |own: &Matrix| TensorData::new(own.data.clone(), [own.rows, own.columns]);
            [0, 1, 2, 3].map(|k| Tensor::<2>::from_data(data(&jets.parts[k]), &device).transpose())
        };
        let mut module = BlockNetwork::from_network(&network, &device);
        let [value, dx, dy, laplacian] = tensors(&inputs);
        let Jet { value, dx, dy, laplacian } = module.jet(Jet { value, dx, dy, laplacian });
        let outputs = [value, dx, dy, laplacian];
        let terms = outputs.iter().zip(tensors(&seeds)).map(|(own, seed)| own.clone() * seed);
        let gradients = terms.reduce(|a, b| a + b).unwrap().sum().backward();
        // With its gradient in the place of its weights, the module lays that out as the kernels do.
        for layer in &mut module.layers {
            layer.weight = Param::from_tensor(layer.weight.grad(&gradients).unwrap());
            layer.bias =
                layer.bias.as_ref().map(|own| Param::from_tensor(own.grad(&gradients).unwrap()));
        }
        let by_burn = module.to_network().unwrap();

        let (widths, weights) = (network.widths().to_vec(), network.weights().to_vec());
        let network = gfnet_network::Network { widths, activation: inner, weights };
        for backend in [&*GPU as &dyn Backend, &Cpu] {
            // burn uses the shader's own sine, which may be off by 5e-4.
            assert_close(
                &backend.gradient(&network, &inputs, &seeds).unwrap(),
                by_burn.weights(),
                1e-3,
            );
            for (found, own) in backend.jets(&network, &inputs).unwrap().parts.iter().zip(&outputs)
            {
                assert_close(
                    &found.data,
                    &own.clone().transpose().try_into_vec_as().unwrap(),
                    1e-3,
                );
            }
        }
    }
}

#[test]
fn a_block_becomes_a_module_with_its_green_function_and_comes_back() {
    let (device, model) = (device(), Model::from_bytes(PAPER).unwrap());
    let ([x0, y0, x1, y1], network) = (model.blocks()[5], &model.networks()[5]);
    let module = BlockNetwork::from_network(network, &device);
    assert_eq!(module.num_params(), 13_151);
    assert_eq!(module.to_network().unwrap(), *network);

    let (source, points) =
        ([x0.midpoint(x1), y0.midpoint(y1)], [[0.1, 0.2], [-0.7, 0.4], [0.5, -0.6]]);
    let pairs = points.map(|x| [x, source].map(|point| point.map(|own| own as f32)));
    let found = module.forward(Jet::of_pairs(&pairs, &device).value).try_into_vec_as().unwrap();
    let own = Solver::new(model).unwrap().green(source, &points, Options::default()).unwrap();
    assert_close(&found, &Vec::from_iter(own.u.iter().map(|own| own.unwrap() as f32)), 1e-2);

    let mut broken = module;
    broken.layers.remove(0);
    broken.layers.swap(0, 5);
    assert!(broken.to_network().unwrap_err().to_string().contains("layer 1 does not fit"));
}

#[test]
fn burns_stores_keep_it_and_one_writes_what_import_reads() {
    let (device, folder, widths) = (device(), tempfile::tempdir().unwrap(), [4, 5, 3, 1]);
    let network = random(&widths, Activation::Tanh, &mut fastrand::Rng::with_seed(2));
    let module = BlockNetwork::from_network(&network, &device);
    let [pack, tensors] = ["own.bpk", "own.safetensors"].map(|name| folder.path().join(name));
    module.save_into(&mut BurnpackStore::from_file(&pack)).unwrap();
    let mut loaded = BlockNetwork::new(&widths, Activation::Tanh, &device);
    assert_ne!(loaded.to_network().unwrap(), network);
    loaded.load_from(&mut BurnpackStore::from_file(&pack)).unwrap();
    assert_eq!(loaded.to_network().unwrap(), network);

    module
        .save_into(&mut SafetensorsStore::from_file(&tensors).with_to_adapter(BurnToPyTorchAdapter))
        .unwrap();
    let square = Model::from_bytes(PAPER).unwrap().problem();
    let import = Import::load(&tensors).unwrap().problem(square).activation(Activation::Tanh);
    assert_eq!(import.run().unwrap().model.networks(), [network]);
}

#[test]
fn the_example_learns_and_writes_a_model() {
    device();
    // The browser's tests open this file in the page.
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("own-network.gfnet");
    let losses = example::train(&path, 100).unwrap();
    let [first, last] = [&losses[..5], &losses[95..]].map(|own| own.iter().sum::<f32>());
    assert!(last < 0.2 * first, "{losses:?}");
    // A network that had only learned to vanish on the boundary would err by 1.
    let check = Solver::new(Model::load(path).unwrap()).unwrap().check([0.0, 0.0]).unwrap();
    assert!(check.error < 0.7, "{check:?}");
}
