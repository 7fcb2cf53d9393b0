//! A field as a figure: colours and contours, the boundary, axes, and a colour bar.

mod canvas;

use std::f64::consts::TAU;

use canvas::{CHARACTER_WIDTH, Canvas, Colour, INK, LINE_HEIGHT};
use gfnet_figure::{Raster, Scale, contour, ticks};
use gfnet_geometry::Outline;
use gfnet_problem::Problem;

use crate::failure::Failure;

/// The most pixels that the axes may enclose, across and down, and the fewest.
const LARGEST: [f64; 2] = [1000.0, 760.0];
const SMALLEST: [f64; 2] = [360.0, 240.0];
const TOP: usize = 84;
const TICK: usize = 6;
const GAP: usize = 28;
const BAR: usize = 24;
const GREY: Colour = [104, 112, 120];
/// The pixels between ticks on an axis and on the bar, which leave room for labels.
const TICK_SPACING: usize = 110;
const BAR_TICK_SPACING: usize = 80;

type Ticks = Vec<(f64, String)>;

/// Values on a triangle lattice, and what to call them.
pub struct Figure<'a> {
    pub problem: &'a Problem,
    pub symbol: &'a str,
    pub caption: &'a str,
    pub points: &'a [[f64; 2]],
    pub triangles: &'a [[u32; 3]],
    pub values: &'a [f32],
}

/// The rectangle inside the axes.
struct Window {
    corner: [usize; 2],
    size: [usize; 2],
    bounds: [f64; 4],
}

impl Window {
    /// Around `[x0, y0, x1, y1]` with a margin, at one scale in x and y.
    fn around([x0, y0, x1, y1]: [f64; 4]) -> Self {
        let sides = [x1 - x0, y1 - y0];
        let density = (LARGEST[0] / sides[0]).min(LARGEST[1] / sides[1]);
        let size = [0, 1].map(|i| (sides[i] * density + 40.0).max(SMALLEST[i]).round());
        let [dx, dy] = [0, 1].map(|i| (size[i] / density - sides[i]) / 2.0);
        let bounds = [x0 - dx, y0 - dy, x1 + dx, y1 + dy];
        Self { corner: [0, TOP], size: size.map(|side| side as usize), bounds }
    }

    fn pixel(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [x0, y0, x1, y1] = self.bounds;
        let share = [(x - x0) / (x1 - x0), (y1 - y) / (y1 - y0)];
        [0, 1].map(|i| self.corner[i] as f64 + share[i] * self.size[i] as f64)
    }

    /// As many ticks along x as leave room between their labels, and those along y.
    fn ticks(&self) -> [Ticks; 2] {
        let [x0, y0, x1, y1] = self.bounds;
        let mut across = (1..=self.size[0] / TICK_SPACING).rev().map(|about| ticks(x0, x1, about));
        let fits = |ticks: &Ticks| ticks.len() * (widest(ticks) + GAP) <= self.size[0];
        [across.find(fits).unwrap_or_default(), ticks(y0, y1, (self.size[1] / TICK_SPACING).max(3))]
    }

    /// The domain's outlines, in pixels.
    fn polygons(&self, problem: &Problem) -> Vec<Vec<[f64; 2]>> {
        let pixels =
            |outline| corners(outline).into_iter().map(|point| self.pixel(point)).collect();
        problem.domain().outlines().iter().map(pixels).collect()
    }

    /// The boundary, the axes and the titles.
    fn draw_frame(&self, canvas: &mut Canvas, axes: &[Ticks; 2], problem: &Problem, caption: &str) {
        self.polygons(problem).iter().for_each(|corners| canvas.outline(corners));
        self.draw_axes(canvas, axes);
        // The font has only ASCII, and a row of question marks would be no title.
        let name = Some(problem.name()).filter(|name| name.is_ascii()).unwrap_or("GF-Net");
        let room = self.size[0] / CHARACTER_WIDTH;
        canvas.text([self.corner[0], 20], &shortened(name, room), INK);
        canvas.text([self.corner[0], 24 + LINE_HEIGHT], &shortened(caption, room), GREY);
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

fn widest(ticks: &Ticks) -> usize {
    ticks.iter().map(|(_, label)| label.len() * CHARACTER_WIDTH).max().unwrap_or(0)
}

impl Figure<'_> {
    pub fn png(&self) -> Result<Vec<u8>, Failure> {
        if self.values.iter().any(|value| value.is_infinite()) {
            return Err(Failure::input("the values are too large to draw; scale f and g down"));
        }
        let scale = Scale::of(self.values);
        let mut window = Window::around(self.problem.domain().bounds());
        let axes = window.ticks();
        let (low, high) = scale.range();
        let parts = (window.size[1] / BAR_TICK_SPACING).max(4);
        let levels = ticks(low, high, parts);
        window.corner[0] = 2 * GAP + widest(&axes[1]);
        let bar = window.corner[0] + window.size[0] + GAP;
        let width = bar + BAR + widest(&levels) + 2 * GAP;

        let mut canvas = Canvas::new(width, TOP + window.size[1] + 2 * GAP + LINE_HEIGHT);
        self.draw_field(&mut canvas, &window, &scale, parts);
        window.draw_frame(&mut canvas, &axes, self.problem, self.caption);
        draw_bar(&mut canvas, bar, window.size[1], &scale, &levels);
        canvas.text([bar + (BAR - CHARACTER_WIDTH) / 2, TOP - LINE_HEIGHT - 10], self.symbol, INK);
        saved(&canvas)
    }

    /// The colours, with a faint contour at each of the bar's ticks.
    fn draw_field(&self, canvas: &mut Canvas, window: &Window, scale: &Scale, parts: usize) {
        let [width, height] = window.size;
        let raster = Raster::new(self.points, self.triangles, window.bounds, width, height);
        let values = raster.values(self.values);
        let mut pixels = scale.colours(&values);
        contour(&mut pixels, (&values, width), scale, parts, 1.0);
        for (i, [red, green, blue, alpha]) in pixels.into_iter().enumerate() {
            let pixel = [window.corner[0] + i % width, window.corner[1] + i / width];
            canvas.blend(pixel, [red, green, blue], f64::from(alpha) / 255.0);
        }
    }
}

/// The domain alone, shaded.
pub fn outlines(problem: &Problem, caption: &str) -> Result<Vec<u8>, Failure> {
    const SHADE: Colour = [205, 222, 240];
    let mut window = Window::around(problem.domain().bounds());
    let axes = window.ticks();
    window.corner[0] = 2 * GAP + widest(&axes[1]);
    let mut canvas = Canvas::new(
        window.corner[0] + window.size[0] + 2 * GAP,
        TOP + window.size[1] + 2 * GAP + LINE_HEIGHT,
    );
    canvas.shade(&window.polygons(problem), SHADE);
    window.draw_frame(&mut canvas, &axes, problem, caption);
    saved(&canvas)
}

fn saved(canvas: &Canvas) -> Result<Vec<u8>, Failure> {
    canvas.png().map_err(|error| Failure::Computation(format!("cannot make the PNG: {error}")))
}

fn draw_bar(canvas: &mut Canvas, left: usize, height: usize, scale: &Scale, levels: &Ticks) {
    let (low, high) = scale.range();
    for row in 0..height {
        let value = high - (high - low) * (row as f64 + 0.5) / height as f64;
        canvas.fill([left, TOP + row], [BAR, 1], scale.colour(value as f32));
    }
    for (level, label) in levels {
        let y = TOP + ((high - level) / (high - low) * (height - 1) as f64).round() as usize;
        canvas.fill([left + BAR, y], [TICK, 1], GREY);
        canvas.text([left + BAR + 2 * TICK, y - LINE_HEIGHT / 2], label, INK);
    }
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
