//! Where the parts of the plot go, in CSS pixels.

use gfnet_figure::ticks;
use gfnet_scene::scene::View;
use gfnet_scene::{Point, zoom};

/// The space that the page gives to the plot.
#[derive(Clone, Copy, PartialEq)]
pub struct Stage {
    pub size: [f64; 2],
    /// The size of its type.
    pub em: f64,
    /// Device pixels to a CSS pixel.
    pub density: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Rect {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    pub fn size(&self) -> [f64; 2] {
        [self.width, self.height]
    }

    /// Its outline, which ends where it starts.
    pub fn corners(&self) -> [[f64; 2]; 5] {
        let (Self { x, y, .. }, right, bottom) = (*self, self.right(), self.bottom());
        [[x, y], [right, y], [right, bottom], [x, bottom], [x, y]]
    }

    pub fn right(&self) -> f64 {
        self.x + self.width
    }

    pub fn bottom(&self) -> f64 {
        self.y + self.height
    }
}

/// What a plot is to show, as `[x0, y0, x1, y1]`.
#[derive(Clone, Copy, PartialEq)]
pub enum Window {
    /// A domain's bounds, and nothing more.
    Whole([f64; 4]),
    /// This, and as much more as there is room for.
    Part([f64; 4]),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Layout {
    pub bounds: [f64; 4],
    pub is_part: bool,
    /// Exactly the bounds in a map, and the room for the box around a surface.
    pub picture: Rect,
    pub bar: Rect,
    /// From the picture to the axes. The boundary's ribbon lies in it.
    pub gap: f64,
    pub em: f64,
}

impl Layout {
    pub fn new(stage: Stage, window: Window, view: View) -> Self {
        let (Window::Whole(mut bounds) | Window::Part(mut bounds)) = window;
        let is_part = matches!(window, Window::Part(_));
        let (Stage { size: [width, height], em, density }, [x0, y0, x1, y1]) = (stage, bounds);
        let gap = if width < 36.0 * em { em } else { 2.0 * em };
        // The characters in the longest label of the y axis. A map that moves should keep its
        // place.
        let least = if is_part { 6 } else { 4 };
        let label = ticks(y0, y1, 5).iter().map(|tick| tick.1.len()).fold(least, usize::max);
        let (mut left, mut right, top, mut bottom) = match view {
            View::Map => {
                (gap + (0.55 * label as f64 + 0.7) * em, gap, gap + 0.8 * em, gap + 2.0 * em)
            }
            View::Surface => (1.5 * em, 0.0, 0.0, em),
        };
        // The colour bar takes the side that costs the picture less.
        let aspect = if view == View::Map && !is_part { (x1 - x0) / (y1 - y0) } else { 1.0 };
        let (beside, below) = (6.8 * em, 4.2 * em);
        let fit = |across: f64, down: f64| {
            (width - left - right - across).min((height - top - bottom - down) * aspect)
        };
        let upright = fit(beside, 0.0) >= fit(0.0, below);
        if upright {
            right += beside;
        } else {
            bottom += below;
        }
        let room = [width - left - right, height - top - bottom].map(|side| side.max(em));
        let size = match view {
            View::Map if is_part => room,
            View::Map => [room[0].min(room[1] * aspect), room[1].min(room[0] / aspect)],
            View::Surface => [room[0].min(1.15 * room[1]), room[1].min(room[0])],
        };
        left += (room[0] - size[0]) / 2.0;
        // Whole device pixels, so that the sharp picture is copied and not resampled.
        let whole = |length: f64| (length * density).round().max(1.0) / density;
        let picture = Rect {
            x: whole(left),
            y: whole(top + (room[1] - size[1]) / 2.0),
            width: whole(size[0]),
            height: whole(size[1]),
        };
        let bar = if upright {
            let length = (0.7 * picture.height).clamp(8.0 * em, 26.0 * em);
            let (x, y) = (
                picture.right() + right - beside + 0.6 * em,
                picture.y + (picture.height - length) / 2.0,
            );
            Rect { x, y, width: 0.8 * em, height: length }
        } else {
            let length = (0.8 * picture.width).clamp(14.0 * em, 26.0 * em);
            let (x, y) =
                (picture.x + (picture.width - length) / 2.0, picture.bottom() + bottom - 2.5 * em);
            Rect { x, y, width: length, height: 0.7 * em }
        };
        if is_part {
            let pixel = ((x1 - x0) / picture.width).max((y1 - y0) / picture.height);
            let ([x, y], [across, up]) =
                (zoom::centre(bounds), picture.size().map(|side| side * pixel / 2.0));
            bounds = [x - across, y - up, x + across, y + up];
        }
        Self { bounds, is_part, picture, bar, gap, em }
    }

    /// The place of a point in a map.
    pub fn place(&self, [x, y]: Point) -> [f64; 2] {
        let ([x0, y0, x1, y1], picture) = (self.bounds, self.picture);
        [
            picture.x + (x - x0) / (x1 - x0) * picture.width,
            picture.y + (y1 - y) / (y1 - y0) * picture.height,
        ]
    }

    /// The point at a place in a map.
    pub fn point(&self, [across, down]: [f64; 2]) -> Point {
        let ([x0, y0, x1, y1], picture) = (self.bounds, self.picture);
        [
            x0 + (across - picture.x) / picture.width * (x1 - x0),
            y1 - (down - picture.y) / picture.height * (y1 - y0),
        ]
    }

    /// The place of a box in a map.
    pub fn rect(&self, [x0, y0, x1, y1]: [f64; 4]) -> Rect {
        let ([x, y], [right, bottom]) = (self.place([x0, y1]), self.place([x1, y0]));
        Rect { x, y, width: right - x, height: bottom - y }
    }

    /// The place of a point, unless the map has been moved off it.
    pub fn seen(&self, point: Point) -> Option<[f64; 2]> {
        (!self.is_part || zoom::holds(self.bounds, point)).then(|| self.place(point))
    }

    /// The longer side of the map.
    pub fn extent(&self) -> f64 {
        zoom::extent(self.bounds)
    }

    /// The size of a pixel in it.
    pub fn pixel(&self) -> f64 {
        (self.bounds[2] - self.bounds[0]) / self.picture.width
    }
}
