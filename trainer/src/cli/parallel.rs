//! Work on many points, across threads and with a progress bar.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

/// `work` on runs of `chunk` points across threads. The runs do not depend on the number of
/// threads, and so neither does the result.
pub fn in_parallel<T: Send>(
    points: &[[f64; 2]],
    chunk: usize,
    work: impl Fn(&[[f64; 2]]) -> Vec<T> + Sync + Send,
) -> Vec<T> {
    // Quick work shows no bar at all.
    const PATIENCE: Duration = Duration::from_secs(1);
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} points, {eta} left");
    let bar = ProgressBar::new(points.len() as u64);
    bar.set_style(style.unwrap_or_else(|_| bar.style()));
    let done = AtomicU64::new(0);
    let run = |points: &[[f64; 2]]| {
        let values = work(points);
        let count = points.len() as u64;
        let before = done.fetch_add(count, Ordering::Relaxed);
        if bar.elapsed() > PATIENCE {
            bar.set_position(before + count);
        }
        values
    };
    let values = points.par_chunks(chunk).flat_map_iter(run).collect();
    bar.finish_and_clear();
    values
}
