//! A table of points in order along one outline, such as an airfoil's.
//!
//! In Selig's order they run from the trailing edge round the nose and back. In Lednicer's, a row
//! gives the two surfaces' numbers of points, and each then runs from the nose.

use gfnet_base::Error;
use gfnet_geometry::C;

use super::notes::Notes;
use super::regions::{Region, ring};
use crate::number::{marks_a_gap, number};
use crate::table::points;
use crate::text::quoted;

/// A last point within this share of the outline's size from the first is the first again.
const CLOSED: f64 = 2e-6;

pub fn read(text: &str, notes: &mut Notes) -> Result<Vec<Region>, Error> {
    // Blanked, and not cut, so that lines keep their numbers.
    let title = text.lines().find(|line| !line.trim().is_empty()).filter(|line| is_title(line));
    let text = title.map_or_else(|| text.to_owned(), |title| text.replacen(title, "", 1));
    let rows = points(text.as_bytes()).or_else(|refusal| {
        let (table, remark) = text.split_at(remarks(&text).ok_or(refusal)?);
        let first = quoted(remark.lines().next().unwrap_or_default());
        notes.add(format!("the remarks after the points are passed over, from {first}"));
        points(table.as_bytes())
    })?;
    let mut vertices: Vec<_> = rows.into_iter().map(|[x, y]| C::new(x, y)).collect();
    let C { re: upper, im: lower } = vertices[0];
    let counts = upper.fract() == 0.0
        && upper.min(lower) >= 2.0
        && upper + lower == (vertices.len() - 1) as f64;
    // Both surfaces then start together, which a polygon's first vertex would not arrange.
    if counts && vertices[1].re == vertices[1 + upper as usize].re {
        vertices.remove(0);
        vertices[..upper as usize].reverse();
        vertices.dedup();
    }
    let reach = vertices.iter().map(|z| (z - vertices[0]).norm()).fold(0.0, f64::max);
    if vertices.len() > 1 && (vertices[vertices.len() - 1] - vertices[0]).norm() <= CLOSED * reach {
        vertices.pop();
    }
    Ok(vec![vec![ring(vertices, notes)?]])
}

/// Whether a first line mixes words and numbers, as `NACA 63 215` does, and is no row of a table.
fn is_title(line: &str) -> bool {
    let words = || line.split_whitespace();
    let is_fraction = |word: &str| number(word).is_some_and(|value| value.fract() != 0.0);
    !line.contains([',', ';', '\t'])
        && words().any(|word| number(word).is_none())
        && words().any(|word| number(word).is_some())
        && words().filter(|word| is_fraction(word)).count() < 2
}

/// Where the text after the last row of numbers begins, unless that may be a point with a fault.
fn remarks(text: &str) -> Option<usize> {
    fn words(line: &str) -> Vec<&str> {
        line.split([' ', '\t', '\n', ',', ';']).filter(|word| !word.is_empty()).collect()
    }
    let (mut start, mut at, mut has_rows) = (None, 0, false);
    for line in text.split_inclusive('\n') {
        let words = words(line);
        if words.len() >= 2 && words.iter().all(|word| number(word).is_some()) {
            (start, has_rows) = (None, true);
        } else if has_rows && start.is_none() && !words.is_empty() {
            let is_numeric = |word: &str| marks_a_gap(word) || number(word).is_some();
            let is_word = |word: &&str| {
                word.contains(char::is_alphabetic)
                    && !marks_a_gap(word)
                    && !word.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
            };
            // `12 percent thick` is a remark, and `1.0 -0.O1` and `1.O -0.01` are damaged points.
            let is_point = match words[..] {
                [first, ..] if is_numeric(first) => !words.get(1).is_some_and(is_word),
                [first, second] => !is_word(&first) && is_numeric(second),
                _ => false,
            };
            start = (!is_point).then_some(at);
        }
        at += line.len();
    }
    start
}
