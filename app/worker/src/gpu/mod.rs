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

use crate::channel::Channel;
use crate::device::Accelerator;
use crate::host::Host;
use crate::lazy::Loaded;

/// WebGPU for all that it can do, on a software adapter too; or why it cannot be had.
#[wasm_split(devices, fallible)]
pub fn forced(host: &dyn Host) -> Loaded<'_, Result<Rc<dyn Accelerator>, String>> {
    Ok(Box::pin(async { Ok(connect(host, true).await.map(|work| Rc::new(work) as _)) }))
}

/// WebGPU for what it does more quickly than the CPU, if anything. The page is told why.
#[wasm_split(devices, fallible)]
pub fn offered<'a>(
    channel: &'a Channel,
    solver: &'a Solver,
) -> Loaded<'a, Option<Rc<dyn Accelerator>>> {
    let tried = async || {
        let mut work = connect(&*channel.host, false).await?;
        let reason = trial::decide(&mut work, &*channel.host, solver).await?;
        Ok::<_, String>((Some(work).filter(|work| work.builds || work.edits), reason))
    };
    let found = async move {
        let (work, reason) =
            tried().await.unwrap_or_else(|cause| (None, format!("The CPU solves, since {cause}.")));
        channel.post(Reply::Chose(reason));
        Ok(work.map(|work| Rc::new(work) as _))
    };
    Ok(Box::pin(found))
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

async fn connect(host: &dyn Host, accept_software: bool) -> Result<Work, String> {
    let gpu = host.open_gpu(accept_software).await?;
    // Drivers vary, and a wrong picture is worse than a slower one.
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
