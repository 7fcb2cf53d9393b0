//! A table of a problem file, read by key and type.

use std::collections::BTreeMap;
use std::fmt::Display;

use gfnet_base::Error;
use gfnet_import::fault::{fault, fault_at};
use gfnet_import::number::{may_group_thousands, number};
use gfnet_import::text::{nearest, plain, quoted};

/// A table such as `[training]`. Its keys are in lower case, with `_` for `-`.
/// Each getter gives `None` for a key that is absent.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub(super) entries: BTreeMap<String, Entry>,
}

/// A value, with what a message about it needs.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Entry {
    pub key: String,
    /// Zero if it is from no file.
    pub line: usize,
    pub value: Value,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Number(f64),
    Text(String),
    List(Vec<Entry>),
    Table(Settings),
}

type Read<T> = Result<Option<T>, Error>;

impl Settings {
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(String::as_str)
    }

    /// A finite number.
    pub fn number(&self, key: &str) -> Read<f64> {
        self.read(key, Entry::number)
    }

    /// A whole number, zero or more, that is the same on any target.
    pub fn whole(&self, key: &str) -> Read<u64> {
        self.read(key, Entry::whole)
    }

    /// A whole number, zero or more. One that passes `usize` is its greatest.
    pub fn count(&self, key: &str) -> Read<usize> {
        self.read(key, Entry::count)
    }

    /// A list of whole numbers.
    pub fn counts(&self, key: &str) -> Read<Vec<usize>> {
        self.read(key, |entry| entry.list("[4, 4]")?.iter().map(Entry::count).collect())
    }

    /// A list of finite numbers.
    pub fn numbers(&self, key: &str) -> Read<Vec<f64>> {
        self.read(key, |entry| entry.list("[0.5, 1]")?.iter().map(Entry::number).collect())
    }

    /// `true` or `false`.
    pub fn flag(&self, key: &str) -> Read<bool> {
        self.read(key, |entry| match entry.word().as_deref() {
            Ok("true" | "yes" | "on") => Ok(true),
            Ok("false" | "no" | "off") => Ok(false),
            _ => Err(entry.expected("true or false")),
        })
    }

    /// A keyword, in lower case.
    pub fn word(&self, key: &str) -> Read<String> {
        self.read(key, Entry::word)
    }

    /// One of the keywords `known`. Any other is refused, and the nearest suggested.
    pub fn choice<'a>(&self, key: &str, known: &[&'a str]) -> Read<&'a str> {
        self.read(key, |entry| {
            let word = entry.word()?;
            let squeezed = |word: &str| word.replace(['-', '_', ' '], "");
            let found = known.iter().copied().find(|name| squeezed(name) == squeezed(&word));
            found.ok_or_else(|| fault_at(entry.line, unknown(key, &word, known)))
        })
    }

    /// Refuses the first key that is not `known`, and suggests the nearest that is.
    pub fn expect_only(&self, known: &[&str]) -> Result<(), Error> {
        let strangers = self.entries.iter().filter(|(key, _)| !known.contains(&key.as_str()));
        match strangers.min_by_key(|(_, entry)| entry.line) {
            Some((key, entry)) => Err(fault_at(entry.line, unknown("key", key, known))),
            None => Ok(()),
        }
    }

    /// The error "line 7: `key` {why}", for a value of the right type that will not do.
    pub fn refuse(&self, key: &str, why: impl Display) -> Error {
        match self.entries.get(key) {
            Some(entry) => entry.refuse(why),
            None => fault(format!("`{key}` {why}")),
        }
    }

    pub(super) fn read<'a, T>(
        &'a self,
        key: &str,
        convert: impl FnOnce(&'a Entry) -> Result<T, Error>,
    ) -> Read<T> {
        self.entries.get(key).map(convert).transpose()
    }
}

fn unknown(kind: &str, word: &str, known: &[&str]) -> String {
    let (word, guess) = (quoted(word), nearest(word, known).unwrap_or_default());
    format!("unknown {kind} {word}; did you mean `{guess}`? The choices are {}", known.join(", "))
}

impl Entry {
    pub fn refuse(&self, why: impl Display) -> Error {
        fault_at(self.line, format!("{} {why}", quoted(&self.key)))
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = match &self.value {
            Value::Number(value) => format!("{value:?}").trim_end_matches(".0").to_owned(),
            Value::Text(text) if text.trim().is_empty() => "empty text".to_owned(),
            Value::Text(text) => quoted(text),
            Value::List(items) => format!("a list of {}", items.len()),
            Value::Table(_) => "a table".to_owned(),
        };
        self.refuse(format!("needs {what}, not {found}"))
    }

    pub fn number(&self) -> Result<f64, Error> {
        match &self.value {
            Value::Number(value) if value.is_finite() => Some(*value),
            Value::Text(text) if !may_group_thousands(text) => number(text),
            _ => None,
        }
        .ok_or_else(|| self.expected("a finite number such as 0.5"))
    }

    fn count(&self) -> Result<usize, Error> {
        self.whole().map(|whole| whole.try_into().unwrap_or(usize::MAX))
    }

    fn whole(&self) -> Result<u64, Error> {
        // From 2^53 on, a whole number may have been rounded on its way here.
        let exact = 0.0..2f64.powi(53);
        let whole = self.number().ok().filter(|n| n.fract() == 0.0 && exact.contains(n));
        whole.map(|n| n as u64).ok_or_else(|| self.expected("a whole number from 0 to 9e15"))
    }

    fn word(&self) -> Result<String, Error> {
        match &self.value {
            Value::Text(text) => {
                Ok(text.trim().chars().map(plain).collect::<String>().to_lowercase())
            }
            _ => Err(self.expected("a word in quotes")),
        }
    }

    pub fn list(&self, example: &str) -> Result<&[Entry], Error> {
        match &self.value {
            Value::List(items) => Ok(items),
            _ => Err(self.expected(&format!("a list such as {example}"))),
        }
    }
}
