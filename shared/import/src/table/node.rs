//! The `.node` files of the Triangle mesher.

use gfnet_base::Error;

use crate::fault::fault_at;
use crate::limits;
use crate::number::number;
use crate::text::quoted;

/// The vertices, or `None` if `text` does not begin as a `.node` file does.
pub(super) fn vertices(text: &str) -> Option<Result<Vec<[f64; 2]>, Error>> {
    let content = text.lines().map(|line| line.split('#').next().unwrap_or_default());
    let mut rows = (1..).zip(content).filter(|(_, row)| !row.trim().is_empty()).peekable();
    let (line, head) = rows.next()?;
    let head = head.split_whitespace().take(5).map(|word| word.parse().ok());
    let [count, dimension @ (2 | 3), attributes, markers @ (0 | 1)] =
        head.collect::<Option<Vec<usize>>>()?[..]
    else {
        return None;
    };
    let first = match rows.peek().and_then(|(_, row)| row.split_whitespace().next()) {
        Some("0") => 0,
        Some("1") | None => 1,
        Some(_) => return None,
    };
    if dimension == 3 {
        return Some(Err(fault_at(line, "this .node file is in 3D; GF-Net works in 2D")));
    }
    let width = attributes.saturating_add(3 + markers);
    let mut read = || {
        let mut points = Vec::new();
        for (line, row) in rows.by_ref() {
            let index = first + points.len();
            let point = vertex(row, index, width).ok_or_else(|| {
                let layout = format!("{width} numbers that start with {index}, x and y");
                fault_at(line, format!("this .node file needs {layout}, not {}", quoted(row)))
            })?;
            limits::push(&mut points, point)?;
        }
        if points.len() != count || count == 0 {
            let found = points.len();
            let message = format!("this .node file announces {count} vertices but holds {found}");
            return Err(fault_at(line, message + "; write it again from the mesher"));
        }
        Ok(points)
    };
    Some(read())
}

fn vertex(row: &str, index: usize, width: usize) -> Option<[f64; 2]> {
    let mut words = row.split_whitespace();
    let numbered = words.next()?.parse() == Ok(index);
    let point = [number(words.next()?)?, number(words.next()?)?];
    (numbered && words.count() + 3 == width).then_some(point)
}
