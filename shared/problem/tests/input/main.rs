//! Files as people save them give the same result, or a message that names the cause.

mod conditions;
mod fuzz;
mod outlines;
mod problems;
mod settings;
mod tables;

/// `text` as various editors and systems would save it.
fn saved_in_every_way(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    vec![
        text.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        format!("```\n{text}```\n").into(),
    ]
}

/// Asserts that `result` is an error whose message holds each of the `|`-separated `parts`.
#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, impl ToString>, parts: &str) {
    let message = match result {
        Ok(value) => panic!("expected \"{parts}\", but read {value:?}"),
        Err(error) => error.to_string(),
    };
    assert!(
        parts.split('|').all(|part| message.contains(part)),
        "\"{parts}\" is not in: {message}"
    );
}
