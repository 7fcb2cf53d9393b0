//! Measured data as functions that a formula can call.
//!
//! [`Samples`] come from a file or from arrays, and know no domain. [`Samples::on`] lays them on one, and
//! interpolates them: a grid by its bicubic spline, scattered points and a series linearly.

mod array;
mod gridded;
mod image;
mod samples;
mod scattered;
mod series;

pub use samples::{MAX_BYTES, Samples};
