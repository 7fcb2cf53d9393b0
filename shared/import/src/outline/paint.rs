//! The outline of what is painted, when shapes lie over each other.
//!
//! Every span is cut where another meets it, and a part is kept if there is paint on one side of it
//! alone. A polygon library would do the same, but would lose the curves and their names.

use gfnet_base::Error;
use gfnet_geometry::{Bezier, C, Edge, Path, bounding_box};

use super::affine::size;
use super::contacts::{Contact, SAME, contacts, tangled};

/// A part's two sides are tried this share of the drawing's size away: past rounding, and within
/// the least gap that a domain may have.
const ASIDE: f64 = 2e-7;
/// Not in the middle, where symmetry puts the points at which curves touch.
const ALONG: f64 = 0.437;
/// The most spans that all those trials may pass over: a few seconds' work.
const MOST_WORK: usize = 300_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    Add,
    Erase,
    /// An outline with no fill: inside another it makes a hole.
    Toggle,
}

pub struct Shape {
    pub loops: Vec<Path>,
    pub even_odd: bool,
    pub effect: Effect,
}

struct Painting<'a> {
    shapes: &'a [Shape],
    /// Of each loop of each shape.
    boxes: Vec<Vec<[C; 2]>>,
    work: usize,
}

impl Painting<'_> {
    fn covers(&mut self, z: C) -> bool {
        let mut painted = false;
        for (shape, boxes) in self.shapes.iter().zip(&self.boxes) {
            let mut winding = 0;
            for (path, [low, high]) in shape.loops.iter().zip(boxes) {
                let within =
                    (low.re..=high.re).contains(&z.re) && (low.im..=high.im).contains(&z.im);
                self.work += if within { path.0.len() } else { 1 };
                winding += if within { path.winding(z) } else { 0 };
            }
            if (if shape.even_odd { winding % 2 } else { winding }) != 0 {
                painted =
                    shape.effect == Effect::Add || (shape.effect == Effect::Toggle && !painted);
            }
        }
        painted
    }

    fn is_edged_by(&mut self, span: &Bezier, size: f64) -> Result<bool, Error> {
        let (point, slope) = span.at(ALONG);
        let across = C::I * slope * (ASIDE * size / slope.norm());
        let parts = self.covers(point + across) != self.covers(point - across);
        if self.work > MOST_WORK { Err(tangled()) } else { Ok(parts) }
    }
}

/// The edges between paint and none, and how many of the shapes have no part in them.
pub fn boundary(shapes: &[Shape]) -> Result<(Vec<Edge>, usize), Error> {
    let loops = || shapes.iter().flat_map(|shape| &shape.loops);
    let size = size(loops().flat_map(|path| &path.0))?;
    let boxes =
        |shape: &Shape| shape.loops.iter().map(|path| bounding_box(path.points())).collect();
    let mut painting = Painting { shapes, boxes: shapes.iter().map(boxes).collect(), work: 0 };
    let contacts = contacts(loops(), size)?;
    let (mut contacts, mut index, mut edges, mut hidden) = (&contacts[..], 0, Vec::new(), 0);
    for shape in shapes {
        let before = edges.len();
        for path in &shape.loops {
            // The verdict holds along a loop until something meets it.
            let mut verdict = None;
            for edge in &path.0 {
                let mut kept = Vec::<Vec<Bezier>>::from([Vec::new()]);
                for span in &edge.spans {
                    let own;
                    (own, contacts) =
                        contacts.split_at(contacts.iter().take_while(|c| c.span == index).count());
                    index += 1;
                    for part in parts(span, own, SAME * size) {
                        let shows = match verdict.filter(|_| own.is_empty()) {
                            Some(known) => known,
                            None => painting.is_edged_by(&part, size)?,
                        };
                        verdict = own.is_empty().then_some(shows);
                        match kept.last_mut() {
                            Some(run) if shows && own.is_empty() => run.push(part),
                            _ => kept.extend([Vec::from_iter(shows.then_some(part)), Vec::new()]),
                        }
                    }
                }
                kept.retain(|spans| !spans.is_empty());
                edges.extend(
                    kept.into_iter().map(|spans| Edge { spans, names: edge.names.clone() }),
                );
            }
        }
        hidden += usize::from(edges.len() == before);
    }
    Ok((edges, hidden))
}

/// A span, cut at its contacts.
fn parts(span: &Bezier, contacts: &[Contact], same: f64) -> Vec<Bezier> {
    let inner = contacts
        .iter()
        .filter(|contact| span.ends().iter().all(|end| (end - contact.at).norm() > 2.0 * same));
    let (mut parts, mut rest, mut done) = (Vec::new(), span.clone(), 0.0);
    for &Contact { parameter, at, .. } in inner {
        let [mut before, mut after] = rest.split((parameter - done) / (1.0 - done));
        before.set_end(1, at);
        after.set_end(0, at);
        parts.push(before);
        (rest, done) = (after, parameter);
    }
    parts.push(rest);
    parts
}
