//! A solve's work, across threads and with a progress bar.

use std::convert::Infallible;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use gfnet_solve::executor::Executor;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

/// The threads of the pool that it is used in.
pub struct Threads {
    /// Work that takes longer shows a bar.
    patience: Duration,
}

impl Threads {
    pub const fn shown() -> Self {
        Self { patience: Duration::from_secs(1) }
    }

    pub const fn quiet() -> Self {
        Self { patience: Duration::MAX }
    }
}

impl Executor for Threads {
    type Stop = Infallible;

    fn in_parallel<T: Send>(
        &self,
        count: usize,
        work: &(dyn Fn(usize) -> T + Sync),
    ) -> Option<Vec<T>> {
        let style = ProgressStyle::with_template("{bar:30} solving, {eta} left of this pass");
        let (bar, done) = (ProgressBar::new(count as u64), AtomicU64::new(0));
        bar.set_style(style.unwrap_or_else(|_| bar.style()));
        let run = |index: usize| {
            let result = work(index);
            let before = done.fetch_add(1, Ordering::Relaxed);
            if bar.elapsed() > self.patience {
                bar.set_position(before + 1);
            }
            result
        };
        let results = (0..count).into_par_iter().with_max_len(1).map(run).collect();
        if bar.position() > 0 {
            bar.finish_and_clear();
        } else {
            bar.set_draw_target(indicatif::ProgressDrawTarget::hidden());
        }
        Some(results)
    }
}
