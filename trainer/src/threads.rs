//! A solve's work across threads, and what the user hears of it on the way.

use std::convert::Infallible;
use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use gfnet_solve::executor::{Executor, Pass};
use indicatif::ProgressBar;
use rayon::prelude::*;

use crate::terminal;

/// Work that takes longer shows its progress.
const PATIENCE: Duration = Duration::from_secs(1);
/// How often that is renewed: on a terminal, and in a log.
const ON_A_TERMINAL: Duration = Duration::from_millis(100);
const IN_A_LOG: Duration = Duration::from_secs(10);

/// How far a solve has come.
struct Standing {
    passes: usize,
    last: Option<Pass>,
    /// When the last pass ended.
    since: Instant,
    /// The tasks of the work that threads now share: those that are done, and all.
    tasks: [usize; 2],
    /// The line on a terminal, once there is one.
    spinner: Option<ProgressBar>,
}

/// The threads of the pool that it is used in.
pub struct Threads {
    standing: Arc<Mutex<Standing>>,
    /// Whether each pass is reported.
    is_verbose: bool,
    /// The thread that shows progress. It ends when its channel is dropped.
    ticker: Mutex<Option<(Sender<()>, JoinHandle<()>)>>,
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Standing {
    fn show(&mut self, elapsed: Duration, on_a_terminal: bool) {
        let mut text = format!("solving for {} s, on mesh {}", elapsed.as_secs(), self.passes + 1);
        let [done, all] = self.tasks;
        if all > 1 {
            text += &format!(", with {}% of this pass done", 100 * done / all);
        }
        text.extend(self.last.iter().map(|last| format!("; the last was by {last}")));
        if on_a_terminal {
            let spinner = self.spinner.get_or_insert_with(ProgressBar::new_spinner);
            spinner.set_message(text);
            spinner.tick();
        } else {
            terminal::report("progress", &text);
        }
    }
}

impl Threads {
    pub fn quiet() -> Self {
        let standing =
            Standing { passes: 0, last: None, since: Instant::now(), tasks: [0; 2], spinner: None };
        Self {
            standing: Arc::new(Mutex::new(standing)),
            is_verbose: false,
            ticker: Mutex::default(),
        }
    }

    /// It shows its progress after a second, until it is [`finished`](Self::finish) or dropped.
    pub fn shown(is_verbose: bool) -> Self {
        let mut threads = Self::quiet();
        let (standing, (sender, receiver), start) =
            (threads.standing.clone(), mpsc::channel(), Instant::now());
        let tick = move || {
            let (on_a_terminal, mut wait) = (io::stderr().is_terminal(), PATIENCE);
            while receiver.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                locked(&standing).show(start.elapsed(), on_a_terminal);
                wait = if on_a_terminal { ON_A_TERMINAL } else { IN_A_LOG };
            }
        };
        // With no thread to spare, the solve goes on in silence.
        threads.ticker =
            Mutex::new(thread::Builder::new().spawn(tick).ok().map(|own| (sender, own)));
        threads.is_verbose = is_verbose;
        threads
    }

    /// Takes its progress off the screen, so that an answer can be printed.
    pub fn finish(&self) {
        if let Some((sender, ticker)) = locked(&self.ticker).take() {
            drop(sender);
            _ = ticker.join();
        }
        locked(&self.standing).spinner.take().inspect(ProgressBar::finish_and_clear);
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.finish();
    }
}

impl Executor for Threads {
    type Stop = Infallible;

    fn in_parallel<T: Send>(
        &self,
        count: usize,
        work: &(dyn Fn(usize) -> T + Sync),
    ) -> Option<Vec<T>> {
        locked(&self.standing).tasks = [0, count];
        let run = |index: usize| {
            let result = work(index);
            locked(&self.standing).tasks[0] += 1;
            result
        };
        let results = (0..count).into_par_iter().with_max_len(1).map(run).collect();
        locked(&self.standing).tasks = [0; 2];
        Some(results)
    }

    fn report(&self, pass: &Pass) {
        let mut standing = locked(&self.standing);
        let time = std::mem::replace(&mut standing.since, Instant::now()).elapsed();
        (standing.passes, standing.last) = (standing.passes + 1, Some(pass.clone()));
        if self.is_verbose {
            let (kind, text) = (
                format!("mesh {}", standing.passes),
                format!("{:.1} ms: {pass}", 1e3 * time.as_secs_f64()),
            );
            let write = || terminal::report(&kind, &text);
            standing.spinner.as_ref().map_or_else(write, |spinner| spinner.suspend(write));
        }
    }
}
