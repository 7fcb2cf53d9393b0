//! From the shapes of a drawing, with their fills and strokes, to the regions that they show.

use gfnet_base::{Error, brief, refuse};
use gfnet_geometry::{Edge, Path};

use super::colour::Tone;
use crate::outline::affine::{Affine, apply, size};
use crate::outline::chain::{closed_loops, loops};
use crate::outline::notes::Notes;
use crate::outline::paint::{self, Effect, Painting, Shape};
use crate::outline::path_data::Subpath;
use crate::outline::regions::{Region, nest};
use crate::outline::twins::{DOUBLED, follows, share_names, twins};

/// A stroke that is wider than this share of the drawing's size is more than an outline.
const WIDE: f64 = 0.03;

/// One element's shape.
pub struct Mark {
    /// Each with its closing side, which the stroke has only if the subpath `is_closed`.
    parts: Vec<Part>,
    fill: Tone,
    stroke: Tone,
    stroke_width: f64,
    even_odd: bool,
}

struct Part {
    path: Path,
    is_closed: bool,
    /// How many of its edges the stroke has.
    stroked: usize,
}

impl Part {
    /// A single line has no inside to fill.
    fn is_line(&self) -> bool {
        self.path.0.len() <= 2 && !self.path.is_curved()
    }

    fn into_strokes(self) -> impl Iterator<Item = Edge> {
        let count = if self.is_line() { 1 } else { self.stroked };
        self.path.0.into_iter().take(count)
    }
}

impl Mark {
    pub fn new(
        subpaths: Vec<Subpath>,
        names: &[String],
        [fill, stroke]: [Tone; 2],
        stroke_width: f64,
        even_odd: bool,
    ) -> Self {
        let part = |subpath: Subpath| {
            let (is_closed, stroked) = (subpath.closed, subpath.edges.len());
            let mut path = subpath.into_loop();
            path.0.iter_mut().for_each(|edge| edge.names = names.to_vec());
            Part { path, is_closed, stroked }
        };
        let parts = subpaths.into_iter().map(part).collect();
        Self { parts, fill, stroke, stroke_width, even_odd }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> + Clone {
        self.parts.iter().map(|part| &part.path)
    }

    pub fn is_dark(&self) -> bool {
        self.fill == Tone::Dark || self.stroke == Tone::Dark
    }

    pub fn transform(&mut self, map: Affine) {
        let edges = self.parts.iter_mut().flat_map(|part| &mut part.path.0);
        edges.for_each(|edge| edge.transform(|z| apply(map, z)));
        self.stroke_width *= map.determinant().abs().sqrt();
    }
}

pub fn regions(mut marks: Vec<Mark>, notes: &mut Notes) -> Result<Vec<Region>, Error> {
    for mark in marks.iter_mut().filter(|mark| mark.stroke == Tone::None) {
        mark.parts.retain(|part| !part.is_line());
    }
    marks.retain(|mark| [mark.fill, mark.stroke] != [Tone::None; 2] && !mark.parts.is_empty());
    if marks.is_empty() {
        refuse!(Domain, "it has no shape in sight; turn any text or image into paths");
    }
    // A white icon is meant for a dark ground.
    if !marks.iter().any(Mark::is_dark) {
        let tones = marks.iter_mut().flat_map(|mark| [&mut mark.fill, &mut mark.stroke]);
        tones.filter(|tone| **tone == Tone::White).for_each(|tone| *tone = Tone::Dark);
    }
    let dark = marks.iter().filter(|mark| mark.is_dark());
    let size = size(dark.flat_map(Mark::paths).flat_map(|path| &path.0))?;
    let widths =
        marks.iter().filter(|mark| mark.stroke != Tone::None).map(|mark| mark.stroke_width);
    let widest = widths.fold(0.0, f64::max);
    if widest > WIDE * size {
        notes.add(format!(
            "strokes up to {} wide are read along their middles; to keep their width, turn them into paths",
            brief(widest)
        ));
    }
    join_strokes_to_fills(&mut marks, size, notes);
    let (mut shapes, strokes) = shapes(marks, size)?;
    let chained = chained(strokes, &shapes, size, notes)?;
    let chained = Some(chained).filter(|loops| !loops.is_empty());
    shapes.extend(chained.map(|loops| Shape { loops, even_odd: true, effect: Effect::Toggle }));
    let (edges, hidden) =
        if shapes.is_empty() { (Vec::new(), 0) } else { paint::boundary(&shapes)? };
    (0..hidden).for_each(|_| {
        notes.add("a shape adds nothing to the outline; to make it a hole, fill it white")
    });
    if edges.is_empty() {
        refuse!(
            Domain,
            "its shapes enclose no area, or cancel each other; give the outline a dark fill"
        );
    }
    nest(closed_loops(edges, notes)?)
}

/// Many programs write a shape twice, for its fill and for its stroke. The stroke would otherwise
/// cut the fill away again.
fn join_strokes_to_fills(marks: &mut [Mark], size: f64, notes: &mut Notes) {
    let mut places = Vec::new();
    for (m, mark) in marks.iter().enumerate() {
        let is_loop = |&p: &usize| mark.parts[p].is_closed || mark.fill != Tone::None;
        places.extend((0..mark.parts.len()).filter(is_loop).map(|p| (m, p)));
    }
    let pairs = twins(&Vec::from_iter(places.iter().map(|&(m, p)| &marks[m].parts[p].path)), size);
    for pair in pairs {
        let [first, second] = pair.map(|k| places[k]);
        let is_outline = |(m, _): (usize, usize)| marks[m].fill != Tone::Dark && marks[m].is_dark();
        let is_bare = |(m, _): (usize, usize)| marks[m].fill == Tone::None;
        let (kept, dropped) = match () {
            () if is_bare(second) || is_outline(first) && is_outline(second) => (first, second),
            () if is_bare(first) => (second, first),
            () => continue,
        };
        if marks[kept.0].parts[kept.1].path.0.is_empty() {
            continue;
        }
        if marks[kept.0].fill == marks[dropped.0].fill {
            notes.add(DOUBLED);
        }
        let path = std::mem::take(&mut marks[dropped.0].parts[dropped.1].path);
        share_names(&path.0, &mut marks[kept.0].parts[kept.1].path.0);
        if marks[dropped.0].stroke == Tone::Dark {
            marks[kept.0].stroke = Tone::Dark;
            marks[kept.0].parts[kept.1].is_closed = true;
        }
    }
    marks.iter_mut().for_each(|mark| mark.parts.retain(|part| !part.path.0.is_empty()));
}

/// What each mark does to the domain, and the strokes that do not close by themselves.
///
/// A dark fill adds. A white one erases, unless it is only the inside of an outline on blank paper.
/// An outline parts two sides, if it can be seen.
fn shapes(marks: Vec<Mark>, size: f64) -> Result<(Vec<Shape>, Vec<Edge>), Error> {
    let (mut shapes, mut strokes, mut so_far) = (Vec::new(), Vec::new(), Painting::default());
    for mark in marks {
        let effect = match (mark.fill, mark.stroke) {
            (Tone::Dark, _) => Effect::Add,
            (Tone::White, Tone::Dark) if !so_far.lies_under(mark.paths(), size)? => Effect::Toggle,
            (Tone::White, _) => Effect::Erase,
            (_, Tone::White) if !so_far.lies_under(mark.paths(), size)? => continue,
            _ => Effect::Toggle,
        };
        let is_loose = |part: &Part| part.is_line() || !part.is_closed && effect == Effect::Toggle;
        let (loose, closed): (Vec<_>, Vec<_>) = mark.parts.into_iter().partition(is_loose);
        strokes.extend(loose.into_iter().flat_map(Part::into_strokes));
        if closed.is_empty() || effect == Effect::Erase && shapes.is_empty() {
            continue;
        }
        let loops = closed.into_iter().map(|part| part.path).collect();
        let shape = Shape { loops, even_odd: mark.even_odd || effect == Effect::Toggle, effect };
        so_far.push(shape.clone());
        shapes.push(shape);
    }
    Ok((shapes, strokes))
}

/// The loops that loose strokes make, but for those that only trace a shape.
fn chained(
    strokes: Vec<Edge>,
    shapes: &[Shape],
    size: f64,
    notes: &mut Notes,
) -> Result<Vec<Path>, Error> {
    if strokes.is_empty() {
        return Ok(Vec::new());
    }
    // Beside a filled shape, strokes that do not close are decoration. Alone, they are a fault.
    let closed = if shapes.iter().any(|shape| shape.effect == Effect::Add) {
        let found = loops(strokes, &mut Notes::default()).ok();
        if found.as_ref().is_none_or(|(_, open)| !open.is_empty()) {
            notes.add("strokes that do not close are passed over");
        }
        found.unwrap_or_default().0
    } else {
        closed_loops(strokes.clone(), notes).or_else(|refusal| {
            let own = without_tracings(strokes, shapes, size).ok_or(refusal)?;
            notes.add(DOUBLED);
            if own.is_empty() { Ok(Vec::new()) } else { closed_loops(own, notes) }
        })?
    };
    let all = Vec::from_iter(closed.iter().chain(shapes.iter().flat_map(|shape| &shape.loops)));
    let traced = Vec::from_iter(twins(&all, size).into_iter().map(|[first, _]| first));
    let own = closed.into_iter().enumerate().filter(|(k, _)| !traced.contains(k));
    Ok(own.map(|(_, path)| path).collect())
}

/// The strokes but for those that run along a shape. `None` if none does, or there are too many to tell.
fn without_tracings(mut strokes: Vec<Edge>, shapes: &[Shape], size: f64) -> Option<Vec<Edge>> {
    /// A second's work.
    const MOST_PAIRS: usize = 1_000_000;
    let loops = || shapes.iter().flat_map(|shape| &shape.loops);
    let count = strokes.len();
    if count.saturating_mul(loops().flat_map(Path::spans).count()) <= MOST_PAIRS {
        strokes.retain(|edge| !loops().any(|path| follows(edge.spans.iter(), path, size)));
    }
    (strokes.len() < count).then_some(strokes)
}
