//! Finds a GPU, checks it, and chooses between it and the CPU. All this is fetched on first use.

mod trial;
mod work;

use std::rc::Rc;

use gfnet_network::bench::{self, AGREEMENT, difference};
use gfnet_network::{Activation, Cpu, Matrix, Network, Pairings};
use gfnet_scene::protocol::Reply;
use gfnet_solve::solver::Solver;
use wasm_split_helpers::wasm_split;
use work::Work;

use crate::channel::{Channel, Stop};
use crate::device::Accelerator;
use crate::host::{Gpu, Host};
use crate::lazy::Loaded;

/// WebGPU for all that it can do, on a software adapter too; or why it cannot be had.
#[wasm_split(devices, fallible)]
pub fn forced(host: &dyn Host) -> Loaded<'_, Result<Rc<dyn Accelerator>, String>> {
    let connect = async || Ok(Rc::new(checked(host.open_gpu(true).await?).await?) as _);
    Ok(Box::pin(async move { Ok(connect().await) }))
}

/// WebGPU for what it does more quickly than the CPU, if anything. The page is told why. It gives up
/// between any two steps once `is_idle` fails.
#[wasm_split(devices, fallible)]
pub fn offered<'a>(
    channel: &'a Channel,
    solver: &'a Solver,
    is_idle: &'a dyn Fn() -> Result<(), Stop>,
) -> Loaded<'a, Option<Rc<dyn Accelerator>>> {
    let tried = async || {
        let gpu = channel.host.open_gpu(false).await.map_err(Stop::Failed)?;
        is_idle()?;
        let mut work = checked(gpu).await.map_err(Stop::Failed)?;
        let reason = trial::decide(&mut work, &*channel.host, solver, is_idle).await?;
        Ok((Some(work).filter(|work| work.builds || work.edits), reason))
    };
    Ok(Box::pin(async move {
        let (work, reason) = match tried().await {
            Err(Stop::Failed(cause)) => (None, format!("The CPU solves, since {cause}.")),
            found => found?,
        };
        channel.post(Reply::Chose(reason));
        Ok(work.map(|work| Rc::new(work) as _))
    }))
}

/// Sends the page the table of each device's speed.
#[wasm_split(devices, fallible)]
pub fn report(channel: &Channel) -> Loaded<'_, ()> {
    Ok(Box::pin(async {
        let cpu = bench::measure(&Cpu, &|| channel.host.now()).await.map_err(|error| error.0);
        let gpu = match channel.host.open_gpu(true).await {
            Ok(gpu) => (format!("WebGPU, {}", gpu.name()), gpu.bench().await),
            Err(cause) => ("WebGPU".into(), Err(cause)),
        };
        channel.post(Reply::Benched(bench::table(&[
            ("CPU, one thread of WebAssembly".into(), cpu),
            gpu,
        ])));
        Ok(())
    }))
}

/// Drivers vary, and a wrong picture is worse than a slower one.
async fn checked(gpu: Box<dyn Gpu>) -> Result<Work, String> {
    let mut network = Network::zeros(vec![4, 16, 16, 1], Activation::Sin);
    let (mut targets, mut sources) = (Matrix::zeros(4, 64), Matrix::zeros(2, 4));
    let numbers = network.weights.iter_mut().chain(&mut targets.data).chain(&mut sources.data);
    numbers.enumerate().for_each(|(i, number)| *number = ((i * i) as f32).sin() / 2.0);
    let mut pairings = Pairings::default();
    for parts in [1, 4] {
        pairings.push(&network, &vec![targets.clone(); parts], &sources);
    }
    if difference(&gpu.paired(&pairings).await?, &Cpu::paired(&pairings)) > AGREEMENT {
        return Err("the GPU's arithmetic is not accurate enough".into());
    }
    Ok(Work { gpu, builds: true, edits: true })
}
