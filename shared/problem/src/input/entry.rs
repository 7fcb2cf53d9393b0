//! A problem file's values as tables, formulas and coordinates.

use std::cell::RefCell;

use gfnet_base::{Error, ErrorKind};
use gfnet_formula::{Formula, Name, Scope};
use gfnet_import::text::printable;

use super::document::BACKSLASH;
use super::settings::{Entry, Settings, Value};
use crate::physics::{Conductivity, UNKNOWN};

const TENSOR: &str = "{ xx = 4, yy = 1, xy = 0 }";

pub(super) fn table<'a>(entry: &'a Entry, example: &str) -> Result<&'a Settings, Error> {
    match &entry.value {
        Value::Table(table) => Ok(table),
        _ => Err(entry.expected(&format!("a table, written {example}"))),
    }
}

/// Reads the formulas of one file.
#[derive(Default)]
pub(super) struct Reader {
    pub scope: Scope,
    /// The letters that they had before any was given its value.
    pub used: RefCell<Vec<Name>>,
}

impl Reader {
    /// Only the `free` letters may be left with no value.
    pub fn formula(&self, entry: &Entry, free: &[Name]) -> Result<Formula, Error> {
        let formula = unbound(entry, &self.scope)?;
        self.used.borrow_mut().extend(formula.letters());
        let formula = formula.bind(&self.scope.values);
        let Some(letter) = formula.letters().into_iter().find(|letter| !free.contains(letter))
        else {
            return Ok(formula);
        };
        let mend = match letter {
            UNKNOWN => "only a, f and a flux may hold the solution".into(),
            _ => format!(
                "put a number for it, or give it one by `--set {letter}=2` or by `set` under [case]"
            ),
        };
        Err(Error::new(
            ErrorKind::Formula,
            entry.refuse(format!("uses the letter {letter}; {mend}")),
        ))
    }

    pub fn conductivity(&self, entry: &Entry) -> Result<Conductivity, Error> {
        let entries = match &entry.value {
            Value::Table(entries) => entries,
            Value::List(_) => {
                return Err(entry.expected(&format!("a number, a formula in quotes, or {TENSOR}")));
            }
            _ => return self.formula(entry, &[UNKNOWN]).map(Conductivity::Isotropic),
        };
        entries.expect_only(&["xx", "yy", "xy"])?;
        let read = |key| entries.read(key, |entry| self.formula(entry, &[UNKNOWN]));
        let (Some(xx), Some(yy)) = (read("xx")?, read("yy")?) else {
            return Err(entry.refuse(format!("needs both xx and yy, as in {TENSOR}")));
        };
        Ok(Conductivity::Tensor([xx, yy, read("xy")?.unwrap_or(Formula::constant(0.0))]))
    }

    pub fn velocity(&self, entry: &Entry) -> Result<[Formula; 2], Error> {
        const FORM: &str = "[\"1 - y^2\", 0]";
        match entry.list(FORM)? {
            [x, y] => Ok([self.formula(x, &[])?, self.formula(y, &[])?]),
            _ => Err(entry.expected(&format!("its parts along x and y, as in {FORM}"))),
        }
    }
}

fn unbound(entry: &Entry, scope: &Scope) -> Result<Formula, Error> {
    let of_formula = |error: Error| Error::new(ErrorKind::Formula, error);
    let text = match &entry.value {
        Value::Text(text) => text,
        Value::Number(_) => return entry.number().map(Formula::constant),
        _ => return Err(entry.expected("a number, or a formula in quotes")),
    };
    // TOML has already turned the start of `\frac` or `\exp` into a control character.
    if text.contains(['\u{8}', '\u{c}', '\u{1b}']) {
        return Err(entry.refuse(format!("cannot be read: {BACKSLASH}")));
    }
    scope.read(text).map_err(|error| {
        let shown: Vec<_> = error.render(text).lines().map(printable).collect();
        let advice = if text.contains('\t') { format!("\n({BACKSLASH})") } else { String::new() };
        of_formula(entry.refuse(format!("cannot be read: {}{advice}", shown.join("\n"))))
    })
}

/// A number, which may be a formula such as `"sqrt(3)/2"`.
pub(super) fn constant(entry: &Entry) -> Result<f64, Error> {
    let worked_out =
        || unbound(entry, &Scope::default()).ok()?.as_constant().filter(|value| value.is_finite());
    entry.number().or_else(|error| worked_out().ok_or(error))
}

/// The items of a list, or the entry itself if it is none.
pub(super) fn one_or_more(entry: &Entry) -> &[Entry] {
    match &entry.value {
        Value::List(items) => items,
        _ => std::slice::from_ref(entry),
    }
}

/// The items of a list of lists, or the entry itself if it is a plain list.
pub(super) fn rows<'a>(entry: &'a Entry, form: &str) -> Result<&'a [Entry], Error> {
    Ok(match entry.list(form)? {
        [Entry { value: Value::Number(_) | Value::Text(_), .. }, ..] => std::slice::from_ref(entry),
        rows => rows,
    })
}

/// `N` such numbers.
pub(super) fn coordinates<const N: usize>(entry: &Entry, form: &str) -> Result<[f64; N], Error> {
    let values = entry.list(form)?.iter().map(constant).collect::<Result<Vec<_>, _>>()?;
    let advice = if values.len() > N { " (with decimal points, not commas)" } else { "" };
    values.try_into().map_err(|_| entry.expected(&format!("{form}{advice}")))
}
