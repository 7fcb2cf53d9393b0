//! The page's products of a kernel and its data, by the fused kernel and by burn's tensors, on the device
//! that wgpu finds. Each time is that of one edit: two vectors up, two products, and one read-back.

use std::time::Instant;

use gfnet_burn::burn::prelude::*;
use gfnet_gpu::Gpu;
use gfnet_network::Matrix;

/// The rows of a draft's kernel and of a fine one, and the columns for `f` and for `g`.
const SHAPES: [(usize, [usize; 2]); 2] = [(400, [600, 100]), (1500, [2400, 300])];
const REPEATS: usize = 21;

/// The median of the milliseconds, after a first run that compiles the shaders; and the result.
fn timed(work: impl Fn() -> Vec<f32>) -> (f64, Vec<f32>) {
    let result = work();
    let once = |_| {
        let start = Instant::now();
        work();
        1e3 * start.elapsed().as_secs_f64()
    };
    let mut times = Vec::from_iter((0..REPEATS).map(once));
    times.sort_by(f64::total_cmp);
    (times[REPEATS / 2], result)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (gpu, mut rng) = (Gpu::wgpu()?, fastrand::Rng::with_seed(0));
    let device = Device::wgpu(DeviceKind::DefaultDevice);
    println!(
        "On {}:\n\n| Numbers | Fused | `matmul` | Product and `sum_dim` |\n|---|---|---|---|",
        gpu.name()
    );
    for (rows, widths) in SHAPES {
        let mut random = |rows, columns| Matrix {
            rows,
            columns,
            data: (0..rows * columns).map(|_| rng.f32()).collect(),
        };
        let (kernel, data) =
            (widths.map(|own| random(rows, own)), widths.map(|own| random(1, own)));
        let held = [gpu.hold(&kernel[0])?, gpu.hold(&kernel[1])?];
        let pairs = [0, 1].map(|k| (&held[k], &data[k].data[..]));
        let (fused, expected) =
            timed(|| pollster::block_on(gpu.products(&pairs)).unwrap_or_default());

        let tensor = |own: &Matrix| {
            Tensor::<2>::from_data(
                TensorData::new(own.data.clone(), [own.rows, own.columns]),
                &device,
            )
        };
        let resident = kernel.each_ref().map(tensor);
        let by_burn = |product: fn(Tensor<2>, Tensor<2>) -> Tensor<2>| {
            let (time, found) = timed(|| {
                let parts = resident
                    .iter()
                    .zip(&data)
                    .map(|(own, data)| product(own.clone(), tensor(data)));
                Tensor::cat(parts.collect(), 0).try_into_vec_as().unwrap_or_default()
            });
            let agrees = found.len() == 2 * rows
                && found.iter().zip(&expected).all(|(a, b)| (a / b - 1.0).abs() < 1e-4);
            if agrees { format!("{time:.1} ms") } else { "differs".into() }
        };
        let [matmul, summed] = [
            by_burn(|kernel, data| kernel.matmul(data.transpose())),
            by_burn(|kernel, data| (kernel * data).sum_dim(1)),
        ];
        println!("| {} | {fused:.1} ms | {matmul} | {summed} |", rows * (widths[0] + widths[1]));
    }
    Ok(())
}
