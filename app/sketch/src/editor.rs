//! What presses, drags and typed numbers do to a drawing, with undo and redo.

use gfnet_geometry::{C, Path};

use crate::drawing::{Drawing, Vertex};
use crate::freehand;
use crate::shape::{Shape, ShapeKind};

/// No more changes than this can be undone.
const MOST_UNDONE: usize = 200;
/// An edge has a handle at its middle if it is this many reaches long.
const ROOMY: f64 = 4.0;
/// A press becomes a drag after this many pixels.
const DRAG: f64 = 3.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tool {
    Select,
    #[default]
    Rectangle,
    Ellipse,
    Polygon,
    Freehand,
}

/// Where a pointer, or the keyboard's cursor, is.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub at: C,
    /// The same on the grid.
    pub snapped: C,
    /// The size of a pixel, and the distance within which it touches things.
    pub pixel: f64,
    pub reach: f64,
    /// Whether it asks for a square or a circle.
    pub even: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Selection {
    Vertex(Vertex),
    Outline(usize),
}

#[derive(Clone)]
enum Gesture {
    /// Two opposite corners.
    Box(C, C),
    /// The vertices so far, and then the pointer.
    Polygon(Vec<C>),
    Trail(Vec<C>),
    /// From a spot, with the drawing before the press and just after it.
    Move {
        from: Spot,
        before: Drawing,
        held: Drawing,
        is_drag: bool,
    },
}

/// The shape that was last dragged out, which its numbers can still change.
#[derive(Clone)]
struct Fresh {
    shape: Shape,
    erases: bool,
    before: Drawing,
}

#[derive(Clone, Default)]
pub struct Editor {
    drawing: Drawing,
    undone: Vec<Drawing>,
    past: Vec<Drawing>,
    /// Counts the changes that are complete.
    revision: u32,
    tool: Tool,
    pub erases: bool,
    selection: Option<Selection>,
    gesture: Option<Gesture>,
    fresh: Option<Fresh>,
}

impl Editor {
    pub fn new(drawing: Drawing) -> Self {
        let tool = if drawing.0.is_empty() { Tool::Rectangle } else { Tool::Select };
        Self { drawing, tool, ..Self::default() }
    }

    pub fn drawing(&self) -> &Drawing {
        &self.drawing
    }

    pub fn revision(&self) -> u32 {
        self.revision
    }

    pub fn tool(&self) -> Tool {
        self.tool
    }

    pub fn selection(&self) -> Option<Selection> {
        self.selection
    }

    /// Whether a gesture is under way.
    pub fn is_busy(&self) -> bool {
        self.gesture.is_some()
    }

    /// Whether there is something to undo, and something to redo.
    pub fn history(&self) -> [bool; 2] {
        [!self.past.is_empty() || self.gesture.is_some(), !self.undone.is_empty()]
    }

    /// The shape that is under way, as a closed outline or as the points so far.
    pub fn pending(&self) -> (Option<Path>, &[C]) {
        match &self.gesture {
            Some(Gesture::Box(from, to)) => (Some(self.shape(*from, *to).path()), &[]),
            Some(Gesture::Polygon(points) | Gesture::Trail(points)) => (None, points),
            _ => (None, &[]),
        }
    }

    /// The vertices whose edges are long enough to have a handle for a new one.
    pub fn roomy(&self, reach: f64) -> impl Iterator<Item = Vertex> {
        let is_long = move |&vertex: &Vertex| {
            let [from, to] = self.drawing.edge(vertex).ends();
            (to - from).norm() > ROOMY * reach
        };
        self.drawing.vertices().filter(is_long)
    }

    pub fn choose(&mut self, tool: Tool) {
        self.close_polygon();
        self.cancel();
        (self.tool, self.selection, self.fresh) = (tool, None, None);
    }

    /// A change that can be undone.
    pub fn replace(&mut self, drawing: Drawing) {
        self.cancel();
        self.selection = None;
        let before = std::mem::replace(&mut self.drawing, drawing);
        self.commit(before);
    }

    fn commit(&mut self, before: Drawing) {
        let count = |drawing: &Drawing| drawing.vertices().count();
        let written = self.drawing.as_written();
        self.selection.take_if(|_| count(&written) != count(&self.drawing));
        (self.drawing, self.fresh) = (written, None);
        if self.drawing != before {
            self.past.drain(..self.past.len().saturating_sub(MOST_UNDONE));
            self.past.push(before);
            self.undone.clear();
            self.revision += 1;
        }
    }

    fn change(&mut self, change: impl FnOnce(&mut Drawing)) {
        self.cancel();
        let before = self.drawing.clone();
        change(&mut self.drawing);
        self.commit(before);
    }

    /// Within a polygon, it takes back the last vertex.
    pub fn undo(&mut self) {
        match &mut self.gesture {
            Some(Gesture::Polygon(points)) if points.len() > 2 => {
                _ = points.remove(points.len() - 2)
            }
            Some(_) => self.cancel(),
            None => {
                let earlier = self.past.pop().map(|earlier| self.revisit(earlier));
                self.undone.extend(earlier);
            }
        }
    }

    pub fn redo(&mut self) {
        self.cancel();
        let later = self.undone.pop().map(|later| self.revisit(later));
        self.past.extend(later);
    }

    fn revisit(&mut self, drawing: Drawing) -> Drawing {
        (self.selection, self.fresh) = (None, None);
        self.revision += 1;
        std::mem::replace(&mut self.drawing, drawing)
    }

    /// Gives up the gesture that is under way.
    pub fn cancel(&mut self) {
        if let Some(Gesture::Move { before, .. }) = self.gesture.take() {
            (self.drawing, self.selection) = (before, None);
        }
    }

    /// The pointer is lost, or is one of two. A polygon's vertices are kept.
    pub fn interrupt(&mut self) {
        if !matches!(&self.gesture, Some(Gesture::Polygon(points)) if points.len() > 1) {
            self.cancel();
        }
    }

    pub fn deselect(&mut self) {
        self.cancel();
        self.selection = None;
    }

    /// Returns whether it took hold of anything.
    pub fn press(&mut self, spot: Spot) -> bool {
        match (self.tool, &self.gesture) {
            (Tool::Select, _) => return self.take_hold(spot),
            (Tool::Freehand, _) => self.gesture = Some(Gesture::Trail(vec![spot.at])),
            (_, Some(_)) => self.hover(spot),
            (Tool::Polygon, None) => self.gesture = Some(Gesture::Polygon(vec![spot.snapped])),
            (_, None) => self.gesture = Some(Gesture::Box(spot.snapped, spot.snapped)),
        }
        true
    }

    fn take_hold(&mut self, spot: Spot) -> bool {
        self.cancel();
        let before = self.drawing.clone();
        let nearest = |all: &mut dyn Iterator<Item = Vertex>, place: fn(&Drawing, Vertex) -> C| {
            let away = all.map(|vertex| (vertex, (place(&before, vertex) - spot.at).norm()));
            away.filter(|own| own.1 <= spot.reach)
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map(|own| own.0)
        };
        let middle = nearest(&mut self.roomy(spot.reach), Drawing::middle);
        let vertex = nearest(&mut before.vertices(), Drawing::point)
            .or_else(|| Some(self.drawing.insert_after(middle?)));
        let outline = || before.outline_at(spot.at, spot.reach).map(Selection::Outline);
        self.selection = vertex.map(Selection::Vertex).or_else(outline);
        let held = self.drawing.clone();
        self.gesture =
            self.selection.map(|_| Gesture::Move { from: spot, before, held, is_drag: false });
        self.gesture.is_some()
    }

    /// The pointer has moved, pressed or not.
    pub fn hover(&mut self, spot: Spot) {
        match &mut self.gesture {
            Some(Gesture::Box(from, to)) => {
                let size = spot.snapped - *from;
                let side = size.re.abs().max(size.im.abs());
                let even = *from + C::new(side.copysign(size.re), side.copysign(size.im));
                *to = if spot.even { even } else { spot.snapped };
            }
            Some(Gesture::Polygon(points)) => {
                points.last_mut().into_iter().for_each(|last| *last = spot.snapped)
            }
            Some(Gesture::Trail(points)) => points.push(spot.at),
            Some(Gesture::Move { from, held, is_drag, .. }) => {
                *is_drag |= (spot.at - from.at).norm() > DRAG * spot.pixel;
                self.drawing = held.clone();
                match self.selection.filter(|_| *is_drag) {
                    Some(Selection::Vertex(vertex)) => {
                        self.drawing.move_vertex(vertex, spot.snapped)
                    }
                    Some(Selection::Outline(outline)) => {
                        self.drawing.transform(&held.family(outline), |z| {
                            z + (spot.snapped - from.snapped)
                        });
                    }
                    None => {}
                }
            }
            None => {}
        }
    }

    pub fn release(&mut self, spot: Spot) {
        self.hover(spot);
        match self.gesture.take() {
            // A click has set one corner, and the next sets the other.
            Some(Gesture::Box(from, to))
                if from.re == to.re || from.im == to.im || (to - from).norm() < spot.reach =>
            {
                self.gesture = Some(Gesture::Box(from, to));
            }
            Some(Gesture::Box(from, to)) => {
                let before = self.drawing.clone();
                self.place(Fresh { shape: self.shape(from, to), erases: self.erases, before });
            }
            Some(Gesture::Polygon(mut points)) => {
                let set = &points[..points.len() - 1];
                let is_at = |z: Option<&C>| {
                    z.is_some_and(|&z| z == spot.snapped || (z - spot.at).norm() <= spot.reach)
                };
                let repeats = is_at(set.first()) || is_at(set.last());
                points.extend((!repeats).then_some(spot.snapped));
                let closes = repeats && points.len() > 3;
                self.gesture = Some(Gesture::Polygon(points));
                if closes {
                    self.close_polygon();
                }
            }
            Some(Gesture::Trail(points)) => {
                freehand::outline(&points, spot.pixel).into_iter().for_each(|path| self.add(&path))
            }
            Some(Gesture::Move { before, .. }) => self.commit(before),
            None => {}
        }
    }

    /// Whether a polygon is under way that has enough vertices to close.
    pub fn can_close(&self) -> bool {
        matches!(&self.gesture, Some(Gesture::Polygon(points)) if points.len() > 3)
    }

    pub fn close_polygon(&mut self) {
        if self.can_close() {
            let points = self.pending().1;
            self.add(&Path::polygon(&points[..points.len() - 1]));
        }
    }

    fn shape(&self, from: C, to: C) -> Shape {
        Shape::between(
            if self.tool == Tool::Ellipse { ShapeKind::Ellipse } else { ShapeKind::Rectangle },
            from,
            to,
        )
    }

    fn add(&mut self, path: &Path) {
        self.replace(self.drawing.with(path, self.erases));
    }

    fn place(&mut self, fresh: Fresh) {
        self.replace(fresh.before.with(&fresh.shape.path(), fresh.erases));
        self.fresh = Some(fresh);
    }

    /// The numbers of what is selected, or of the shape just drawn, each with its label.
    pub fn numbers(&self) -> Vec<(&'static str, f64)> {
        let of = |shape: Shape| shape.labels().into_iter().zip(shape.numbers()).collect();
        match (self.selection, &self.fresh) {
            (Some(Selection::Vertex(vertex)), _) => {
                let z = self.drawing.point(vertex);
                vec![("Vertex x", z.re), ("Vertex y", z.im)]
            }
            (Some(Selection::Outline(outline)), _) => of(self.drawing.frame(outline)),
            (None, Some(fresh)) => of(fresh.shape),
            (None, None) => Vec::new(),
        }
    }

    /// Sets one of [`Self::numbers`], and returns whether it could.
    pub fn set_number(&mut self, index: usize, value: f64) -> bool {
        self.cancel();
        let mut numbers = [0.0; 4];
        numbers.iter_mut().zip(self.numbers()).for_each(|(number, own)| *number = own.1);
        numbers[index] = value;
        match (self.selection, self.fresh.clone()) {
            (Some(Selection::Vertex(vertex)), _) => {
                let to = C::new(numbers[0], numbers[1]);
                self.change(|drawing| drawing.move_vertex(vertex, to));
            }
            (Some(Selection::Outline(outline)), _) => {
                let old = self.drawing.frame(outline);
                let Some(new) = old.with_numbers(numbers) else { return false };
                let (was, is) = (old.high - old.low, new.high - new.low);
                let stretch = |z: C| new.low + C::new(z.re * is.re / was.re, z.im * is.im / was.im);
                if was.re == 0.0 || was.im == 0.0 {
                    return false;
                }
                self.change(|drawing| {
                    drawing.transform(&drawing.family(outline), |z| stretch(z - old.low))
                });
            }
            (None, Some(fresh)) => {
                let Some(shape) = fresh.shape.with_numbers(numbers) else { return false };
                self.place(Fresh { shape, ..fresh });
            }
            (None, None) => return false,
        }
        true
    }

    /// Moves what is selected, and returns whether anything is.
    pub fn nudge(&mut self, by: C) -> bool {
        if self.selection.is_some() {
            self.cancel();
        }
        match self.selection {
            Some(Selection::Vertex(vertex)) => {
                self.change(|own| own.move_vertex(vertex, own.point(vertex) + by))
            }
            Some(Selection::Outline(outline)) => {
                self.change(|own| own.transform(&own.family(outline), |z| z + by))
            }
            None => return false,
        }
        true
    }

    /// Selects the next or the last thing, where each outline comes before its vertices.
    pub fn step(&mut self, forwards: bool) {
        self.cancel();
        let own = |vertex: Vertex| {
            let outline = (vertex.edge == 0).then_some(Selection::Outline(vertex.outline));
            outline.into_iter().chain([Selection::Vertex(vertex)])
        };
        let mut all: Vec<_> = self.drawing.vertices().flat_map(own).collect();
        if !forwards {
            all.reverse();
        }
        let next = all.iter().position(|&own| Some(own) == self.selection).map_or(0, |k| k + 1);
        (self.tool, self.selection) = (Tool::Select, all.get(next).or(all.first()).copied());
    }

    /// A new vertex after the one that is selected.
    pub fn insert(&mut self) {
        self.cancel();
        if let Some(Selection::Vertex(vertex)) = self.selection {
            let before = self.drawing.clone();
            self.selection = Some(Selection::Vertex(self.drawing.insert_after(vertex)));
            self.commit(before);
        }
    }

    pub fn delete(&mut self) {
        self.cancel();
        match self.selection.take() {
            Some(Selection::Vertex(vertex)) => self.change(|drawing| drawing.remove_vertex(vertex)),
            Some(Selection::Outline(outline)) => {
                self.change(|drawing| _ = drawing.0.remove(outline))
            }
            None => {}
        }
    }
}
