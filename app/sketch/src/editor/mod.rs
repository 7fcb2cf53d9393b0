//! A drawing as it is edited: its selection, and its changes with undo and redo.

mod gestures;
mod numbers;
mod pieces;

use gfnet_geometry::{C, Path};
use gfnet_scene::physics::Material;

use crate::drawing::{Drawing, Vertex};
use crate::shape::Shape;

/// No more changes than this can be undone.
const MOST_UNDONE: usize = 200;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tool {
    Select,
    #[default]
    Rectangle,
    Ellipse,
    Polygon,
    Freehand,
    Slit,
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
    /// Two opposite corners, or the two ends of a slit.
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

/// A material or a slit. The outline of a slit runs along it, and straight back to its start.
#[derive(Clone)]
struct Piece {
    /// Its place among all the materials that the editor has known. Undo thus leaves typed coefficients alone.
    material: Option<usize>,
    drawing: Drawing,
}

/// The domain, and the pieces that lie over it.
#[derive(Clone, Default)]
struct Sheet {
    domain: Drawing,
    pieces: Vec<Piece>,
}

#[derive(Clone, Default)]
pub struct Editor {
    /// The drawing of the active layer, which is a piece or else the domain. The sheet's copy of it is out of date.
    drawing: Drawing,
    layer: Option<usize>,
    sheet: Sheet,
    /// Each material that it has had, with the drawing of its path.
    known: Vec<(Material, Drawing)>,
    undone: Vec<Sheet>,
    past: Vec<Sheet>,
    /// Counts the changes of the domain that are complete.
    revision: u32,
    tool: Tool,
    pub erases: bool,
    /// Whether a new shape is a material, and so is neither added nor erased.
    pub makes_material: bool,
    selection: Option<Selection>,
    gesture: Option<Gesture>,
    fresh: Option<Fresh>,
    /// The outlines of shapes that could not be added or erased yet, and whether they erase.
    waiting: Vec<(Path, bool)>,
}

impl Editor {
    pub fn new(drawing: Drawing) -> Self {
        let tool = if drawing.0.is_empty() { Tool::Rectangle } else { Tool::Select };
        Self { drawing, tool, ..Self::default() }
    }

    /// The domain's drawing, whichever layer is active.
    pub fn drawing(&self) -> &Drawing {
        if self.layer.is_some() { &self.sheet.domain } else { &self.drawing }
    }

    /// The drawing that the selection is a part of.
    pub fn active(&self) -> &Drawing {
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

    pub fn choose(&mut self, tool: Tool) {
        self.close_polygon();
        self.cancel();
        (self.tool, self.selection, self.fresh) = (tool, None, None);
    }

    /// A change of the domain that can be undone.
    pub fn replace(&mut self, drawing: Drawing) {
        self.cancel();
        self.turn_to(None);
        self.set(drawing);
    }

    /// A change of the active layer that can be undone.
    fn set(&mut self, drawing: Drawing) {
        self.cancel();
        self.selection = None;
        let before = std::mem::replace(&mut self.drawing, drawing);
        self.commit(before);
    }

    fn commit(&mut self, before: Drawing) {
        if self.layer.is_none() {
            self.apply_waiting(&before);
        }
        let count = |drawing: &Drawing| drawing.vertices().count();
        let written =
            if self.is_on_a_slit() { self.drawing.clone() } else { self.drawing.as_written() };
        self.selection.take_if(|_| count(&written) != count(&self.drawing));
        (self.drawing, self.fresh) = (written, None);
        if self.drawing != before {
            self.remember(self.sheet_with(before));
            self.revision += u32::from(self.layer.is_none());
        }
        if self.layer.is_some() && self.drawing.0.is_empty() {
            self.revisit(self.sheet_with(Drawing::default()));
        }
    }

    fn remember(&mut self, before: Sheet) {
        self.past.drain(..self.past.len().saturating_sub(MOST_UNDONE));
        self.past.push(before);
        self.undone.clear();
    }

    /// Adds or erases the shapes that were waiting for the drawing to be mended.
    fn apply_waiting(&mut self, before: &Drawing) {
        // A shape that has been changed still waits.
        for (old, new) in
            before.0.iter().zip(&self.drawing.0).filter(|_| before.0.len() == self.drawing.0.len())
        {
            let known = self.waiting.iter().find(|waiting| waiting.0 == *old && old != new);
            self.waiting
                .extend(known.map(|known| (new.clone(), known.1)).into_iter().collect::<Vec<_>>());
        }
        for (shape, erases) in &self.waiting {
            let rest =
                Drawing(self.drawing.0.iter().filter(|path| *path != shape).cloned().collect());
            if rest.0.len() < self.drawing.0.len()
                && let Some(mended) = rest
                    .combined(shape, *erases)
                    .filter(|mended| mended.0.iter().all(|path| path != shape))
            {
                (self.drawing, self.selection) = (mended, None);
            }
        }
    }

    /// `before` with a shape added or erased, now or once that can be done.
    fn combine(&mut self, before: &Drawing, shape: &Path, erases: bool) {
        let drawing = before.combined(shape, erases).unwrap_or_else(|| {
            let drawing = before.with(shape, erases).as_written();
            self.waiting.extend(
                drawing
                    .0
                    .last()
                    .filter(|_| self.layer.is_none())
                    .map(|path| (path.clone(), erases)),
            );
            drawing
        });
        self.set(drawing);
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

    fn place(&mut self, fresh: Fresh) {
        self.combine(&fresh.before, &fresh.shape.path(), fresh.erases);
        self.fresh = Some(fresh);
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
        let count = self.sheet.pieces.len() + 1;
        if next == all.len() && count > 1 {
            // The domain comes first, and then each piece.
            let place =
                self.layer.map_or(0, |index| index + 1) + if forwards { 1 } else { count - 1 };
            self.turn_to((place % count).checked_sub(1));
            return self.step(forwards);
        }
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
                self.change(|drawing| drawing.remove_outline(outline))
            }
            None => {}
        }
    }
}
