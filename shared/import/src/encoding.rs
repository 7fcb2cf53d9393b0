//! From bytes to text, however the file was saved.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use gfnet_base::Error;

use crate::fault::fault;

/// The advice for text that holds U+FFFD, which [`decode`] leaves for what it cannot know.
pub const UNKNOWN_CODE_PAGE: &str =
    "this text is in a legacy code page, and the file does not say which; save it as UTF-8";

/// The text of a file in UTF-8, UTF-16, UTF-32 or a legacy code page, with `\n` line ends.
///
/// Western European letters are read as Windows-1252. Those of other code pages become U+FFFD,
/// which does no harm in a title or a comment.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    let text = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return Err(fault(
                "this is a spreadsheet, a document or an archive; save it as CSV or plain text",
            ));
        }
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes)?,
        [0xFF, 0xFE, ..] | [1..=255, 0, _, 0, ..] => utf16(bytes, UTF_16LE)?,
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, ..] => utf16(bytes, UTF_16BE)?,
        _ if let Ok(text) = str::from_utf8(bytes) => text.to_owned(),
        _ => bytes.split_inclusive(|b| b"\r\n".contains(b)).map(narrow_line).collect(),
    };
    if text.contains('\0') {
        return Err(fault("this is a binary file, where a text file was expected"));
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    // Byte-order marks, zero-width spaces and DOS's end mark; then the fence of pasted Markdown.
    let text = text.replace(['\u{feff}', '\u{200b}', '\u{1a}'], "");
    Ok(text
        .lines()
        .flat_map(|line| [if line.starts_with("```") { "" } else { line }, "\n"])
        .collect())
}

fn damaged(encoding: &str) -> Error {
    fault(format!("the file starts as {encoding} but is damaged; save it again as UTF-8"))
}

fn utf16(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Error> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(Into::into).ok_or_else(|| damaged("UTF-16"))
}

fn utf32(bytes: &[u8], word: fn([u8; 4]) -> u32) -> Result<String, Error> {
    let characters = bytes.chunks(4).map(|four| char::from_u32(word(four.try_into().ok()?)));
    characters.collect::<Option<_>>().ok_or_else(|| damaged("UTF-32"))
}

/// A line of UTF-8, of a legacy code page, or of both after edits on two systems.
fn narrow_line(bytes: &[u8]) -> String {
    const PUNCTUATION: &str = "‘’“”„–—…•€™\u{a0}«»";
    if let Ok(line) = str::from_utf8(bytes) {
        return line.to_owned();
    }
    let western = |chunk: std::str::Utf8Chunk| {
        chunk.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
    };
    let line: String = bytes.utf8_chunks().map(western).collect();
    // Other scripts, read this way, give long runs of accents and signs that nobody types.
    let mut runs = line.split(|c: char| c.is_ascii() || PUNCTUATION.contains(c));
    let odd = |c| matches!(c, '\u{80}'..='\u{9f}') || "‚ƒ†‡ˆ‰‹˜›".contains(c);
    if runs.any(|run| run.chars().count() > 2 || run.contains(odd)) {
        return line.replace(|c: char| !c.is_ascii(), "\u{fffd}");
    }
    line
}
