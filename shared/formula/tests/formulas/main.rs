//! The formula language.

mod bessel;
mod derivatives;
mod enclosures;
mod fuzz;
mod limits;
mod manual;
mod products;
mod random;
mod refusals;
mod spellings;
mod typesetting;
mod values;

use gfnet_formula::Formula;

#[track_caller]
fn parse(text: &str) -> Formula {
    Formula::parse(text).unwrap_or_else(|error| panic!("{}", error.render(text)))
}

/// Whether `a` is within `tolerance` of `b`, relative to `b` where that is above 1.
fn close(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * b.abs().max(1.0)
}
