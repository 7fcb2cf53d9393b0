//! Which columns of a table hold x and y.

use gfnet_base::Error;

use super::cells::{Row, comment, readings, unbracketed};
use crate::fault::{fault, fault_at};
use crate::number::number;
use crate::text::quoted;

/// How many lines, empty ones aside, may come before the points.
const PREAMBLE: usize = 200;

pub(super) const ADD_A_HEADER: &str = "put a row above the points that names the columns x and y";
const ONE_A_LINE: &str = "write one point on each line, like 0.5,-1";

/// What the top of a table says about the rest.
pub(super) struct Layout {
    pub columns: [usize; 2],
    /// The row that names the columns x and y, if one does.
    pub header: Option<Row>,
    /// A row of numbers, which shows the separator and the width.
    pub sample: Row,
}

/// The cells of a line that names the columns, with the two that a [`Layout`] keeps.
type Header = Option<(Row, [usize; 2])>;
/// The first lines that are not empty, each with its number.
type Lines<'a> = &'a [(usize, &'a str)];

impl Layout {
    pub fn of(text: &str) -> Result<Self, Error> {
        Self::find(text, &named, &Self::unnamed)
    }

    /// `named` tells whether a line is a header, and `unnamed` lays out a table that has none.
    pub fn find(
        text: &str,
        named: &dyn Fn(usize, &str) -> Result<Header, Error>,
        unnamed: &dyn Fn(Lines, Row) -> Result<Self, Error>,
    ) -> Result<Self, Error> {
        let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
        let lines: Vec<_> = lines.take(PREAMBLE).collect();
        let mut header: Header = None;
        let mut sample = None;
        for &(line, text) in &lines {
            let mut rows: Vec<_> = readings(line, text).collect();
            rows.sort_by_key(|row| {
                header.as_ref().is_none_or(|(h, _)| h.separator != row.separator)
            });
            if let Some(row) = rows.into_iter().find(|row| row.numeric_columns().len() >= 2) {
                // Numbers among words may be a title, so look further for a header or a purer row.
                if header.is_some() || row.numeric_columns().len() == row.filled() {
                    sample = Some(row);
                    break;
                }
                sample = sample.or(Some(row));
            } else if let Some(found) = named(line, text)? {
                (header, sample) = (Some(found), None);
            }
        }
        let Some(sample) = sample else { return Err(no_points(&lines, header)) };
        match header {
            // Words that outnumber the cells are a sentence about x and y. With y first, passing
            // over them could swap the columns, so they stay and the rows are refused.
            Some((row, columns @ [x, y]))
                if row.separator != b' ' || row.filled() <= sample.cells.len() || y < x =>
            {
                Ok(Self { columns, header: Some(row), sample })
            }
            _ => unnamed(&lines, sample),
        }
    }

    pub fn of_first_numbers(sample: Row) -> Self {
        let numeric = sample.numeric_columns();
        Self { columns: [numeric[0], numeric[1]], header: None, sample }
    }

    /// The first two columns of numbers, unless a row above calls them something else.
    pub fn unnamed(lines: Lines, sample: Row) -> Result<Self, Error> {
        let numeric = sample.numeric_columns();
        let starts_with = |name: &str| {
            let mut rows = lines.iter().filter_map(|&(line, text)| readings(line, text).next());
            rows.any(|row| key(row.cell(0)) == name && row.numeric_columns().len() >= 2)
        };
        let runs_across = starts_with("x") && starts_with("y");
        if runs_across || sample.cells[numeric[0]..numeric[1]].iter().any(|c| c.contains(';')) {
            return Err(fault_at(sample.line, format!("the points run across; {ONE_A_LINE}")));
        }
        let above = lines.iter().take_while(|(line, _)| *line < sample.line);
        for &(line, text) in above {
            let names = readings(line, text).find(|row| row.separator == sample.separator);
            let Some(names) = names.filter(|row| row.numeric_columns().is_empty()) else {
                continue;
            };
            let telling = |name: &String| {
                ["x", "y", "r", "theta", "θ", "radius", "angle", "u", "id"].contains(&&*key(name))
            };
            if names.filled() == sample.filled()
                && (numeric.len() > 2 || names.cells.iter().any(telling))
            {
                let names = quoted(text);
                let message = format!("{names} does not name both x and y; rename their columns");
                return Err(fault_at(line, message));
            }
        }
        Ok(Self::of_first_numbers(sample))
    }
}

fn no_points(lines: Lines, header: Header) -> Error {
    let after = header.map_or(0, |(row, _)| row.line);
    let rest = lines.iter().filter(|(line, text)| *line > after && comment(text).is_none());
    match rest.into_iter().find(|(_, text)| text.contains(char::is_numeric)) {
        Some(&(line, text)) => fault_at(
            line,
            format!("x or y is missing, or no plain number, in {}; {ONE_A_LINE}", quoted(text)),
        ),
        None => fault(format!("it holds no points; {ONE_A_LINE}")),
    }
}

/// The cells of a line that names x and y, and their two columns.
pub(super) fn named(line: usize, text: &str) -> Result<Header, Error> {
    const PAIRS: [[&str; 2]; 6] = [
        ["x", "y"],
        ["x0", "x1"],
        ["x1", "x2"],
        ["x1", "y1"],
        ["points0", "points1"],
        ["xcoord", "ycoord"],
    ];
    // NumPy and gnuplot write the header as a comment.
    let names = without_units(unbracketed(comment(text).unwrap_or(text)));
    for row in readings(line, &names) {
        let matching = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..row.cells.len()).filter(|&i| test(&row.cells[i])).collect()
        };
        let exact = PAIRS.map(|pair| pair.map(|name| matching(&|cell| key(cell) == name)));
        let loose = ["x", "y"].map(|name| matching(&|cell| has_word(cell, name)));
        let found = |[x, y]: &[Vec<usize>; 2]| !x.is_empty() && !y.is_empty() && x != y;
        match exact.into_iter().chain([loose]).find(found) {
            Some([x, y]) if x.len() + y.len() == 2 => return Ok(Some((row, [x[0], y[0]]))),
            Some(_)
                if row.separator != b' ' || row.cells.iter().all(|cell| key(cell).len() < 3) =>
            {
                let names = quoted(text);
                let message = format!("{names} has two columns for x or for y; rename one");
                return Err(fault_at(line, message));
            }
            _ => {}
        }
    }
    Ok(None)
}

/// `x (mm), y [mm]` as `x , y `. The index of `x[0]` stays.
pub(super) fn without_units(text: &str) -> String {
    let mut parts = text.split(['(', '[']);
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |kept, part| match part.split_once([')', ']']) {
        Some((unit, rest)) if number(unit).is_some() => kept + unit + rest,
        Some((_, rest)) => kept + rest,
        None => kept + part,
    })
}

pub(super) fn has_word(name: &str, word: &str) -> bool {
    name.split(|c: char| !c.is_alphanumeric()).any(|part| part.eq_ignore_ascii_case(word))
}

pub(super) fn key(name: &str) -> String {
    without_units(name).to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}
