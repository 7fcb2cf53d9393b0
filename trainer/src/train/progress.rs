//! A line for each finished block, and on a terminal a bar with the blocks under way.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use gfnet_shared::model::Block;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::output::worst_error;
use crate::cli::terminal;

pub struct Progress {
    bar: ProgressBar,
    start: Instant,
    /// All the training's tasks, and those that this run has to do.
    total: usize,
    due: usize,
    done: AtomicUsize,
    running: Mutex<BTreeMap<usize, String>>,
}

impl Progress {
    pub fn new(total: usize, due: usize) -> Self {
        let style = ProgressStyle::with_template("{bar:24} {pos}/{len} {prefix}  {wide_msg}");
        let bar = ProgressBar::new(due as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self {
            bar,
            start: Instant::now(),
            total,
            due,
            done: AtomicUsize::new(0),
            running: Mutex::default(),
        }
    }

    fn show(&self, change: impl FnOnce(&mut BTreeMap<usize, String>)) {
        if let Ok(mut running) = self.running.lock() {
            change(&mut running);
            self.bar.set_message(running.values().cloned().collect::<Vec<_>>().join("; "));
        }
    }

    pub fn step(&self, task: usize, step: u32, loss: f64) {
        self.show(|running| {
            drop(running.insert(task, format!("block {} step {step} loss {loss:.1e}", task + 1)))
        });
    }

    pub fn finished(&self, task: usize, blocks: &[Block]) {
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        let left = self.start.elapsed().as_secs_f64() * (self.due - done) as f64 / done as f64;
        let left = format!("about {} left", HumanDuration(Duration::from_secs_f64(left)));
        let error = worst_error(blocks);
        let steps = blocks.iter().map(|block| block.steps).max().unwrap_or(0);
        let parts =
            if blocks.len() > 1 { format!(", as {} blocks", blocks.len()) } else { String::new() };
        let line = format!(
            "error {error:.1e} at step {steps}{parts}; {done} of {} done, {left}",
            self.due
        );
        self.bar.suspend(|| terminal::report(&format!("block {}/{}", task + 1, self.total), &line));
        self.bar.set_prefix(left);
        self.bar.inc(1);
        self.show(|running| drop(running.remove(&task)));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
