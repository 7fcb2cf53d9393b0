//! The values of a link's keys. An error says what the value should have been.

use crate::Word;
use crate::number::plain;

pub fn word<W: Word>(text: &str) -> Result<W, String> {
    let words = || W::ALL.iter().map(|choice| choice.word()).collect::<Vec<_>>().join(", ");
    W::from_word(text).ok_or_else(|| format!("one of {}", words()))
}

pub fn flag(text: &str) -> Result<bool, &'static str> {
    match text {
        "1" | "true" => Ok(true),
        "0" | "false" => Ok(false),
        _ => Err("0 or 1"),
    }
}

pub fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    any_numbers(text)?.try_into().ok()
}

pub fn any_numbers(text: &str) -> Option<Vec<f64>> {
    let number = |text: &str| text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    text.split(',').map(number).collect()
}

pub fn list(numbers: &[f64]) -> String {
    numbers.iter().map(|&number| plain(number)).collect::<Vec<_>>().join(",")
}
