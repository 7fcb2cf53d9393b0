//! Who does a solve's work: the calling thread, several threads, or a worker that must keep
//! listening. The solver decides what is computed, and an executor only where and when.

use std::convert::Infallible;
use std::fmt;

use gfnet_base::Error;
use gfnet_green::learned::Green;
use gfnet_green::model::Model;
use gfnet_network::Cpu;
use gfnet_quadrature::kernel::Kernel;

use crate::goal::Engine;

/// One mesh that was tried.
#[derive(Clone, Debug)]
pub struct Pass {
    pub engine: Engine,
    pub triangles: usize,
    pub degree: usize,
    pub unknowns: usize,
    /// The parts of its estimate, each by name and as a relative error.
    pub errors: Vec<(&'static str, f64)>,
}

impl fmt::Display for Pass {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { engine, triangles, degree, unknowns, errors } = self;
        write!(
            formatter,
            "{engine}, on {triangles} triangles of degree {degree} with {unknowns} unknowns"
        )?;
        for (index, (name, error)) in errors.iter().enumerate() {
            write!(
                formatter,
                "{} {name} {error:.1e}",
                if index == 0 { "; estimated error:" } else { "," }
            )?;
        }
        Ok(())
    }
}

#[allow(async_fn_in_trait, reason = "the page's futures are not Send")]
pub trait Executor {
    /// Why work may be broken off. What is finished by then is kept for the next call.
    type Stop;

    /// The results of `work` for `0..count`, if there are threads to share it.
    fn in_parallel<T: Send>(
        &self,
        _count: usize,
        _work: &(dyn Fn(usize) -> T + Sync),
    ) -> Option<Vec<T>> {
        None
    }

    /// Called between pieces of work, with the fraction of them that is done.
    async fn pause(&self, _done: f32) -> Result<(), Self::Stop> {
        Ok(())
    }

    /// Called when a mesh has been solved on, and its error estimated.
    fn report(&self, _pass: &Pass) {}

    /// Lets a GPU build the rows that a kernel lacks. The CPU builds any that it leaves.
    async fn offload(
        &self,
        _kernel: &Kernel,
        _learned: (&Green, &Model),
    ) -> Result<(), Self::Stop> {
        Ok(())
    }
}

/// Either may end the work: the executor, or a fault in the problem.
pub(crate) type Outcome<T, E> = Result<Result<T, Error>, <E as Executor>::Stop>;

macro_rules! or_refuse {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(error) => return Ok(Err(error)),
        }
    };
}
pub(crate) use or_refuse;

impl Executor for Cpu {
    type Stop = Infallible;
}

/// Runs the work of an executor that never stops.
pub fn complete<T>(work: impl Future<Output = Result<T, Infallible>>) -> T {
    let Ok(done) = pollster::block_on(work);
    done
}

/// `work` on each item, in order. The results do not depend on the number of threads.
pub async fn spread<E: Executor, I: Sync, T: Send>(
    executor: &E,
    items: &[I],
    work: impl Fn(&I) -> T + Sync,
) -> Result<Vec<T>, E::Stop> {
    if let Some(results) = executor.in_parallel(items.len(), &|index| work(&items[index])) {
        return executor.pause(1.0).await.map(|()| results);
    }
    let mut results = Vec::with_capacity(items.len());
    for item in items {
        results.push(work(item));
        executor.pause(results.len() as f32 / items.len() as f32).await?;
    }
    Ok(results)
}
