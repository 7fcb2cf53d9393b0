//! What training is doing: a line for each finished block, and between those a live line on a
//! terminal, or in a log a line now and then.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use gfnet_green::model::Block;
use gfnet_learn::forecast::Forecast;
use indicatif::{ProgressBar, ProgressStyle};

use super::output::worst_error;
use crate::terminal;

const TICK: Duration = Duration::from_millis(250);
/// The seconds before the first line of a log, and the most between two.
const FIRST_LINE: f64 = 0.7;
const LONGEST_SILENCE: f64 = 30.0;
/// A log waits this share of the time so far for its next line, but at least the shortest silence.
const SILENCE: f64 = 0.2;
const SHORTEST_SILENCE: f64 = 0.9;

pub struct Progress {
    bar: ProgressBar,
    phase: Mutex<Phase>,
}

enum Phase {
    /// Work that has no steps.
    Doing(&'static str),
    Training(Training),
}

struct Training {
    start: Instant,
    /// The tasks of all shards.
    total: usize,
    forecast: Forecast,
    /// The step and the loss of each task under way.
    running: BTreeMap<usize, (u32, f64)>,
}

impl Training {
    /// Such as "1 of 4 done, about 3 s left".
    fn outlook(&mut self) -> String {
        let [done, due] = self.forecast.count();
        let left = self.forecast.left(self.start.elapsed().as_secs_f64()).filter(|_| done < due);
        let left = left.map(|seconds| format!(", about {} left", duration(seconds)));
        format!("{done} of {due} done{}", left.unwrap_or_default())
    }
}

fn duration(seconds: f64) -> String {
    match seconds {
        ..90.0 => format!("{:.0} s", seconds.max(1.0)),
        ..5400.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}

impl Progress {
    /// Shows the progress of `work` for as long as it runs.
    pub fn of<T>(work: impl FnOnce(&Self) -> T) -> T {
        let style = ProgressStyle::with_template("{spinner} {wide_msg}");
        let bar = ProgressBar::new_spinner();
        bar.set_style(style.unwrap_or_else(|_| bar.style()));
        let progress = &Self { bar, phase: Mutex::new(Phase::Doing("preparing the domain")) };
        let result = std::thread::scope(|scope| {
            // Dropping the sender stops the ticks, after a panic too.
            let (_working, stopped) = mpsc::channel::<()>();
            scope.spawn(move || {
                let (start, mut due) = (Instant::now(), FIRST_LINE);
                while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    let (line, now) = (progress.line(), start.elapsed().as_secs_f64());
                    if !progress.bar.is_hidden() {
                        progress.bar.set_message(line);
                        progress.bar.tick();
                    } else if now >= due {
                        terminal::report("progress", &line);
                        due = now + (SILENCE * now).clamp(SHORTEST_SILENCE, LONGEST_SILENCE);
                    }
                }
            });
            work(progress)
        });
        progress.bar.finish_and_clear();
        result
    }

    fn phase(&self) -> MutexGuard<'_, Phase> {
        self.phase.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn line(&self) -> String {
        match &mut *self.phase() {
            Phase::Doing(what) => (*what).into(),
            Phase::Training(training) => {
                let at = |(task, (step, loss)): (&usize, &(u32, f64))| {
                    format!("; block {} at step {step}, loss {loss:.1e}", task + 1)
                };
                training.outlook() + &training.running.iter().map(at).collect::<String>()
            }
        }
    }

    /// Writes a line that stays.
    pub fn report(&self, kind: &str, message: &str) {
        self.bar.suspend(|| terminal::report(kind, message));
    }

    pub fn doing(&self, what: &'static str) {
        *self.phase() = Phase::Doing(what);
    }

    pub fn training(&self, total: usize, forecast: Forecast) {
        let (start, running) = (Instant::now(), BTreeMap::new());
        *self.phase() = Phase::Training(Training { start, total, forecast, running });
    }

    /// Of training, once that can be told.
    pub fn seconds_left(&self) -> Option<f64> {
        let Phase::Training(training) = &mut *self.phase() else { return None };
        training.forecast.left(training.start.elapsed().as_secs_f64())
    }

    pub fn step(&self, task: usize, step: u32, loss: f64) {
        if let Phase::Training(training) = &mut *self.phase() {
            training.forecast.step(task);
            training.running.insert(task, (step, loss));
        }
    }

    pub fn finished(&self, task: usize, blocks: &[Block]) {
        let Phase::Training(training) = &mut *self.phase() else { return };
        training.forecast.end(task);
        training.running.remove(&task);
        let steps = blocks.iter().map(|block| block.steps).max().unwrap_or(0);
        let parts =
            if blocks.len() > 1 { format!(", as {} blocks", blocks.len()) } else { String::new() };
        let (error, outlook) = (worst_error(blocks), training.outlook());
        let line = format!("network error {error:.1e} at step {steps}{parts}; {outlook}");
        self.report(&format!("block {}/{}", task + 1, training.total), &line);
    }
}
