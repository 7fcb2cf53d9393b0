//! What presses, drags and releases do to a drawing.

use gfnet_geometry::{C, Path};

use super::{Editor, Fresh, Gesture, Selection, Spot, Tool};
use crate::drawing::{Drawing, Vertex};
use crate::freehand;
use crate::shape::{Shape, ShapeKind};

/// An edge has a handle at its middle if it is this many reaches long.
const ROOMY: f64 = 4.0;
/// A press becomes a drag after this many pixels.
const DRAG: f64 = 3.0;

impl Editor {
    /// The shape that is under way, as a closed outline or as the points so far.
    pub fn pending(&self) -> (Option<Path>, &[C]) {
        match &self.gesture {
            Some(Gesture::Box(from, to)) if self.tool == Tool::Slit => {
                (Some(Path::polygon(&[*from, *to])), &[])
            }
            Some(Gesture::Box(from, to)) => (Some(self.shape(*from, *to).path()), &[]),
            Some(Gesture::Polygon(points) | Gesture::Trail(points)) => (None, points),
            _ => (None, &[]),
        }
    }

    /// The vertices whose edges are long enough to have a handle for a new one.
    pub fn roomy(&self, reach: f64) -> impl Iterator<Item = Vertex> {
        let is_long = move |&vertex: &Vertex| {
            let [from, to] = self.drawing.edge(vertex).ends();
            let is_the_way_back =
                self.is_on_a_slit() && vertex.edge + 1 == self.drawing.0[vertex.outline].0.len();
            (to - from).norm() > ROOMY * reach && !is_the_way_back
        };
        self.drawing.vertices().filter(is_long)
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
        self.turn_to(self.layer_at(spot));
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
            Some(Gesture::Box(from, to))
                if self.tool == Tool::Slit && (to - from).norm() >= spot.reach =>
            {
                self.begin_piece(true);
                self.set(Drawing(vec![Path::polygon(&[from, to])]));
            }
            // A click has set one corner, and the next sets the other.
            Some(Gesture::Box(from, to))
                if from.re == to.re || from.im == to.im || (to - from).norm() < spot.reach =>
            {
                self.gesture = Some(Gesture::Box(from, to));
            }
            Some(Gesture::Box(from, to)) => {
                self.begin_shape();
                let (before, erases) = (self.drawing.clone(), self.erases && self.layer.is_none());
                self.place(Fresh { shape: self.shape(from, to), erases, before });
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
        self.begin_shape();
        self.combine(&self.drawing.clone(), path, self.erases && self.layer.is_none());
    }
}
