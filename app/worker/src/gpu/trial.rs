//! Times a piece of the open model's own work on each device.

use gfnet_formula::Formula;
use gfnet_solve::field::Batch;
use gfnet_solve::solver::{Data, Detail, Solver};

use super::work::Work;
use crate::channel::Stop;
use crate::device::{Accelerator, DeviceKernel};
use crate::host::Host;

/// The outputs of a trial: a few hundredths of a kernel's, and enough to outweigh a read-back.
const OUTPUTS: usize = 250_000;
const EDITS: usize = 3;
/// A GPU that builds so many times more slowly is not sent a kernel to try edits on.
const HOPELESS: f64 = 3.0;

/// Milliseconds on the CPU and on the GPU.
type Times = [f64; 2];

/// Leaves the GPU only what it does more quickly, and says what was found.
pub(super) async fn decide(
    work: &mut Work,
    host: &dyn Host,
    solver: &Solver,
    is_idle: &dyn Fn() -> Result<(), Stop>,
) -> Result<String, Stop> {
    is_idle()?;
    let rows = rows(work, host, solver).await.map_err(Stop::Failed)?;
    is_idle()?;
    let edit = if rows[1] < HOPELESS * rows[0] { edit(work, host, solver).await } else { None };
    is_idle()?;
    let is_quicker = |[cpu, gpu]: Times| gpu < cpu;
    (work.builds, work.edits) = (is_quicker(rows), edit.is_some_and(is_quicker));
    let verdict = match (work.builds, work.edits) {
        (true, true) => "WebGPU is quicker here",
        (true, false) => "WebGPU builds the kernels, and the CPU follows the edits",
        (false, true) => "The CPU builds the kernels, and WebGPU follows the edits",
        (false, false) => "The CPU is quicker here",
    };
    let both = |[cpu, gpu]: Times| format!("took {cpu:.1} ms on the CPU and {gpu:.1} ms on WebGPU");
    let edit = edit.map(|times| format!(" An edit {}.", both(times))).unwrap_or_default();
    Ok(format!("{verdict}. Some rows of a kernel {}.{edit}", both(rows)))
}

async fn rows(work: &Work, host: &dyn Host, solver: &Solver) -> Result<Times, String> {
    let kernel =
        solver.picture_kernel(Detail::Fine, false).map_err(|error| error.to_string())?.blank();
    let (mut batch, mut groups, start) = (Batch::new(&kernel, solver.learned()), 0, host.now());
    while batch.pairings().outputs() < OUTPUTS && batch.grow() {
        groups += 1;
    }
    let outputs = work.outputs(&batch).await?;
    while batch.settle(&outputs) {}
    let middle = host.now();
    (0..groups).for_each(|group| kernel.build(solver.learned(), group));
    Ok([host.now() - middle, middle - start])
}

/// `None` if the kernel is not built, or does not fit the GPU.
async fn edit(work: &Work, host: &dyn Host, solver: &Solver) -> Option<Times> {
    let kernel =
        solver.picture_kernel(Detail::Fine, false).ok().filter(|own| own.progress() == 1.0)?;
    let data = Data::new(Formula::constant(1.0), Formula::constant(1.0));
    let data = kernel.interpolate(solver.model().problem().domain(), &data).ok()?;
    let (on_device, mut least) = (DeviceKernel::new(kernel), [f64::MAX; 2]);
    // The first also sends the kernel, and so is not the least.
    for _ in 0..=EDITS {
        let start = host.now();
        work.products(&on_device, &data).await?;
        let middle = host.now();
        std::hint::black_box(on_device.kernel().products(&data));
        least = [least[0].min(host.now() - middle), least[1].min(middle - start)];
    }
    Some(least)
}
