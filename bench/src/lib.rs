//! What the benchmark shares with its tests.

pub mod random;
