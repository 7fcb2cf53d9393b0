//! The one error of bad input.

/// Input that cannot be used. Its text names the cause and the mend.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

/// Returns an [`Error`] made like `format!`.
macro_rules! refuse {
    ($($text:tt)*) => { return Err($crate::Error(format!($($text)*))) };
}
pub(crate) use refuse;

/// A number for a message: six significant digits at most.
pub fn brief(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".into(),
        size if (1e-4..1e9).contains(&size) => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// A point for a message.
pub fn place([x, y]: [f64; 2]) -> String {
    format!("({}, {})", brief(x), brief(y))
}
