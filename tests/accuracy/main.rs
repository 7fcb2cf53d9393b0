//! How close trained models come, on problems that training and validation never saw, and how
//! training itself behaves. Run with `--nocapture` to see the figures in the manual.

mod builtin;
mod conditions;
mod curves;
mod sketches;
mod stored;
mod support;
mod training;
mod workflow;
