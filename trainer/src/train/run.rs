//! Spreads tasks over devices and threads.

use std::collections::VecDeque;
use std::sync::Mutex;

use gfnet_learn::forecast::Forecast;
use gfnet_learn::shard::Finished;
use gfnet_learn::trainer::{Event, Trainer};

use super::checkpoint::Checkpoint;
use super::device::Device;
use super::output::counted;
use super::progress::Progress;
use crate::failure::Failure;

/// Does the tasks that the checkpoint does not hold, saving each as it ends.
pub fn run(
    trainer: &dyn Trainer,
    tasks: &[usize],
    devices: &[Device],
    checkpoint: Option<&Checkpoint>,
    progress: &Progress,
) -> Result<Finished, Failure> {
    let names: Vec<_> = devices.iter().map(|device| &device.name[..]).collect();
    let (blocks, tolerance) = (counted(tasks.len()), trainer.training().tolerance);
    progress.report("training", &format!("{blocks} to {tolerance:e} on {}", names.join(" and ")));
    let mut finished: Finished =
        tasks.iter().filter_map(|&task| Some((task, checkpoint?.load(task)?))).collect();
    if !finished.is_empty() {
        progress.report(
            "resuming",
            &format!("{} of {} blocks were already finished", finished.len(), tasks.len()),
        );
    }
    let due = tasks.len() - finished.len();
    progress.training(trainer.tasks(), Forecast::new(due, trainer.usual_steps()));
    // Devices round differently, so a task's device is fixed; only its thread is left to chance.
    let queue = |first: usize| {
        let own = tasks.iter().skip(first).step_by(devices.len());
        Mutex::new(
            own.copied().filter(|task| !finished.contains_key(task)).collect::<VecDeque<_>>(),
        )
    };
    let queues: Vec<_> = (0..devices.len()).map(queue).collect();
    let work = |device: &Device, queue: &Mutex<VecDeque<usize>>| {
        let mut done = Finished::new();
        while let Some(task) = queue.lock().ok().and_then(|mut queue| queue.pop_front()) {
            let observer = |event| {
                match event {
                    Event::Step { step, loss } => progress.step(task, step, loss),
                    Event::Draft(_) => {}
                    Event::Warning(warning) => progress.report("warning", &warning.to_string()),
                }
                Ok(())
            };
            let blocks = trainer.fit(task, &*device.backend, &observer).map_err(|error| {
                Failure::Computation(format!(
                    "{} failed: {error}. Finished blocks are saved, and the same command resumes",
                    device.name
                ))
            })?;
            checkpoint.map_or(Ok(()), |checkpoint| checkpoint.save(task, &blocks))?;
            progress.finished(task, &blocks);
            done.insert(task, blocks);
        }
        Ok(done)
    };
    let results: Vec<Result<Finished, Failure>> = std::thread::scope(|scope| {
        let workers = devices
            .iter()
            .zip(&queues)
            .flat_map(|pair| std::iter::repeat_n(pair, pair.0.workers.min(tasks.len())));
        let threads: Vec<_> =
            workers.map(|(device, queue)| scope.spawn(|| work(device, queue))).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    for done in results {
        finished.extend(done?);
    }
    Ok(finished)
}
