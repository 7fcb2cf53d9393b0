//! What a training method gives to the machinery that shards, resumes and runs it.

use std::fmt::Display;
use std::ops::RangeInclusive;

use gfnet_shared::input::{InputError, Settings};
use gfnet_shared::model::{Block, MAX_BLOCKS, Training};
use gfnet_shared::network::{Backend, DeviceError};
use gfnet_shared::solver::Integrator;

use crate::failure::Failure;

/// Keys of `[training]` that every method has.
pub const COMMON_KEYS: [&str; 4] = ["method", "blocks", "tolerance", "seed"];

/// Hears of a task's progress: the step, and the loss.
pub type Observer<'a> = &'a dyn Fn(u32, f64);

/// A training, cut into tasks that need nothing from each other.
pub trait Recipe: Sync {
    /// It holds the problem and the method.
    fn integrator(&self) -> &Integrator;

    /// Every setting that bears on the result, since shards and saved work are matched by it.
    fn training(&self) -> Training;

    fn tasks(&self) -> usize;

    /// About how many steps a task takes, for a first estimate of the time.
    fn usual_steps(&self) -> u32;

    /// The validated blocks of one task, which depend on the seed and the task alone.
    fn fit(
        &self,
        task: usize,
        backend: &dyn Backend,
        observer: Observer,
    ) -> Result<Vec<Block>, DeviceError>;
}

/// The settings that every method has, after the command line has had its say.
#[derive(Clone, Copy, Debug)]
pub struct Common {
    pub blocks: Option<[usize; 2]>,
    pub tolerance: Option<f64>,
    pub seed: u64,
}

impl Common {
    pub fn read(
        settings: &Settings,
        tolerance: Option<f64>,
        seed: Option<u64>,
    ) -> Result<Self, Failure> {
        let blocks = match settings.counts("blocks")?.as_deref() {
            None => None,
            Some(&[m, n]) if (1..=MAX_BLOCKS / 4).contains(&m.saturating_mul(n)) => Some([m, n]),
            Some(_) => {
                let why = format!(
                    "must be two whole numbers, such as [4, 4], with a product from 1 to {}",
                    MAX_BLOCKS / 4
                );
                return Err(settings.refuse("blocks", why).into());
            }
        };
        let written = positive(settings, "tolerance")?;
        let seed = seed.or(settings.count("seed")?.map(|seed| seed as u64)).unwrap_or(0);
        Ok(Self { blocks, tolerance: tolerance.or(written), seed })
    }

    /// A stream of its own for each task, whatever ran before it.
    pub fn rng(&self, task: usize) -> fastrand::Rng {
        let key = fastrand::Rng::with_seed(self.seed).u64(..);
        fastrand::Rng::with_seed(key ^ (task as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15)).fork()
    }
}

/// The tolerance given for `key`, if any.
pub fn positive(settings: &Settings, key: &str) -> Result<Option<f64>, InputError> {
    match settings.number(key)? {
        Some(..=0.0) => Err(settings.refuse(key, "must be above 0, such as 1e-3")),
        given => Ok(given),
    }
}

/// The value given for `key` if it is in range, or the default if none is given.
pub fn within<T: PartialOrd + Display>(
    settings: &Settings,
    key: &str,
    given: Option<T>,
    range: RangeInclusive<T>,
    default: T,
) -> Result<T, InputError> {
    match given {
        Some(value) if !range.contains(&value) => {
            Err(settings.refuse(key, format!("must be from {} to {}", range.start(), range.end())))
        }
        given => Ok(given.unwrap_or(default)),
    }
}
