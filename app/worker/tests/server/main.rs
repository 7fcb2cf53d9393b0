//! The worker's logic, with no browser: what it sends, in which order, and on which device.

mod checks;
mod conditions;
mod devices;
mod engines;
mod host;
mod jobs;
mod page;
mod parts;
mod pictures;
mod studies;
mod training;
