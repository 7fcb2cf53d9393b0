//! The keys of `[training]` that every method has, and help in reading a method's own.

use std::fmt::Display;
use std::ops::RangeInclusive;

use gfnet_base::Error;
use gfnet_green::model::MAX_BLOCKS;
use gfnet_problem::input::Settings;

/// Keys of `[training]` that every method has.
pub const COMMON_KEYS: [&str; 4] = ["method", "blocks", "tolerance", "seed"];

/// The settings that every method has, where the caller's override the file's.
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
    ) -> Result<Self, Error> {
        let blocks = match settings.counts("blocks")?.as_deref() {
            None => None,
            Some(&[m, n]) if (1..=MAX_BLOCKS / 4).contains(&m.saturating_mul(n)) => Some([m, n]),
            Some(_) => {
                let why = format!(
                    "must be two whole numbers, such as [4, 4], with a product from 1 to {}",
                    MAX_BLOCKS / 4
                );
                return Err(settings.refuse("blocks", why));
            }
        };
        let written = positive(settings, "tolerance")?;
        let seed = seed.or(settings.whole("seed")?).unwrap_or(0);
        Ok(Self { blocks, tolerance: tolerance.or(written), seed })
    }
}

/// The tolerance given for `key`, if any.
pub fn positive(settings: &Settings, key: &str) -> Result<Option<f64>, Error> {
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
) -> Result<T, Error> {
    match given {
        Some(value) if !range.contains(&value) => {
            Err(settings.refuse(key, format!("must be from {} to {}", range.start(), range.end())))
        }
        given => Ok(given.unwrap_or(default)),
    }
}
