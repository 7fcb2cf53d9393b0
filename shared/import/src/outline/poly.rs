//! The `.poly` files of the Triangle mesher: vertices, segments, and a point in each hole.

use std::collections::{HashMap, HashSet};

use gfnet_base::{Error, refuse};
use gfnet_geometry::{C, Edge};

use super::chain::closed_loops;
use super::faces::Faces;
use super::notes::Notes;
use super::regions::{Region, nest};
use crate::fault::{fault, fault_at};
use crate::limits::Budget;
use crate::number::number;
use crate::text::quoted;

/// The lines that hold numbers, each with its own number.
struct Rows<'a>(Box<dyn Iterator<Item = (usize, &'a str)> + 'a>);

impl Rows<'_> {
    /// The next row, if it has `least` numbers. `what` names them.
    fn next(&mut self, least: usize, what: &str) -> Result<(usize, Vec<f64>), Error> {
        let (line, row) = self
            .0
            .next()
            .ok_or_else(|| fault(format!("the file ends before {what}; write it again")))?;
        let numbers: Option<Vec<_>> =
            row.split([' ', '\t', ',']).filter(|word| !word.is_empty()).map(number).collect();
        let numbers = numbers.filter(|numbers| numbers.len() >= least);
        Ok((
            line,
            numbers.ok_or_else(|| {
                fault_at(line, format!("a .poly file needs {what} here, not {}", quoted(row)))
            })?,
        ))
    }
}

pub fn read(text: &str, notes: &mut Notes) -> Result<Vec<Region>, Error> {
    let lines =
        (1..).zip(text.lines().map(|line| line.split('#').next().unwrap_or_default().trim()));
    let (mut rows, mut budget) =
        (Rows(Box::new(lines.filter(|(_, row)| !row.is_empty()))), Budget::default());
    let (line, head) = rows.next(1, "the number of vertices")?;
    if head[0] == 0.0 {
        return Err(fault_at(
            line,
            "its vertices are in a .node file of their own; put that file's lines in place of this one",
        ));
    }
    if head.get(1).is_some_and(|&dimension| dimension != 2.0) {
        return Err(fault_at(line, "this .poly file is not in 2D; GF-Net works in 2D"));
    }
    budget.spend(head[0] as usize)?;
    let mut vertices = HashMap::new();
    for _ in 0..head[0] as usize {
        let (line, row) = rows.next(3, "a vertex's number, x and y")?;
        if vertices.insert(row[0] as i64, C::new(row[1], row[2])).is_some() {
            return Err(fault_at(line, format!("vertex {} comes twice; number each once", row[0])));
        }
    }
    let (_, head) = rows.next(1, "the number of segments")?;
    budget.spend(head[0] as usize)?;
    let mut edges = Vec::new();
    for _ in 0..head[0] as usize {
        let (line, row) = rows.next(3, "a segment's number and those of its two ends")?;
        let end = |k: usize| {
            vertices
                .get(&(row[k] as i64))
                .ok_or_else(|| fault_at(line, format!("there is no vertex {}", row[k])))
        };
        let marker =
            row.get(3).filter(|&&marker| marker != 0.0).map(|marker| format!("marker{marker}"));
        edges.push(Edge { names: marker.into_iter().collect(), ..Edge::line(*end(1)?, *end(2)?) });
    }
    if edges.is_empty() {
        refuse!(Domain, "it has no segments, and so no outline; list them after the vertices");
    }
    let count = rows.next(1, "the number of holes")?.1[0] as usize;
    let hole = |_| rows.next(3, "a hole's number, x and y").map(|(_, row)| C::new(row[1], row[2]));
    let holes = (0..count).map(hole).collect::<Result<Vec<_>, _>>()?;
    nest(closed_loops(outline(edges, &holes, notes)?, notes)?)
}

/// The segments with the domain on one side alone. As in Triangle, the domain is all that the
/// segments enclose, but for each face that holds a hole's point.
fn outline(segments: Vec<Edge>, holes: &[C], notes: &mut Notes) -> Result<Vec<Edge>, Error> {
    // Plain loops have their small gaps closed first.
    let mut mended = Notes::default();
    let (segments, refusal) = match closed_loops(segments.clone(), &mut mended) {
        Ok(loops) => {
            notes.append(mended);
            (loops.into_iter().flat_map(|path| path.0).collect(), None)
        }
        Err(refusal) => (segments, Some(refusal)),
    };
    let mut faces = Faces::of(segments)?;
    let mut empty = holes.iter().map(|&z| faces.around(z)).collect::<Result<HashSet<_>, _>>()?;
    empty.insert(None);
    let (mut edges, mut inner, is_open) = (Vec::new(), false, faces.sides.contains(&[None; 2]));
    for (edge, sides) in faces.edges.into_iter().zip(faces.sides) {
        match sides.map(|face| empty.contains(&face)) {
            [true, false] | [false, true] => edges.push(edge),
            [is_empty, _] => inner |= !is_empty,
        }
    }
    if let Some(refusal) = refusal.filter(|_| is_open || edges.is_empty()) {
        return Err(refusal);
    }
    if edges.is_empty() {
        refuse!(Domain, "its hole points leave nothing of it; put each inside a hole");
    }
    if inner {
        notes.add(
            "segments inside the domain, or around a part with no hole point, are passed over",
        );
    }
    Ok(edges)
}
