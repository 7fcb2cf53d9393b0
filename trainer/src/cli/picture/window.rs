//! The part of a canvas that shows the domain, with its axes and titles.

use std::f64::consts::TAU;

use gfnet_figure::{Scale, contour, ticks};
use gfnet_geometry::Outline;
use gfnet_problem::Problem;

use super::canvas::{CHARACTER_WIDTH, Canvas, Colour, INK, LINE_HEIGHT};

/// The fewest pixels that the axes may enclose, across and down.
const SMALLEST: [f64; 2] = [360.0, 240.0];
pub const TOP: usize = 84;
pub const TICK: usize = 6;
pub const GAP: usize = 28;
pub const GREY: Colour = [104, 112, 120];
/// The pixels between ticks on an axis, which leave room for labels.
const TICK_SPACING: usize = 110;

pub type Ticks = Vec<(f64, String)>;

/// The rectangle inside the axes.
pub struct Window {
    pub corner: [usize; 2],
    pub size: [usize; 2],
    pub bounds: [f64; 4],
}

impl Window {
    /// Around `[x0, y0, x1, y1]` with a margin, at one scale in x and y, in about the `largest`
    /// pixels across and down.
    pub fn around([x0, y0, x1, y1]: [f64; 4], largest: [f64; 2]) -> Self {
        let sides = [x1 - x0, y1 - y0];
        let density = (largest[0] / sides[0]).min(largest[1] / sides[1]);
        let size = [0, 1]
            .map(|i| (sides[i] * density + 40.0).max(SMALLEST[i].min(largest[i] / 2.0)).round());
        let [dx, dy] = [0, 1].map(|i| (size[i] / density - sides[i]) / 2.0);
        let bounds = [x0 - dx, y0 - dy, x1 + dx, y1 + dy];
        Self { corner: [0, TOP], size: size.map(|side| side as usize), bounds }
    }

    pub fn pixel(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [x0, y0, x1, y1] = self.bounds;
        let share = [(x - x0) / (x1 - x0), (y1 - y) / (y1 - y0)];
        [0, 1].map(|i| self.corner[i] as f64 + share[i] * self.size[i] as f64)
    }

    /// As many ticks along x as leave room between their labels, and those along y.
    pub fn ticks(&self) -> [Ticks; 2] {
        let [x0, y0, x1, y1] = self.bounds;
        let mut across = (1..=self.size[0] / TICK_SPACING).rev().map(|about| ticks(x0, x1, about));
        let fits = |ticks: &Ticks| ticks.len() * (widest(ticks) + GAP) <= self.size[0];
        [across.find(fits).unwrap_or_default(), ticks(y0, y1, (self.size[1] / TICK_SPACING).max(3))]
    }

    /// The domain's outlines, in pixels.
    pub fn polygons(&self, problem: &Problem) -> Vec<Vec<[f64; 2]>> {
        let pixels =
            |outline| corners(outline).into_iter().map(|point| self.pixel(point)).collect();
        problem.domain().outlines().iter().map(pixels).collect()
    }

    /// The boundary, the axes and the titles.
    pub fn draw_frame(
        &self,
        canvas: &mut Canvas,
        axes: &[Ticks; 2],
        problem: &Problem,
        caption: &str,
    ) {
        self.polygons(problem).iter().for_each(|corners| canvas.outline(corners));
        self.draw_axes(canvas, axes);
        draw_titles(canvas, [self.corner[0], self.size[0]], problem, caption);
    }

    /// The colours of some pixels' values, with a faint contour between `parts` of the scale.
    pub fn draw_field(&self, canvas: &mut Canvas, values: &[f32], scale: &Scale, parts: usize) {
        let (mut pixels, width) = (scale.colours(values), self.size[0]);
        contour(&mut pixels, (values, width), scale, parts, 1.0);
        self.paste(canvas, pixels);
    }

    pub fn paste(&self, canvas: &mut Canvas, pixels: Vec<[u8; 4]>) {
        for (i, [red, green, blue, alpha]) in pixels.into_iter().enumerate() {
            let pixel = [self.corner[0] + i % self.size[0], self.corner[1] + i / self.size[0]];
            canvas.blend(pixel, [red, green, blue], f64::from(alpha) / 255.0);
        }
    }

    fn draw_axes(&self, canvas: &mut Canvas, [across, up]: &[Ticks; 2]) {
        let ([left, top], [width, height]) = (self.corner, self.size);
        let bottom = top + height;
        canvas.fill([left, top], [1, height], GREY);
        canvas.fill([left, bottom], [width, 1], GREY);
        for (x, label) in across {
            let x = self.pixel([*x, 0.0])[0] as usize;
            canvas.fill([x, bottom], [1, TICK], GREY);
            let start = x.saturating_sub(label.len() * CHARACTER_WIDTH / 2);
            canvas.text([start, bottom + TICK + 4], label, INK);
        }
        for (y, label) in up {
            let y = self.pixel([0.0, *y])[1] as usize;
            canvas.fill([left - TICK, y], [TICK, 1], GREY);
            let start = left - 2 * TICK - label.len() * CHARACTER_WIDTH;
            canvas.text([start, y - LINE_HEIGHT / 2], label, INK);
        }
        canvas.text([left + (width - CHARACTER_WIDTH) / 2, bottom + TICK + GAP], "x", INK);
        canvas.text([GAP / 2, top + (height - LINE_HEIGHT) / 2], "y", INK);
    }
}

pub fn widest(ticks: &Ticks) -> usize {
    ticks.iter().map(|(_, label)| label.len() * CHARACTER_WIDTH).max().unwrap_or(0)
}

/// The problem's name and a caption, from a column and within a width.
pub fn draw_titles(
    canvas: &mut Canvas,
    [left, width]: [usize; 2],
    problem: &Problem,
    caption: &str,
) {
    // The font has only ASCII, and a row of question marks would be no title.
    let name = Some(problem.name()).filter(|name| name.is_ascii()).unwrap_or("GF-Net");
    let room = width / CHARACTER_WIDTH;
    canvas.text([left, 20], &shortened(name, room), INK);
    canvas.text([left, 24 + LINE_HEIGHT], &shortened(caption, room), GREY);
}

/// A circle gets so many corners that it strays from round by a hundredth of a pixel.
fn corners(outline: &Outline) -> Vec<[f64; 2]> {
    match *outline {
        Outline::Polygon(ref vertices) => vertices.clone(),
        Outline::Circle { centre: [x, y], radius } => (0..512)
            .map(|k| (TAU * f64::from(k) / 512.0).sin_cos())
            .map(|(sin, cos)| [x + radius * cos, y + radius * sin])
            .collect(),
    }
}

fn shortened(text: &str, room: usize) -> String {
    match text.chars().count() > room {
        true => text.chars().take(room - 3).chain("...".chars()).collect(),
        false => text.to_owned(),
    }
}
