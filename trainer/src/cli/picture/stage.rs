//! The axes and the colour bar that one field or many are drawn within.

use gfnet_figure::{Raster, Scale, ticks};
use gfnet_problem::Problem;

use super::canvas::{CHARACTER_WIDTH, Canvas, INK, LINE_HEIGHT};
use super::window::{GAP, GREY, TICK, TOP, Ticks, Window, widest};
use crate::failure::Failure;

const BAR: usize = 24;
/// The pixels between ticks on the bar, which leave room for labels.
const BAR_TICK_SPACING: usize = 80;

pub struct Stage<'a> {
    problem: &'a Problem,
    window: Window,
    axes: [Ticks; 2],
    scale: Scale,
    raster: Raster,
}

impl<'a> Stage<'a> {
    /// For values on a triangle lattice.
    pub fn new(
        (problem, scale): (&'a Problem, Scale),
        (points, triangles): (&[[f64; 2]], &[[u32; 3]]),
        largest: [f64; 2],
    ) -> Self {
        let mut window = Window::around(problem.domain().bounds(), largest);
        let axes = window.ticks();
        window.corner[0] = 2 * GAP + widest(&axes[1]);
        let raster = Raster::new(points, triangles, window.bounds, window.size[0], window.size[1]);
        Self { problem, window, axes, scale, raster }
    }

    pub fn draw(&self, symbol: &str, caption: &str, values: &[f32]) -> Result<Canvas, Failure> {
        if values.iter().any(|value| value.is_infinite()) {
            return Err(Failure::input("the values are too large to draw; scale f and g down"));
        }
        let (window, (low, high)) = (&self.window, self.scale.range());
        let parts = (window.size[1] / BAR_TICK_SPACING).max(4);
        let levels = ticks(low, high, parts);
        let bar = window.corner[0] + window.size[0] + GAP;
        let width = bar + BAR + widest(&levels) + 2 * GAP;

        let mut canvas = Canvas::new(width, TOP + window.size[1] + 2 * GAP + LINE_HEIGHT);
        window.draw_field(&mut canvas, &self.raster.values(values), &self.scale, parts);
        window.draw_frame(&mut canvas, &self.axes, self.problem, caption);
        draw_bar(&mut canvas, bar, window.size[1], &self.scale, &levels);
        canvas.text([bar + (BAR - CHARACTER_WIDTH) / 2, TOP - LINE_HEIGHT - 10], symbol, INK);
        Ok(canvas)
    }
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
