//! Tables of measured values: at points, against time, or as a bare matrix.

use gfnet_base::Error;

use super::cells::{Row, comment, readings, rows, unbracketed};
use super::columns::{Layout, has_word, key, named, without_units};
use super::rows::{DecimalMarks, coordinate, plain_text};
use crate::fault::{fault, fault_at};
use crate::limits::{MAX_POINTS, TOO_MANY};
use crate::number::{marks_a_gap, number};
use crate::text::quoted;

/// Without a header, the kind of a table is judged by so many of its first rows.
const FIRST_ROWS: usize = 200;
const COLUMNS: &str =
    "put a row above that names the columns: x, y and the value, or t and the value";

/// A gap is NaN.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    Points(Vec<([f64; 2], f64)>),
    Series(Vec<[f64; 2]>),
    /// Row by row.
    Matrix {
        columns: usize,
        values: Vec<f64>,
    },
}

/// Whether an array is so narrow that it more likely lists points, or times, than covers a domain.
pub fn looks_like_a_list(rows: usize, columns: usize) -> bool {
    columns <= 6 && rows > 4 * columns
}

/// The values of a table. If its header names several columns of them, that of this `name` is meant.
pub fn values(bytes: &[u8], name: &str) -> Result<Values, Error> {
    let text = plain_text(bytes)?;
    let header =
        |line: usize, text: &str| Ok(named(line, text)?.or_else(|| named_time(line, text)));
    let mut layout = Layout::find(&text, &header, &|lines, sample| match width(&text, &sample) {
        2 => Ok(Layout::of_first_numbers(sample)),
        _ => Layout::unnamed(lines, sample),
    })?;
    let is_series = match &layout.header {
        Some(_) => layout.columns[0] == layout.columns[1],
        None => match width(&text, &layout.sample) {
            2 => true,
            3 => false,
            columns => return matrix(&text, &layout.sample, columns),
        },
    };
    let column = match &layout.header {
        Some(header) => value_column(header, &layout, name)?,
        None => layout.columns[1] + usize::from(!is_series),
    };
    if is_series {
        layout.columns[1] = column;
    }
    let (mut points, mut marks) = (Vec::new(), DecimalMarks::default());
    for row in layout.rows(&text) {
        let row = row?;
        let mut at = |axis: usize, name| coordinate(&row, layout.columns[axis], name, &mut marks);
        let point = if is_series { [at(0, "t")?, 0.0] } else { [at(0, "x")?, at(1, "y")?] };
        points.push((point, value(&row, column, &mut marks)?));
        if points.len() > MAX_POINTS {
            return Err(fault(TOO_MANY));
        }
    }
    marks.check(layout.sample.separator)?;
    Ok(match is_series {
        true => Values::Series(points.into_iter().map(|([t, _], value)| [t, value]).collect()),
        false => Values::Points(points),
    })
}

/// The cells of a line that names the time, with its column twice.
fn named_time(line: usize, text: &str) -> Option<(Row, [usize; 2])> {
    let names = without_units(unbracketed(comment(text).unwrap_or(text)));
    readings(line, &names).filter(|row| row.filled() > 1).find_map(|row| {
        // Beside `t` or `time`, a capital `T` is a temperature.
        let tests: [fn(&str) -> bool; 3] =
            [|cell| cell == "t", |cell| has_word(cell, "time"), |cell| key(cell) == "t"];
        let found = |test: &fn(&str) -> bool| row.cells.iter().position(|cell| test(cell));
        let column = tests[..2].iter().find_map(found).or(found(&tests[2]).filter(|&k| k == 0))?;
        Some((row, [column; 2]))
    })
}

/// The most numbers and gaps in one of the first rows, from the `sample` on.
fn width(text: &str, sample: &Row) -> usize {
    let first = rows(text, 1, sample.separator).flatten().skip_while(|row| row.line < sample.line);
    let count =
        |row: Row| row.cells.iter().filter(|c| number(c).is_some() || marks_a_gap(c)).count();
    first.take(FIRST_ROWS).map(count).max().unwrap_or(0)
}

fn value_column(header: &Row, layout: &Layout, name: &str) -> Result<usize, Error> {
    const COUNTERS: [&str; 4] = ["", "id", "index", "node"];
    let is_value = |&k: &usize| {
        let cell = layout.sample.cell(k);
        let is_word = number(cell).is_none() && !marks_a_gap(cell) && !cell.is_empty();
        !layout.columns.contains(&k) && !is_word && !COUNTERS.contains(&&*key(header.cell(k)))
    };
    let others = Vec::from_iter((0..header.cells.len()).filter(is_value));
    let called = others.iter().find(|&&k| key(header.cell(k)) == key(name));
    match (called, &others[..]) {
        (Some(&column), _) | (None, &[column]) => Ok(column),
        (None, []) => Err(fault_at(header.line, format!("no column holds values; {COLUMNS}"))),
        (None, _) => {
            let names = Vec::from_iter(others.iter().take(8).map(|&k| quoted(header.cell(k))));
            let message = format!(
                "the values may be those of {}; name the data after its column, or remove the others",
                names.join(" or ")
            );
            Err(fault_at(header.line, message))
        }
    }
}

fn value(row: &Row, column: usize, marks: &mut DecimalMarks) -> Result<f64, Error> {
    match row.cell(column) {
        cell if cell.is_empty() || marks_a_gap(cell) => Ok(f64::NAN),
        _ => coordinate(row, column, "the value", marks),
    }
}

/// An empty cell is refused, since a whole row of them could not be told from a blank line.
fn matrix(text: &str, sample: &Row, columns: usize) -> Result<Values, Error> {
    let is_title = |row: &Result<Row, Error>| {
        let is_gap = |row: &Row| row.cells.iter().any(|cell| marks_a_gap(cell));
        row.as_ref().is_ok_and(|row| {
            row.line < sample.line && row.numeric_columns().len() < 2 && !is_gap(row)
        })
    };
    let (mut values, mut marks) = (Vec::new(), DecimalMarks::default());
    for row in rows(text, 1, sample.separator).skip_while(is_title) {
        let row = row?;
        if row.filled() != columns || row.cells[..columns].iter().any(String::is_empty) {
            let message = format!(
                "a grid has {columns} values in every row, with nan for a gap; or {COLUMNS}"
            );
            return Err(fault_at(row.line, message));
        }
        for column in 0..columns {
            values.push(value(&row, column, &mut marks)?);
        }
    }
    marks.check(sample.separator)?;
    if looks_like_a_list(values.len() / columns, columns) {
        return Err(fault_at(sample.line, format!("it has {columns} columns; {COLUMNS}")));
    }
    Ok(Values::Matrix { columns, values })
}
