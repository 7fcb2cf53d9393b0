//! TOML as a tree whose values know their line.

use gfnet_base::Error;
use gfnet_import::encoding::{UNKNOWN_CODE_PAGE, decode};
use gfnet_import::fault::fault_at;
use gfnet_import::limits::{MAX_PROBLEM_BYTES, check_size};
use gfnet_import::text::{plain, quoted};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::settings::{Entry, Settings, Value};

pub(super) const BACKSLASH: &str =
    "a backslash has its own meaning between double quotes, so put LaTeX in 'single quotes'";
/// Every item of a list holds its key, so a long one must not be copied whole.
const KEY_LENGTH: usize = 40;

impl Settings {
    /// The top-level table of a TOML file.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        check_size(bytes, MAX_PROBLEM_BYTES)?;
        let mut text = decode(bytes)?;
        if DeTable::parse(&text).is_err() {
            text = straightened(&text);
        }
        let lines = Lines(text.match_indices('\n').map(|(i, _)| i).collect());
        let table = DeTable::parse(&text).map_err(|error| {
            let last = text.trim_end().len();
            let line = lines.of(error.span().map_or(0, |span| span.start.min(last)));
            syntax_error(line, text.lines().nth(line - 1).unwrap_or_default(), error.message())
        })?;
        lines.table(table.get_ref(), false)
    }

    /// Gives a key the value that this text has after `key = ` in a file. A word needs no quotes.
    pub fn set(&mut self, key: &str, text: &str) {
        fn unplaced(entry: &mut Entry) {
            entry.line = 0;
            if let Value::List(items) = &mut entry.value {
                items.iter_mut().for_each(unplaced);
            }
        }
        let key = normal(key);
        let typed = DeValue::parse(text.trim()).ok();
        let typed = typed.and_then(|value| Lines(Vec::new()).entry(&key, &value).ok());
        let word = || Entry { key: key.clone(), line: 0, value: Value::Text(text.into()) };
        let mut entry = typed.unwrap_or_else(word);
        unplaced(&mut entry);
        self.entries.insert(key, entry);
    }
}

fn normal(key: &str) -> String {
    key.trim().to_lowercase().replace(['-', ' '], "_")
}

fn syntax_error(line: usize, source: &str, cause: &str) -> Error {
    if source.contains('\u{fffd}') {
        return fault_at(line, UNKNOWN_CODE_PAGE);
    }
    let advice = if source.contains('\\') {
        BACKSLASH
    } else {
        "a problem file is TOML: one `key = value` a line, words and formulas in \"quotes\", \
         and numbers like 0.5, with a decimal point and not a comma"
    };
    let cause = cause.lines().next().unwrap_or_default();
    fault_at(line, format!("cannot read {} ({cause}); {advice}", quoted(source)))
}

/// `text` with the quotes, spaces and minus signs of a word processor made plain. What is between
/// quotes stays as it is.
fn straightened(text: &str) -> String {
    let mut result = String::new();
    for line in text.split_inclusive('\n') {
        let mut open = None;
        let mut escaped = false;
        let last = ['"', '\''].map(|quote| line.rfind(|c| plain(c) == quote));
        for (i, c) in line.char_indices() {
            let Some(quote) = open else {
                open = ['"', '\'', '#'].contains(&plain(c)).then_some(c);
                result.push(plain(c));
                continue;
            };
            // A curly quote after a straight one is part of the text, unless nothing else ends it.
            let ends = c.is_ascii() || !quote.is_ascii() || last.contains(&Some(i));
            let closes = quote != '#' && plain(c) == plain(quote) && ends && !escaped;
            escaped = c == '\\' && !escaped && plain(quote) == '"';
            result.push(if closes { plain(c) } else { c });
            open = open.filter(|_| !closes);
        }
    }
    result
}

/// Where the lines of a text end.
struct Lines(Vec<usize>);

impl Lines {
    fn of(&self, offset: usize) -> usize {
        self.0.partition_point(|&end| end < offset) + 1
    }

    /// The keys of a table that `has_names` are the user's own, and keep their spelling.
    fn table(&self, table: &DeTable, has_names: bool) -> Result<Settings, Error> {
        let mut settings = Settings::default();
        for (key, value) in table {
            let name = if has_names { key.get_ref().trim().into() } else { normal(key.get_ref()) };
            let entry = self.entry(&name, value)?;
            let line = entry.line;
            if let Some(twin) = settings.entries.insert(name, entry) {
                let (first, key) = (line.min(twin.line), quoted(&twin.key));
                let message = format!("{key} was already given on line {first}; keep one of them");
                return Err(fault_at(line.max(twin.line), message));
            }
        }
        Ok(settings)
    }

    /// The recursion is bounded, since the parser refuses deep nesting.
    fn entry(&self, key: &str, value: &Spanned<DeValue>) -> Result<Entry, Error> {
        let line = self.of(value.span().start);
        let value = match value.get_ref() {
            DeValue::String(text) if text.contains('\u{fffd}') => {
                return Err(fault_at(line, UNKNOWN_CODE_PAGE));
            }
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(whole) => Value::Number(
                i128::from_str_radix(whole.as_str(), whole.radix()).map_or(f64::NAN, |n| n as f64),
            ),
            DeValue::Float(real) => Value::Number(real.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Boolean(flag) => Value::Text(flag.to_string()),
            DeValue::Datetime(date) => Value::Text(date.to_string()),
            DeValue::Array(items) => Value::List(
                items.iter().map(|item| self.entry(key, item)).collect::<Result<_, _>>()?,
            ),
            DeValue::Table(table) => {
                Value::Table(self.table(table, ["set", "data"].contains(&key))?)
            }
        };
        Ok(Entry { key: key.chars().take(KEY_LENGTH).collect(), line, value })
    }
}
