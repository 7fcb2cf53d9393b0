//! The rows that hold a table's numbers, each checked against its layout.

use gfnet_base::Error;

use super::cells::{Row, check_line_lengths, rows};
use super::columns::{ADD_A_HEADER, Layout};
use crate::encoding::decode;
use crate::fault::{fault, fault_at};
use crate::limits::{MAX_POINTS, MAX_TABLE_BYTES, TOO_MANY, check_size};
use crate::number::{marks_a_gap, may_group_thousands, number};
use crate::text::{plain, quoted};

/// The text of a table that is within the limits.
pub(super) fn plain_text(bytes: &[u8]) -> Result<String, Error> {
    check_size(bytes, MAX_TABLE_BYTES)?;
    check_row_count(bytes)?;
    let text: String = decode(bytes)?.chars().map(plain).collect();
    check_line_lengths(&text).map(|()| text)
}

impl Layout {
    /// Those below the header, without titles and units.
    pub fn rows(&self, text: &str) -> impl Iterator<Item = Result<Row, Error>> {
        let skipped = self.header.as_ref().map_or(0, |header| header.line);
        let start: usize = text.split_inclusive('\n').take(skipped).map(str::len).sum();
        let mut at_top = true;
        let is_kept = move |row: &Result<Row, Error>| {
            let is_kept = !row.as_ref().is_ok_and(|row| is_caption(row, self, at_top));
            at_top &= !is_kept;
            is_kept
        };
        rows(&text[start..], skipped + 1, self.sample.separator).filter(is_kept).map(|row| {
            let row = row?;
            check_width(&row, self)?;
            check_label(&row, self.columns).map(|()| row)
        })
    }
}

/// Refuses at a glance a table far over the limit, which would take seconds to read.
fn check_row_count(bytes: &[u8]) -> Result<(), Error> {
    let is_row = |line: &&[u8]| line.iter().any(u8::is_ascii_digit) && !line.contains(&b'#');
    let mut rows = bytes.split(|&byte| byte == b'\n').filter(is_row);
    rows.nth(MAX_POINTS + MAX_POINTS / 10).map_or(Ok(()), |_| Err(fault(TOO_MANY)))
}

/// Whether `row` is a title or units above the points, or the header once more.
fn is_caption(row: &Row, layout: &Layout, at_top: bool) -> bool {
    let cells = layout.columns.map(|column| row.cell(column));
    if let Some(header) = &layout.header {
        let is_unit = |cell: &&str| !cell.contains(char::is_numeric) && !marks_a_gap(cell);
        return row.cells == header.cells
            || (at_top && row.numeric_columns().is_empty() && cells.iter().all(is_unit));
    }
    let same_width = row.cells.len() == layout.sample.cells.len();
    let like_a_point = |cell: &&str| {
        marks_a_gap(cell) || number(cell).is_some_and(|value| same_width || value.fract() != 0.0)
    };
    let both = cells.iter().all(|cell| number(cell).is_some());
    at_top && !both && !cells.iter().any(like_a_point)
}

/// Refuses a spreadsheet's summary row, whose numbers would pass for a point.
fn check_label(row: &Row, columns: [usize; 2]) -> Result<(), Error> {
    const SUMMARIES: [&str; 6] = ["total", "totals", "grand total", "sum", "mean", "average"];
    let label = row.cell(0).trim_end_matches(':');
    if !columns.contains(&0) && SUMMARIES.iter().any(|word| label.eq_ignore_ascii_case(word)) {
        let message = format!("{} looks like a summary, not a point", quoted(label));
        return Err(fault_at(row.line, message + "; remove the row, or rename it"));
    }
    Ok(())
}

/// Refuses a row whose cells may have slipped into other columns.
fn check_width(row: &Row, layout: &Layout) -> Result<(), Error> {
    let model = layout.header.as_ref().unwrap_or(&layout.sample);
    let (found, expected) = (row.cells.len(), model.cells.len());
    let beyond = row.cells.iter().skip(expected).any(|cell| !cell.is_empty());
    let slipped = match layout.header {
        Some(_) => beyond || (row.separator == b' ' && found < expected),
        None => found != expected && row.numeric_columns() != model.numeric_columns(),
    };
    if slipped {
        let advice = if row.separator == b',' && found > expected {
            "with decimal commas, separate the cells by semicolons"
        } else {
            "give every row the same columns"
        };
        let first = model.line;
        let message = format!("{found} cell(s), where line {first} has {expected}; {advice}");
        return Err(fault_at(row.line, message));
    }
    let [x, y] = layout.columns;
    if layout.header.is_none() && (0..y).any(|i| i != x && number(row.cell(i)).is_some()) {
        let message = format!("the numbers start in another column than above; {ADD_A_HEADER}");
        return Err(fault_at(row.line, message));
    }
    Ok(())
}

/// The number in a column, which messages call by `name`.
pub(super) fn coordinate(
    row: &Row,
    column: usize,
    name: &str,
    marks: &mut DecimalMarks,
) -> Result<f64, Error> {
    let cell = row.cell(column);
    marks.note(row.line, cell);
    number(cell).ok_or_else(|| {
        let found = if cell.is_empty() { "empty".to_owned() } else { quoted(cell) };
        let advice = "write a finite number like -0.5, or remove the row";
        fault_at(row.line, format!("{name} is {found}; {advice}"))
    })
}

/// The first coordinate with a point and the first with a comma, each with its line.
#[derive(Default)]
pub(super) struct DecimalMarks {
    point: Option<(usize, String)>,
    comma: Option<(usize, String)>,
    comma_is_decimal: bool,
}

impl DecimalMarks {
    fn note(&mut self, line: usize, cell: &str) {
        for (mark, first) in [('.', &mut self.point), (',', &mut self.comma)] {
            if cell.contains(mark) {
                first.get_or_insert_with(|| (line, quoted(cell)));
            }
        }
        self.comma_is_decimal |= cell.contains(',') && !may_group_thousands(cell);
    }

    /// Refuses marks that might group thousands. Semicolons are the sign of decimal commas.
    pub fn check(self, separator: u8) -> Result<(), Error> {
        let Some((line, comma)) = self.comma else { return Ok(()) };
        let doubt = match self.point {
            Some((other, point)) => {
                format!("{comma} has a comma, but {point} on line {other} a point")
            }
            None if self.comma_is_decimal || separator == b';' => return Ok(()),
            None => format!("the comma in {comma} may be a decimal comma or group thousands"),
        };
        Err(fault_at(line, doubt + "; use decimal points throughout, and no grouping"))
    }
}
