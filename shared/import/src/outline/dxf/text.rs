//! The text of a DXF file: its code page, and its escapes for other characters.

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::outline::notes::Notes;

/// `guessed` is the file as any text file is read. That is right if it is in Unicode, as every DXF
/// file is from the release of 2007 on.
pub fn text(bytes: &[u8], guessed: &str, notes: &mut Notes) -> String {
    if bytes.contains(&0) || str::from_utf8(bytes).is_ok() {
        return unescaped(guessed);
    }
    let is_unicode = variable(guessed, "$ACADVER").is_some_and(|release| release >= "AC1021");
    let page = variable(guessed, "$DWGCODEPAGE").filter(|_| !is_unicode).and_then(code_page);
    if page.is_none() && !guessed.contains('\u{fffd}') {
        return unescaped(guessed);
    }
    // Windows-1252 has a character for every byte, so that names which differ stay apart.
    let (text, _, is_damaged) = page.unwrap_or(WINDOWS_1252).decode(bytes);
    if page.is_none() || is_damaged {
        notes.add(
            "its code page is not known, so names may be garbled; save it as DXF 2007 or later",
        );
    }
    let text = if is_damaged { WINDOWS_1252.decode(bytes).0 } else { text };
    unescaped(&text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// The value of a variable of the header.
fn variable<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    text.lines().map(str::trim).skip_while(|line| !line.eq_ignore_ascii_case(name)).nth(2)
}

/// By AutoCAD's name for it, such as `ANSI_1251`.
fn code_page(name: &str) -> Option<&'static Encoding> {
    let name = name.to_lowercase();
    let label = match name.strip_prefix("ansi_").or(name.strip_prefix("dos")) {
        Some("866") => "ibm866".into(),
        Some("932") => "shift_jis".into(),
        Some("936") => "gbk".into(),
        Some("949") => "euc-kr".into(),
        Some("950") => "big5".into(),
        Some(number) => format!("windows-{number}"),
        None => name.replace('_', "-"),
    };
    Encoding::for_label(label.as_bytes()).filter(|page| page.is_ascii_compatible())
}

/// Reads `\U+041A`, a unit of UTF-16, and `\M+18A4F`, two bytes of an East Asian code page.
fn unescaped(text: &str) -> String {
    let hex = |digits: Option<&str>| {
        let digits = digits.filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        u16::from_str_radix(digits?, 16).ok()
    };
    let escape = |part: &str| match part.get(..2)? {
        "U+" | "u+" => Some((vec![hex(part.get(2..6))?], 6)),
        "M+" | "m+" => {
            let pages = ["", "dos932", "dos950", "dos949", "", "dos936"];
            let page = code_page(pages.get(usize::from(hex(part.get(2..3))?))?)?;
            let bytes = hex(part.get(3..7))?.to_be_bytes();
            Some((page.decode_without_bom_handling(&bytes).0.encode_utf16().collect(), 7))
        }
        _ => None,
    };
    let mut parts = text.split('\\');
    let (mut plain, mut units) = (parts.next().unwrap_or_default().to_owned(), Vec::new());
    let mut parts = parts.peekable();
    while let Some(part) = parts.next() {
        let (found, length) = escape(part).unwrap_or((vec![b'\\'.into()], 0));
        units.extend(found);
        // Two escapes in a row may be the halves of one character.
        if length < part.len() || parts.peek().is_none() {
            plain += &String::from_utf16_lossy(&units).replace(char::is_control, " ");
            plain += &part[length..];
            units.clear();
        }
    }
    plain
}
