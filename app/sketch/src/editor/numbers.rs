//! The numbers that can be typed for a vertex, an outline or the shape just drawn.

use gfnet_geometry::C;

use super::{Editor, Fresh, Selection};
use crate::shape::Shape;

impl Editor {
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
}
