//! A problem file's values as tables, formulas and coordinates.

use gfnet_base::{Error, ErrorKind};
use gfnet_formula::{Formula, Scope};
use gfnet_import::text::printable;

use super::document::BACKSLASH;
use super::settings::{Entry, Settings, Value};

pub(super) fn table<'a>(entry: &'a Entry, example: &str) -> Result<&'a Settings, Error> {
    match &entry.value {
        Value::Table(table) => Ok(table),
        _ => Err(entry.expected(&format!("a table, written {example}"))),
    }
}

pub(super) fn formula(entry: &Entry, scope: &Scope) -> Result<Formula, Error> {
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
    let formula = scope.read(text).map_err(|error| {
        let shown: Vec<_> = error.render(text).lines().map(printable).collect();
        let advice = if text.contains('\t') { format!("\n({BACKSLASH})") } else { String::new() };
        of_formula(entry.refuse(format!("cannot be read: {}{advice}", shown.join("\n"))))
    })?;
    let formula = formula.bind(&scope.values);
    match formula.letters().first() {
        Some(letter) => {
            Err(of_formula(entry.refuse(format!("uses the letter {letter}; put a number for it"))))
        }
        None => Ok(formula),
    }
}

/// `N` numbers, each of which may be a formula such as `"sqrt(3)/2"`.
pub(super) fn coordinates<const N: usize>(entry: &Entry, form: &str) -> Result<[f64; N], Error> {
    let coordinate = |item: &Entry| {
        let constant = || {
            formula(item, &Scope::default()).ok()?.as_constant().filter(|value| value.is_finite())
        };
        item.number().or_else(|error| constant().ok_or(error))
    };
    let values = entry.list(form)?.iter().map(coordinate).collect::<Result<Vec<_>, _>>()?;
    let advice = if values.len() > N { " (with decimal points, not commas)" } else { "" };
    values.try_into().map_err(|_| entry.expected(&format!("{form}{advice}")))
}
