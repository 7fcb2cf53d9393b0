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

/// The name of a file, and the box that may follow it as `@X0,Y0,X1,Y1`.
pub fn file_and_box(text: &str) -> Result<(&str, Option<[f64; 4]>), gfnet_base::Error> {
    let Some((file, bounds)) = text.rsplit_once('@').filter(|parts| parts.1.contains([',', ';']))
    else {
        return Ok((text, None));
    };
    let constant = |text: &str| {
        gfnet_import::number::number(text)
            .or_else(|| gfnet_formula::Formula::parse(text).ok()?.as_constant())
    };
    let numbers = bounds
        .split(if bounds.contains(';') { ';' } else { ',' })
        .map(|text| constant(text).filter(|value| value.is_finite()));
    match numbers.collect::<Option<Vec<_>>>().and_then(|numbers| numbers.try_into().ok()) {
        Some(bounds) => Ok((file, Some(bounds))),
        None => gfnet_base::refuse!(Input, "a box is four numbers, as in field.npy@0,0,2,1"),
    }
}
