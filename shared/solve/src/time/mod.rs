//! Heat and waves.
//!
//! Both degrees of a pair are stepped through time by [`radau`]'s method, and the higher takes two steps
//! for each one of the lower. They share neither their polynomials, nor their rules, nor the moments at
//! which they sample the data. So their difference holds the errors of all three, as they have spread and
//! decayed on the way.

mod evolution;
mod forcing;
mod frames;
mod layout;
mod lengths;
mod march;
mod pace;
mod radau;
mod schedule;
mod step;
mod stepper;
mod study;
mod timed;
mod tones;
mod verdict;

pub use evolution::Evolution;
pub use study::{Evolved, Watched};
pub use timed::{Timed, source_in_time};
