//! A table of points in order along one outline, such as an airfoil's.
//!
//! In Selig's order they run from the trailing edge round the nose and back. In Lednicer's, a row
//! gives the two surfaces' numbers of points, and each then runs from the nose.

use gfnet_base::Error;
use gfnet_geometry::C;

use super::notes::Notes;
use super::regions::{Region, ring};
use crate::number::number;
use crate::table::points;

/// A last point within this share of the outline's size from the first is the first again.
const CLOSED: f64 = 2e-6;

pub fn read(text: &str, notes: &mut Notes) -> Result<Vec<Region>, Error> {
    // Blanked, and not cut, so that lines keep their numbers.
    let title = text.lines().find(|line| !line.trim().is_empty()).filter(|line| is_title(line));
    let text = title.map_or_else(|| text.to_owned(), |title| text.replacen(title, "", 1));
    let mut vertices: Vec<_> =
        points(text.as_bytes())?.into_iter().map(|[x, y]| C::new(x, y)).collect();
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
