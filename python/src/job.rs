//! Runs work without the GIL, while the calling thread listens for Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use gfnet_shared::{Error, ErrorKind, Interrupt};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const LISTENS_EVERY: Duration = Duration::from_millis(50);

/// The threads, with the process that started them. A forked child has none of its parent's, and would
/// wait for ever on rayon's global pool.
static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);

/// Replaces the pool by one of `count` threads, or of one for each core if that is zero.
#[pyfunction]
pub fn set_threads(count: usize) -> PyResult<()> {
    pool(Some(count)).map(drop)
}

/// This is called with the GIL held, so no fork can come while the lock is.
fn pool(new_count: Option<usize>) -> PyResult<Arc<ThreadPool>> {
    let (mut kept, process) =
        (POOL.lock().unwrap_or_else(PoisonError::into_inner), std::process::id());
    let inherited = kept.take_if(|own| own.0 != process).map(|(_, pool)| {
        let count = pool.current_num_threads();
        // Dropping it would wake threads that this process does not have.
        std::mem::forget(pool);
        count
    });
    if let Some((_, pool)) = kept.as_ref().filter(|_| new_count.is_none()) {
        return Ok(pool.clone());
    }
    let pool = ThreadPoolBuilder::new().num_threads(new_count.or(inherited).unwrap_or(0)).build();
    let pool =
        pool.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    Ok(kept.insert((process, pool.into())).1.clone())
}

/// The exception of `gfnet.errors` for this kind of error.
pub fn exception(error: Error) -> PyErr {
    Python::attach(|py| {
        let arguments = (format!("{:?}", error.kind()), error.to_string());
        let made =
            py.import("gfnet.errors").and_then(|errors| errors.call_method1("of_kind", arguments));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}

#[derive(Default)]
pub struct Job {
    interrupt: Interrupt,
    /// The first exception of a callback or a signal.
    raised: Mutex<Option<PyErr>>,
}

impl Job {
    /// Calls Python from the work. An exception ends the job, which then raises it.
    pub fn call<T>(&self, callback: impl FnOnce(Python) -> PyResult<T>) -> Result<T, Error> {
        let raised = || self.raised.lock().unwrap_or_else(PoisonError::into_inner);
        let cancelled = || Error::new(ErrorKind::Cancelled, "Python raised an exception");
        if raised().is_some() {
            return Err(cancelled());
        }
        Python::attach(callback).map_err(|exception| {
            raised().get_or_insert(exception);
            self.interrupt.raise();
            cancelled()
        })
    }

    pub fn run<T: Send>(
        py: Python,
        work: impl FnOnce(&Self) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let (job, pool, mut result) = (Self::default(), pool(None)?, None);
        let watched = || result = Some(job.interrupt.watch(|| work(&job)));
        py.detach(|| {
            // A callback that solves in its turn is on the pool already, which may have no other thread.
            if pool.current_thread_index().is_some() {
                return pool.install(watched);
            }
            let (running, ended) = mpsc::channel::<()>();
            pool.in_place_scope(|scope| {
                scope.spawn(move |_| {
                    let _running = running;
                    watched();
                });
                while ended.recv_timeout(LISTENS_EVERY) == Err(RecvTimeoutError::Timeout) {
                    _ = job.call(|py| py.check_signals());
                }
            });
        });
        match (job.raised.into_inner().unwrap_or_else(PoisonError::into_inner), result) {
            (Some(raised), _) => Err(raised),
            (None, Some(result)) => result.map_err(exception),
            (None, None) => Err(PyRuntimeError::new_err("the work did not run")),
        }
    }
}
