//! Clocks for a function and for a process, and the tables that show them.

use std::hint::black_box;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use wait4::Wait4;

use crate::arguments::Bench;

pub fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// The median and the largest, in words.
pub fn spread(values: Vec<f64>, show: impl Fn(f64) -> String) -> String {
    let worst = values.iter().copied().fold(0.0, f64::max);
    format!("median {}, worst {}", show(median(values)), show(worst))
}

/// The median seconds of `repeats` runs.
pub fn seconds<T>(repeats: usize, mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    let once = |_| {
        let start = Instant::now();
        black_box(work()?);
        Ok(start.elapsed().as_secs_f64())
    };
    (0..repeats).map(once).collect::<Result<_>>().map(median)
}

/// What a process took: seconds on the clock and on all its threads, and its peak megabytes.
pub struct Cost {
    pub elapsed: f64,
    pub cpu: f64,
    pub memory: f64,
}

impl Bench {
    /// Runs `gfnet` with the arguments that `prepare` adds. It must succeed.
    pub fn cost(&self, prepare: impl FnOnce(&mut Command) -> &mut Command) -> Result<Cost> {
        let (cost, passed) = self.attempt(prepare)?;
        ensure!(passed, "gfnet missed its tolerance");
        Ok(cost)
    }

    /// The same, and whether it met its tolerance. It must not refuse its input.
    pub fn attempt(
        &self,
        prepare: impl FnOnce(&mut Command) -> &mut Command,
    ) -> Result<(Cost, bool)> {
        let mut command = Command::new(&self.gfnet);
        prepare(command.stdout(Stdio::null()).stderr(Stdio::null()));
        let start = Instant::now();
        let used = command.spawn()?.wait4()?;
        ensure!(matches!(used.status.code(), Some(0 | 1)), "{command:?} failed; run it to see why");
        let cost = Cost {
            elapsed: start.elapsed().as_secs_f64(),
            cpu: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
            memory: used.rusage.maxrss as f64 / 1e6,
        };
        Ok((cost, used.status.success()))
    }

    /// What a script in `bench/rivals` prints, on one thread. `None` without a Python.
    pub fn rival<T: DeserializeOwned>(
        &self,
        script: &str,
        arguments: &[&str],
    ) -> Result<Option<T>> {
        let Some(python) = &self.python else { return Ok(None) };
        let mut command = Command::new(python);
        command.args(["-B", &format!("bench/rivals/{script}.py")]).args(arguments);
        command.stderr(Stdio::inherit());
        command.envs(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"].map(|key| (key, "1")));
        let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
        ensure!(output.status.success(), "{command:?} failed");
        Ok(Some(serde_json::from_slice(&output.stdout)?))
    }
}

pub fn heading(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn short(error: f64) -> String {
    format!("{error:.1e}")
}

/// Seconds, to two or three digits.
pub fn time(seconds: f64) -> String {
    let (value, unit) = if seconds < 0.1 { (seconds * 1e3, "ms") } else { (seconds, "s") };
    let decimals = usize::from(value < 10.0) + usize::from(value < 1.0);
    format!("{value:.decimals$} {unit}")
}
