//! Shares a solve's work among threads, and keeps a record of it.

use std::io::Write;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use gfnet_base::Error;
use gfnet_solve::executor::{self, Executor};
use rayon::prelude::*;

use crate::engine::Pass;
use crate::interrupt::Interrupt;

/// The threads of the current pool, or the calling thread alone.
pub(crate) struct Threads<'a> {
    /// It is asked between pieces of work whether to go on.
    watcher: &'a (dyn Fn() -> Result<(), Error> + Sync),
    interrupt: Interrupt,
    is_parallel: bool,
    /// Whether each pass is written to standard error.
    is_verbose: bool,
    start: Option<Instant>,
    passes: Mutex<Vec<Pass>>,
}

impl<'a> Threads<'a> {
    pub fn new(is_verbose: bool) -> Self {
        let start = (!cfg!(target_family = "wasm")).then(Instant::now);
        Self {
            watcher: &|| Ok(()),
            interrupt: Interrupt::current(),
            is_parallel: true,
            is_verbose,
            start,
            passes: Mutex::default(),
        }
    }

    pub fn watched(watcher: &'a (dyn Fn() -> Result<(), Error> + Sync)) -> Self {
        Self { watcher, ..Self::new(false) }
    }

    pub fn calling_thread() -> Self {
        Self { is_parallel: false, ..Self::new(false) }
    }

    pub fn into_passes(self) -> Vec<Pass> {
        self.passes.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Executor for Threads<'_> {
    type Stop = Error;

    fn in_parallel<T: Send>(
        &self,
        count: usize,
        work: &(dyn Fn(usize) -> T + Sync),
    ) -> Option<Vec<T>> {
        // Once interrupted it gives nothing, and the caller then stops at its first pause.
        let unless_stopped = |index: usize| self.interrupt.check().ok().map(|()| work(index));
        self.is_parallel
            .then(|| (0..count).into_par_iter().with_max_len(1).map(unless_stopped).collect())?
    }

    async fn pause(&self, _: f32) -> Result<(), Error> {
        self.interrupt.check().and_then(|()| (self.watcher)())
    }

    fn report(&self, pass: &executor::Pass) {
        let mut passes = self.passes.lock().unwrap_or_else(PoisonError::into_inner);
        let before: Duration = passes.iter().map(Pass::time).sum();
        let time =
            self.start.map_or(Duration::ZERO, |start| start.elapsed().saturating_sub(before));
        let pass = Pass { own: pass.clone(), time };
        if self.is_verbose {
            // If standard error is closed there is nowhere left to complain.
            _ = writeln!(std::io::stderr(), "mesh {}: {pass}", passes.len() + 1);
        }
        passes.push(pass);
    }
}
