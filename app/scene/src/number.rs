//! Numbers as people read and type them.

/// The value to so many significant digits, with a true minus sign and power of ten.
pub fn significant(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return "–".into();
    } else if value == 0.0 {
        return "0".into();
    }
    let scientific = format!("{value:.*e}", digits - 1);
    let (mantissa, power) = scientific.split_once('e').unwrap_or_default();
    let text = match power.parse::<i32>() {
        // Digits before the point that are not significant are zeros.
        Ok(power @ 0..=5) if power >= digits as i32 => {
            scientific.parse().unwrap_or(value).to_string()
        }
        Ok(power @ -2..=5) => format!("{value:.*}", (digits as i32 - 1 - power).max(0) as usize),
        _ => format!("{mantissa}×10{}", power.chars().map(superscript).collect::<String>()),
    };
    text.replace('-', "−")
}

fn superscript(character: char) -> char {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    character.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize])
}

/// The shortest text that reads back as the same number.
pub fn plain(value: f64) -> String {
    let usual = value == 0.0 || (1e-5..1e12).contains(&value.abs());
    if usual { (value + 0.0).to_string() } else { format!("{value:e}") }
}

/// The value rounded to a power of ten that is about a thousandth of `range`, so that dragging
/// gives short numbers.
pub fn snap(value: f64, range: f64) -> f64 {
    let power = (range / 500.0).log10().floor();
    format!("{}e{power}", (value / 10f64.powf(power)).round()).parse().unwrap_or(value)
}

/// Whether a scale can run from the one to the other.
pub fn is_range([low, high]: [f64; 2]) -> bool {
    low < high && (high - low).is_normal()
}

/// A number typed in a box, where `pi/2` will do as well.
pub fn typed(text: &str) -> Option<f64> {
    let formula = gfnet_formula::Formula::parse(text).ok()?;
    formula.as_constant().filter(|value| value.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well() {
        assert_eq!(significant(0.294685413, 6), "0.294685");
        assert_eq!(significant(-3.14e-5, 2), "−3.1×10⁻⁵");
        assert_eq!(significant(9.9996, 4), "10.00");
        assert_eq!(significant(1234.5, 2), "1200");
        assert_eq!(plain(-0.0), "0");
        assert_eq!(plain(1e300), "1e300");
        assert_eq!(snap(0.30000001, 2.0), 0.3);
        assert_eq!(snap(123456.0, 1e5), 123500.0);
    }

    #[test]
    fn a_box_takes_constants_only() {
        assert_eq!(typed("−1/2"), Some(-0.5));
        assert_eq!([typed("x"), typed("1/0"), typed("")], [None; 3]);
    }
}
