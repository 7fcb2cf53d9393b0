//! Numbers and points, as messages write them.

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
