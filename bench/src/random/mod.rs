//! Seeded random problems, with real units, offsets, curves, small holes and every kind of condition,
//! on which the estimated error is set against the true one.

mod case;
mod images;
mod known;
mod outlines;
mod parts;
mod plain_parts;
mod studies;
mod trial;
mod units;

pub use case::Case;
pub use outlines::{composite, perforated_plate, snowflake};
pub use parts::Part;
pub use studies::Study;
pub use trial::{Finding, Quantity, findings, findings_of_all, on_every_core};

fn between(rng: &mut fastrand::Rng, least: f64, most: f64) -> f64 {
    least + (most - least) * rng.f64()
}

/// A number whose logarithm is uniform between those of the two.
fn of_any_size(rng: &mut fastrand::Rng, least: f64, most: f64) -> f64 {
    between(rng, least.ln(), most.ln()).exp()
}
