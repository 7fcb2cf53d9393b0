//! Changes the paper's network, trains it a little with burn on wgpu, and writes a model.
//!
//!     cargo run --release -p gfnet-burn --example own_network -- own.gfnet 2000
//!
//! The paper has 16 networks of six layers of 50 for Poisson's equation on the square. This has one of two
//! layers of 32, and a far wider source. The loss has the paper's three terms.

use std::f32::consts::TAU;
use std::path::Path;

use gfnet_burn::burn::optim::{AdamConfig, GradientsParams};
use gfnet_burn::burn::prelude::*;
use gfnet_burn::{BlockNetwork, Jet};
use gfnet_shared::{Activation, Domain, Error, Import, Outline, Problem};

const WIDTHS: [usize; 4] = [6, 32, 32, 1];
/// The standard deviation of the Gaussian that stands for δ.
const S: f32 = 0.25;
const BATCH: usize = 256;
const BOUNDARY_WEIGHT: f32 = 10.0;
const LEARNING_RATE: f64 = 5e-2;

/// The paper's three terms, on a fresh batch of pairs `[x, ξ]`.
fn loss(network: &BlockNetwork, rng: &mut fastrand::Rng, device: &Device) -> Tensor<1> {
    let mut point = || [(); 2].map(|()| 2.0 * rng.f32() - 1.0);
    let pairs = Vec::from_iter((0..BATCH).map(|_| [point(), point()]));
    let delta = |[x, xi]: &[[f32; 2]; 2]| {
        (-((x[0] - xi[0]).powi(2) + (x[1] - xi[1]).powi(2)) / (2.0 * S * S)).exp() / (TAU * S * S)
    };
    let source =
        Tensor::from_data(TensorData::new(pairs.iter().map(delta).collect(), [BATCH, 1]), device);
    let values_at = |moved: fn([[f32; 2]; 2]) -> [[f32; 2]; 2]| {
        network
            .forward(Jet::of_pairs(&Vec::from_iter(pairs.iter().copied().map(moved)), device).value)
    };
    let on_boundary = values_at(|[[x, y], xi]| [[x, y].map(|own| own / x.abs().max(y.abs())), xi]);
    let green = network.jet(Jet::of_pairs(&pairs, device));
    let asymmetry = green.value - values_at(|[x, xi]| [xi, x]);
    let squares = (green.laplacian + source).square()
        + on_boundary.square() * BOUNDARY_WEIGHT
        + asymmetry.square();
    squares.mean()
}

/// Writes the model to `path`, and gives the loss of each step.
pub fn train(path: &Path, steps: u32) -> Result<Vec<f32>, Error> {
    let device = Device::wgpu(DeviceKind::DefaultDevice).autodiff();
    device.seed(0);
    let mut network = BlockNetwork::new(&WIDTHS, Activation::Sin, &device);
    let (mut adam, mut rng, mut losses) =
        (AdamConfig::new().init(), fastrand::Rng::with_seed(0), Vec::new());
    for step in 0..steps {
        let loss = loss(&network, &mut rng, &device);
        let gradients = GradientsParams::from_grads(loss.backward(), &network);
        let rate = LEARNING_RATE * (1.0 - f64::from(step) / f64::from(steps));
        network = adam.step(rate, network, gradients);
        losses.push(loss.into_scalar());
    }

    let square = Domain::new(Outline::rectangle([-1.0, -1.0], [1.0, 1.0]), [])?;
    let problem = Problem::new(square, "1", "0")?.named("Square, by a network of my own");
    let model = Import::from_network(&network.to_network()?)?.problem(problem).run()?.model;
    model.save(path)?;
    println!("Wrote {}, whose estimated error is {:.1e}", path.display(), model.estimated_error());
    Ok(losses)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().unwrap_or("own.gfnet".into());
    let losses = train(path.as_ref(), arguments.next().map_or(Ok(2000), |steps| steps.parse())?)?;
    println!("The loss went from {:?} to {:?}", losses.first(), losses.last());
    Ok(())
}
