//! The outline of what is painted, when shapes lie over each other.
//!
//! Every span is cut where another meets it, and a part is kept if there is paint on one side of it
//! alone. A polygon library would do the same, but would lose the curves and their names.

use gfnet_base::Error;
use gfnet_geometry::{Bezier, C, Edge, Path, bounding_box};

use super::affine::size;
use super::contacts::{SAME, contacts, parts, tangled};

/// A part's two sides are tried this share of the drawing's size away: past rounding, and within
/// the least gap that a domain may have.
const ASIDE: f64 = 2e-7;
/// Not in the middle, where symmetry puts the points at which curves touch.
const ALONG: f64 = 0.437;
/// So many points of a span are tried for paint under it.
const TRIALS: u32 = 16;
/// The most spans that all those trials may pass over: a few seconds' work.
const MOST_WORK: usize = 300_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    Add,
    Erase,
    /// An outline with no fill: inside another it makes a hole.
    Toggle,
}

#[derive(Clone)]
pub struct Shape {
    pub loops: Vec<Path>,
    pub even_odd: bool,
    pub effect: Effect,
}

/// Shapes in the order in which they are painted.
#[derive(Default)]
pub struct Painting {
    shapes: Vec<Shape>,
    /// Of each loop of each shape.
    boxes: Vec<Vec<[C; 2]>>,
    work: usize,
}

impl Painting {
    pub fn push(&mut self, shape: Shape) {
        self.boxes.push(shape.loops.iter().map(|path| bounding_box(path.points())).collect());
        self.shapes.push(shape);
    }

    /// Whether any of some points along these loops has paint on both sides, in a drawing of this size.
    pub fn lies_under<'a>(
        &mut self,
        loops: impl Iterator<Item = &'a Path>,
        size: f64,
    ) -> Result<bool, Error> {
        for span in loops.flat_map(Path::spans) {
            let mut places = (0..TRIALS).map(|k| (f64::from(k) + ALONG) / f64::from(TRIALS));
            if places.any(|t| self.sides(span, t, size) == [true; 2]) {
                return Ok(true);
            }
            if self.work > MOST_WORK {
                return Err(tangled());
            }
        }
        Ok(false)
    }

    /// Whether there is paint on each side of a point of a span.
    fn sides(&mut self, span: &Bezier, parameter: f64, size: f64) -> [bool; 2] {
        let (point, slope) = span.at(parameter);
        let across = C::I * slope * (ASIDE * size / slope.norm());
        [self.covers(point + across), self.covers(point - across)]
    }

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
        let [left, right] = self.sides(span, ALONG, size);
        if self.work > MOST_WORK { Err(tangled()) } else { Ok(left != right) }
    }
}

/// The edges between paint and none, and how many of the shapes have no part in them.
pub fn boundary(shapes: &[Shape]) -> Result<(Vec<Edge>, usize), Error> {
    let loops = || shapes.iter().flat_map(|shape| &shape.loops);
    let size = size(loops().flat_map(|path| &path.0))?;
    let mut painting = Painting::default();
    shapes.iter().for_each(|shape| painting.push(shape.clone()));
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
