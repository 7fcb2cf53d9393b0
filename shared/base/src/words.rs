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

/// The points that a message names with [`place`], so that they can be marked.
pub fn places(message: &str) -> Vec<[f64; 2]> {
    let point = |rest: &str| {
        let (x, y) = rest.split_once(')')?.0.split_once(", ")?;
        Some([x.parse().ok()?, y.parse().ok()?])
    };
    message.split('(').skip(1).filter_map(point).collect()
}

#[cfg(test)]
#[test]
fn places_are_read_back() {
    let points = [[-0.25, 3e-7], [1e12, 0.0]];
    assert_eq!(
        places(&format!("min(x, y) at {} (twice) and {}", place(points[0]), place(points[1]))),
        points
    );
}
