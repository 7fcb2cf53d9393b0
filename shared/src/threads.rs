//! Shares a solve's work among threads.

use gfnet_base::Error;
use gfnet_solve::executor::Executor;
use rayon::prelude::*;

/// The threads of the current pool. Between passes it asks whether to go on.
pub(crate) struct Threads<'a>(pub &'a (dyn Fn() -> Result<(), Error> + Sync));

impl Threads<'_> {
    pub const UNWATCHED: Self = Self(&|| Ok(()));
}

impl Executor for Threads<'_> {
    type Stop = Error;

    fn in_parallel<T: Send>(
        &self,
        count: usize,
        work: &(dyn Fn(usize) -> T + Sync),
    ) -> Option<Vec<T>> {
        Some((0..count).into_par_iter().with_max_len(1).map(work).collect())
    }

    async fn pause(&self, _: f32) -> Result<(), Error> {
        self.0()
    }
}
