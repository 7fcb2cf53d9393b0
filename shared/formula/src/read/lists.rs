//! Searches of text and of lists written as text. Inlined at every use, the standard library's
//! would add several kilobytes to the page's download.

/// The items of `list`, which has `separator` between them.
pub(super) fn items(list: &str, separator: u8) -> Items<'_> {
    Items { rest: list, separator }
}

pub(super) struct Items<'a> {
    rest: &'a str,
    separator: u8,
}

impl<'a> Iterator for Items<'a> {
    type Item = &'a str;

    #[inline(never)]
    fn next(&mut self) -> Option<&'a str> {
        let length = self.rest.bytes().take_while(|&byte| byte != self.separator).count();
        let item = self.rest.get(..length).filter(|item| !item.is_empty())?;
        self.rest = self.rest.get(length + 1..).unwrap_or_default();
        Some(item)
    }
}

/// What precedes and what follows the first `mark`.
#[inline(never)]
pub(super) fn around<'a>(text: &'a str, mark: &str) -> Option<(&'a str, &'a str)> {
    text.split_once(mark)
}

/// `text` without the one of the `|`-separated `beginnings` that it has.
#[inline(never)]
pub(super) fn after_one<'a>(text: &'a str, beginnings: &str) -> Option<&'a str> {
    items(beginnings, b'|').find_map(|beginning| text.strip_prefix(beginning))
}

/// `text` without the one of the `|`-separated `endings` that it has.
#[inline(never)]
pub(super) fn before_one<'a>(text: &'a str, endings: &str) -> Option<&'a str> {
    items(endings, b'|').find_map(|ending| text.strip_suffix(ending))
}

/// `text` without any run of the `|`-separated `endings`.
#[inline(never)]
pub(super) fn before_all<'a>(mut text: &'a str, endings: &str) -> &'a str {
    while let Some(rest) = before_one(text, endings) {
        text = rest;
    }
    text
}
