//! Where the parts of the plot go, in CSS pixels.

use gfnet_figure::ticks;
use gfnet_scene::Point;
use gfnet_scene::scene::View;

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

    pub fn right(&self) -> f64 {
        self.x + self.width
    }

    pub fn bottom(&self) -> f64 {
        self.y + self.height
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Layout {
    pub bounds: [f64; 4],
    /// Exactly the domain's bounds in a map, and the room for the box around a surface.
    pub picture: Rect,
    pub bar: Rect,
    /// From the picture to the axes. The boundary's ribbon lies in it.
    pub gap: f64,
    pub em: f64,
}

impl Layout {
    pub fn new(stage: Stage, bounds: [f64; 4], view: View) -> Self {
        let (Stage { size: [width, height], em, density }, [x0, y0, x1, y1]) = (stage, bounds);
        let gap = if width < 36.0 * em { em } else { 2.0 * em };
        // The characters in the longest label of the y axis.
        let label = ticks(y0, y1, 5).iter().map(|tick| tick.1.len()).max().unwrap_or(0).max(4);
        let (mut left, mut right, top, mut bottom) = match view {
            View::Map => {
                (gap + (0.55 * label as f64 + 0.7) * em, gap, gap + 0.8 * em, gap + 2.0 * em)
            }
            View::Surface => (1.5 * em, 0.0, 0.0, em),
        };
        // The colour bar takes the side that costs the picture less.
        let aspect = if view == View::Map { (x1 - x0) / (y1 - y0) } else { 1.0 };
        let (beside, below) = (6.2 * em, 4.2 * em);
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
        Self { bounds, picture, bar, gap, em }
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

    /// The longer side of the domain.
    pub fn extent(&self) -> f64 {
        (self.bounds[2] - self.bounds[0]).max(self.bounds[3] - self.bounds[1])
    }
}
