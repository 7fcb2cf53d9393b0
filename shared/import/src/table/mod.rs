//! Tables of points, and of measured values.

mod cells;
mod columns;
mod node;
mod rows;
mod values;

use columns::{ADD_A_HEADER, Layout};
use gfnet_base::Error;
use rows::{DecimalMarks, coordinate, plain_text};
pub use values::{Values, looks_like_a_list, values};

use crate::fault::{fault, fault_at};
use crate::limits::push;

/// The points of a table of x and y, or of Triangle's `.node` file. No row that might be a point
/// is passed over, and a table that could be read in two ways is refused.
pub fn points(bytes: &[u8]) -> Result<Vec<[f64; 2]>, Error> {
    let text = plain_text(bytes)?;
    if let Some(vertices) = node::vertices(&text) {
        return vertices;
    }
    let layout = Layout::of(&text)?;
    let (mut points, mut marks) = (Vec::new(), DecimalMarks::default());
    for row in layout.rows(&text) {
        let row = row?;
        let [x, y] = [0, 1].map(|k| coordinate(&row, layout.columns[k], ["x", "y"][k], &mut marks));
        push(&mut points, [x?, y?])?;
    }
    marks.check(layout.sample.separator)?;
    if points.is_empty() {
        return Err(fault("the columns x and y hold no numbers"));
    }
    // Whole numbers first may count the rows, or be the halves of numbers with decimal commas.
    let surplus = layout.sample.numeric_columns().len() > 2;
    if layout.header.is_none() && surplus && points.iter().all(|p| p[0].fract() == 0.0) {
        let message = format!(
            "the first column may be x, a row number or what precedes a decimal comma; {ADD_A_HEADER}"
        );
        return Err(fault_at(layout.sample.line, message));
    }
    Ok(points)
}
