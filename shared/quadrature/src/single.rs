//! What single precision asks of the rows.

/// Nearer to its source than this in the frame, rounding swamps the residual `R`.
pub const TOO_NEAR: f64 = 1e-7;
/// The product of two numbers above this is still a normal `f32`.
const NEGLIGIBLE: f64 = 1e-18;

/// A number of about one or less, in `f32`. A subnormal one would slow a product many times over.
#[inline(always)]
pub(crate) fn narrowed(value: f64) -> f32 {
    if value.abs() < NEGLIGIBLE { 0.0 } else { value as f32 }
}
