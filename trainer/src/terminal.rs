//! Standard output and standard error: no control characters, and no panic on a closed pipe.

use std::io::{self, Write};

use gfnet_import::text::printable;

use crate::failure::Failure;

/// Writes `text` to standard output. A reader that has had enough, like `head`, is no failure.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(printable_lines(text).as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Computation(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes the line "`kind`: `message`" to standard error.
pub fn report(kind: &str, message: &str) {
    // If standard error is closed there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "{kind}: {}", printable_lines(message));
}

fn printable_lines(text: &str) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

pub fn json(value: &impl serde::Serialize) -> Result<String, Failure> {
    serde_json::to_string(value).map_err(|error| Failure::Computation(error.to_string()))
}

/// Writes `value` to standard output as one line of JSON.
pub fn print_json(value: &impl serde::Serialize) -> Result<(), Failure> {
    print(&(json(value)? + "\n"))
}

/// Rows of cells as lines, in columns that line up.
pub fn aligned(rows: Vec<Vec<String>>) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for (column, cell) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        widths[column] = cell.chars().count().clamp(widths[column], 60.max(widths[column]));
    }
    let line = |row: Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  "));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.into_iter().map(line).collect()
}
