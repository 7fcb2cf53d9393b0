//! Numbers as the terminal shows them.

use gfnet_figure::digits::supported;

/// Single precision supports no more.
pub const MOST_DIGITS: usize = 8;
/// A coordinate has all that were typed.
pub const COORDINATE_DIGITS: usize = 15;

/// `value` to the digits that its error supports, and `most` at most.
pub fn shown(value: f64, error: f64, most: usize) -> String {
    match supported(value, error) {
        _ if !value.is_finite() || error == 0.0 => digits(value, most),
        0 => "0".into(),
        count => padded(value, count.min(most)),
    }
}

/// `value` to at most `count` significant digits, or `-` if it is not finite.
pub fn digits(value: f64, count: usize) -> String {
    match format!("{value:.*e}", count - 1).parse::<f64>() {
        Ok(rounded) if rounded.is_finite() => {
            format!("{:?}", rounded + 0.0).trim_end_matches(".0").to_owned()
        }
        _ => "-".to_owned(),
    }
}

/// A finite `value` to exactly `count` significant digits, so that a last zero counts as one.
fn padded(value: f64, count: usize) -> String {
    let scientific = format!("{value:.*e}", count - 1);
    let power = scientific.split_once('e').and_then(|(_, power)| power.parse::<i32>().ok());
    match power.filter(|power| (-4..count as i32).contains(power)) {
        Some(power) => format!("{value:.*}", (count as i32 - 1 - power) as usize),
        None => scientific,
    }
}

#[cfg(test)]
#[test]
fn every_digit_that_is_written_is_significant() {
    let written = [(0.29400001, 5), (-1234.5, 2), (9.9996, 4), (1.23e-7, 2), (120.4, 3)];
    let expected = ["0.29400", "-1.2e3", "10.00", "1.2e-7", "120"];
    assert_eq!(written.map(|(value, count)| padded(value, count)), expected);
}
