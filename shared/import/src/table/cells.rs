//! From the lines of a table to its cells.

use gfnet_base::Error;

use crate::fault::{fault, fault_at};
use crate::number::{marks_a_gap, number};

/// In the order in which they are tried: a comma may be a decimal mark, so it comes last.
/// A space stands for any run of white space.
const SEPARATORS: [u8; 5] = *b";\t| ,";
const MAX_LINE_BYTES: usize = 100_000;

/// The cells of one row, trimmed and without their quotes.
pub(super) struct Row {
    pub line: usize,
    pub separator: u8,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn numeric_columns(&self) -> Vec<usize> {
        (0..self.cells.len()).filter(|&i| number(&self.cells[i]).is_some()).collect()
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

pub(super) fn check_line_lengths(text: &str) -> Result<(), Error> {
    match text.lines().position(|line| line.len() > MAX_LINE_BYTES) {
        Some(i) => Err(fault_at(
            i + 1,
            "this is longer than the limit of 100,000 characters; put one point on each line",
        )),
        None => Ok(()),
    }
}

/// The text after the comment mark, if `line` is a comment. A spreadsheet's `#N/A` is not one.
pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let first = line.split(SEPARATORS.map(char::from)).next()?;
    ["#", "%", "//"].iter().find_map(|mark| line.strip_prefix(mark)).filter(|_| !marks_a_gap(first))
}

/// The ways to split one line, the likeliest first.
pub(super) fn readings(line: usize, text: &str) -> impl Iterator<Item = Row> {
    let present = |&separator: &u8| text.contains(char::from(separator));
    let split = move |separator| rows(text, line, separator).next()?.ok();
    // Spaces do not separate the cells of `0.5,1,a note`, but they do those of `0,5 1`.
    let plausible = |row: &Row| {
        row.separator != b' ' || row.cells.iter().all(|c| !c.contains(',') || number(c).is_some())
    };
    SEPARATORS.into_iter().filter(present).filter_map(split).filter(plausible)
}

/// A point as programs print it, `[[0.5, 1],` or `(0.5, 1)`, without its brackets.
pub(super) fn unbracketed(line: &str) -> &str {
    let (opening, closing) = (['(', '[', '{'], [')', ']', '}']);
    let inside = line.trim().trim_end_matches([',', ';']);
    let inside = inside.strip_prefix(opening).and_then(|rest| rest.strip_suffix(closing));
    let inside = inside.map(|rest| rest.trim_start_matches(opening).trim_end_matches(closing));
    inside.filter(|inside| !inside.contains(opening)).unwrap_or(line)
}

/// The rows of `text`, whose first line is number `first`, without empty rows and comments.
pub(super) fn rows(
    text: &str,
    first: usize,
    separator: u8,
) -> impl Iterator<Item = Result<Row, Error>> + use<> {
    let mut clean = String::new();
    for line in text.lines() {
        let line = if comment(line).is_some() { "" } else { line };
        let line = line.split(" # ").next().filter(|_| !line.contains('"')).unwrap_or(line);
        let line = unbracketed(line);
        clean += &if separator == b' ' { line.replace('\t', " ") } else { line.to_owned() };
        // The space keeps the reader from skipping an empty line, and so from miscounting.
        clean += " \n";
    }
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(std::io::Cursor::new(clean));
    let row = move |record: csv::Result<csv::StringRecord>| {
        let record = record.map_err(|error| fault(error.to_string()))?;
        let line = first + record.position().map_or(0, |position| position.line() as usize - 1);
        // Only a quote that is never closed takes in the last line end.
        if record.iter().next_back().is_some_and(|cell| cell.ends_with('\n')) {
            return Err(fault_at(line, "a quote opens here and never closes; remove it"));
        }
        let cells = record.iter().filter(|cell| separator != b' ' || !cell.is_empty());
        let cells = cells.map(|cell| cell.trim().trim_matches(['"', '\'']).trim().to_owned());
        Ok(Row { line, separator, cells: cells.collect() })
    };
    reader.into_records().map(row).filter(|row| !row.as_ref().is_ok_and(|row| row.filled() == 0))
}
