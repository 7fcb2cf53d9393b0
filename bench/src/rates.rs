//! The network's arithmetic, against the processor's own rate of multiplying matrices.

use anyhow::Result;
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use gfnet_network::{Activation, Backend, Jets, Matrix, Network};

use crate::measure::{heading, median, seconds};

/// About as many as a row of the kernel, or a step of training, has.
const SAMPLES: usize = 2048;
/// A shared core changes its pace, so the work and the matrix product take so many turns.
const TURNS: usize = 41;

/// Operations a second, in a product of two square matrices.
fn peak() -> Result<f64> {
    const N: usize = 768;
    let (a, mut c) = (Mat::from_fn(N, N, |_, _| fastrand::f32()), Mat::zeros(N, N));
    let product = || {
        matmul(&mut c, Accum::Replace, &a, &a, 1.0, Par::Seq);
        Ok(())
    };
    Ok(2.0 * (N * N * N) as f64 / seconds(3, product)?)
}

fn random(parts: usize, rows: usize) -> Jets {
    let mut part = Matrix::zeros(rows, SAMPLES);
    part.data.fill_with(|| fastrand::f32() - 0.5);
    Jets { parts: vec![part; parts] }
}

/// The median share of the matrix product's rate, for `work` of so many `operations` a sample.
fn share<T>(operations: usize, repeats: usize, work: impl Fn() -> Result<T>) -> Result<String> {
    let turn = |_| Ok((operations * SAMPLES) as f64 / seconds(repeats, &work)? / peak()?);
    Ok(format!("{:.0}%", 100.0 * median((0..TURNS).map(turn).collect::<Result<_>>()?)))
}

/// Only the multiplications and additions of matrix products count, and not the sines.
pub fn report(backend: &dyn Backend) -> Result<()> {
    heading(&["Hidden layers", "Matrix product", "Values", "Jets", "JᵀJ"]);
    for (depth, width) in [(3, 12), (3, 16), (3, 17), (3, 22), (3, 28), (6, 50)] {
        let widths = [vec![6], vec![width; depth], vec![1]].concat();
        let mut network = Network::zeros(widths, Activation::Sin);
        network.weights.fill_with(|| fastrand::f32() - 0.5);
        let products: usize = network.layers().iter().map(|l| l.inputs * l.outputs).sum();
        let peak = median((0..TURNS).map(|_| peak()).collect::<Result<_>>()?);
        print!("| {depth} × {width} | {:.0} GFLOP/s |", peak / 1e9);
        for parts in [1, 4] {
            let inputs = random(parts, network.inputs());
            print!(
                " {} |",
                share(2 * parts * products, 51, || Ok(backend.jets(&network, &inputs)?))?
            );
        }
        // The paper's network is too large for Levenberg–Marquardt.
        if depth == 3 {
            let (inputs, seeds) = (random(4, network.inputs()), random(4, 1));
            let (size, residuals) = (network.weights.len(), &seeds.parts[0].data);
            let normal = || Ok(backend.normal_equations(&network, &inputs, &seeds, residuals)?);
            print!(" {}", share(size * (size + 1), 1, normal)?);
        }
        println!(" |");
    }
    Ok(())
}
