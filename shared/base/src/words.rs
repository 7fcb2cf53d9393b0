//! Numbers and points, as messages write them.

/// A number for a message: six significant digits at most.
pub fn brief(value: f64) -> String {
    written(rounded(value, 6))
}

/// To so many significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.0$e}", digits - 1).parse().unwrap_or(value)
}

fn written(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size if (1e-4..1e9).contains(&size) => value.to_string(),
        _ => format!("{value:e}"),
    }
}

/// A point for a message. A coordinate that looks typed keeps all its digits, and any other keeps
/// six, or its thousandths, so that a point far from the origin is not moved onto a boundary.
pub fn place(point: [f64; 2]) -> String {
    let [x, y] = point.map(|value| {
        let typed = rounded(value, 13);
        let is_typed = (typed - value).abs() <= 2.0 * f64::EPSILON * value.abs();
        written(if is_typed { typed } else { to_a_step(value, 1e-3) })
    });
    format!("({x}, {y})")
}

/// A computed point for a message, in a domain of this size.
pub fn place_within(point: [f64; 2], size: f64) -> String {
    let [x, y] = point.map(|value| written(to_a_step(value, 1e-4 * size)));
    format!("({x}, {y})")
}

/// Six digits, or as many more as tell apart numbers that differ by `step`.
fn to_a_step(value: f64, step: f64) -> f64 {
    let digits = 1.0 + value.abs().log10().floor() - step.log10().floor();
    rounded(value, (digits as usize).clamp(6, 16))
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

#[cfg(test)]
#[test]
fn a_point_far_from_the_origin_keeps_its_place() {
    assert_eq!(place([499_999.7, 4_000_500.0]), "(499999.7, 4000500)");
    assert_eq!(place([1.000_000_1, 0.1 + 0.2]), "(1.0000001, 0.3)");
    assert_eq!(place([5e5 + 1.0 / 3.0, 1.0 / 3.0]), "(500000.333, 0.333333)");
    assert_eq!(place_within([300.0 + 1e-3 / 3.0, 0.0], 2e-3), "(300.0003333, 0)");
}
