//! The axes and the colour bar that one field or many are drawn within.

use gfnet_base::place;
use gfnet_figure::{Raster, Scale, contour, ticks};
use gfnet_problem::Problem;

use super::canvas::{CHARACTER_WIDTH, Canvas, INK, LINE_HEIGHT, PAPER};
use super::chart::{BELOW, PANEL_HEIGHT, Panel};
use super::flux::Flux;
use super::style::Style;
use super::window::{GAP, GREY, TICK, TOP, Ticks, Window, widest};
use crate::failure::Failure;

const BAR: usize = 24;
/// The pixels between ticks on the bar, which leave room for labels.
const BAR_TICK_SPACING: usize = 80;
/// Under the axes are their ticks and their name.
const BOTTOM: usize = 2 * GAP + LINE_HEIGHT;
/// The pixels around a domain that fills a size, and the fewest that a window may have each way.
const MARGIN: f64 = 16.0;
const FEWEST_PIXELS: usize = 40;

pub struct Stage<'a> {
    problem: &'a Problem,
    style: &'a Style,
    size: [usize; 2],
    window: Window,
    axes: [Ticks; 2],
    scale: Scale,
    raster: Raster,
    /// That of a cut, with the height of its axes.
    panel: Option<(Panel, usize)>,
}

fn levels(scale: &Scale, height: usize) -> (Ticks, usize) {
    let ((low, high), parts) = (scale.range(), (height / BAR_TICK_SPACING).max(4));
    (ticks(low, high, parts), parts)
}

fn cut(style: &Style, symbol: &str) -> Option<Panel> {
    let [x0, y0, x1, y1] = style.options.cut.filter(|_| !style.profile.is_empty())?;
    let step = (x1 - x0).hypot(y1 - y0) / (style.profile.len() - 1) as f64;
    Some(Panel {
        variable: format!("distance from {}", place([x0, y0])),
        abscissae: (0..style.profile.len()).map(|k| k as f64 * step).collect(),
        is_logarithmic: false,
        quantity: symbol.into(),
        curves: vec![(String::new(), style.profile.clone())],
    })
}

impl<'a> Stage<'a> {
    /// For values on a triangle lattice. The style may override the range of their `scale`.
    pub fn new(
        (problem, style, symbol): (&'a Problem, &'a Style, &str),
        (points, triangles): (&[[f64; 2]], &[[u32; 3]]),
        scale: Scale,
        largest: [f64; 2],
    ) -> Result<Self, Failure> {
        let scale = style.options.range.map_or(scale, |[low, high]| scale.locked(low, high));
        let (bounds, panel) =
            (style.options.window.unwrap_or(problem.domain().bounds()), cut(style, symbol));
        let of_panel = panel
            .as_ref()
            .map_or(0, |_| style.options.size.map_or(PANEL_HEIGHT, |size| size[1] / 3));
        let margins = |window: &Window| {
            let of_cut =
                panel.iter().map(|panel| widest(&panel.levels(of_panel.saturating_sub(BELOW))));
            let left = 2 * GAP + of_cut.fold(widest(&window.ticks()[1]), usize::max);
            [left, 3 * GAP + BAR + widest(&levels(&scale, window.size[1]).0)]
        };
        let mut window = Window::around(bounds, largest);
        if let Some([x0, y0, x1, y1]) = style.options.window {
            let density = (largest[0] / (x1 - x0)).min(largest[1] / (y1 - y0));
            window = Window::filling(
                bounds,
                [x1 - x0, y1 - y0]
                    .map(|side| ((side * density).round() as usize).max(2 * FEWEST_PIXELS)),
                0.0,
            );
        }
        // The width of the labels depends on the window, and that on them.
        for [width, height] in style.options.size.into_iter().cycle().take(2) {
            let size = [
                width.saturating_sub(margins(&window).iter().sum()),
                height.saturating_sub(TOP + BOTTOM + of_panel),
            ];
            if size[0].min(size[1]) < FEWEST_PIXELS
                || panel.is_some() && of_panel < BELOW + FEWEST_PIXELS
            {
                return Err(Failure::input(
                    "--size leaves no room for the picture; give a larger one",
                ));
            }
            window = Window::filling(
                bounds,
                size,
                if style.options.window.is_some() { 0.0 } else { MARGIN },
            );
        }
        let [left, right] = margins(&window);
        window.corner[0] = left;
        let size = style
            .options
            .size
            .unwrap_or([left + window.size[0] + right, TOP + window.size[1] + BOTTOM + of_panel]);
        let raster = Raster::new(points, triangles, window.bounds, window.size[0], window.size[1]);
        let panel = panel.map(|panel| (panel, of_panel - BELOW));
        Ok(Self { problem, style, size, axes: window.ticks(), window, scale, raster, panel })
    }

    pub fn scale(&self) -> &Scale {
        &self.scale
    }

    pub fn draw(&self, symbol: &str, caption: &str, values: &[f32]) -> Result<Canvas, Failure> {
        if values.iter().any(|value| value.is_infinite()) {
            return Err(Failure::input("the values are too large to draw; scale f and g down"));
        }
        let Self { problem, style, window, scale, .. } = self;
        let (mut canvas, (levels, parts)) =
            (Canvas::new(self.size, style.is_vector), levels(scale, window.size[1]));
        let values = &self.raster.values(values);
        let mut pixels = scale.colours(values);
        contour(&mut pixels, (values, window.size[0]), scale, parts, 1.0);
        canvas.paste(window.corner, window.size, &pixels)?;
        let flux = Flux { problem, window, values, scale };
        if style.options.lines && !scale.is_flat() {
            flux.draw_lines(&mut canvas);
        }
        if style.options.arrows && !scale.is_flat() {
            flux.draw_arrows(&mut canvas);
        }
        window.draw_frame(&mut canvas, &self.axes, problem, caption);
        if let Some(((panel, height), [x0, y0, x1, y1])) =
            self.panel.as_ref().zip(style.options.cut)
        {
            [(PAPER, 2.0), (INK, 1.0)].into_iter().for_each(|(colour, width)| {
                window.draw_line(&mut canvas, &[[x0, y0], [x1, y1]], colour, width)
            });
            panel.draw(
                &mut canvas,
                [window.corner[0], TOP + window.size[1] + BOTTOM + TICK],
                [window.size[0], *height],
            );
        }
        let bar = window.corner[0] + window.size[0] + GAP;
        draw_bar(&mut canvas, bar, window.size[1], scale, &levels)?;
        canvas.text([bar + (BAR - CHARACTER_WIDTH) / 2, TOP - LINE_HEIGHT - 10], symbol, INK);
        Ok(canvas)
    }
}

fn draw_bar(
    canvas: &mut Canvas,
    left: usize,
    height: usize,
    scale: &Scale,
    levels: &Ticks,
) -> Result<(), Failure> {
    let (low, high) = scale.range();
    let value =
        |pixel: usize| (high - (high - low) * ((pixel / BAR) as f64 + 0.5) / height as f64) as f32;
    canvas.paste(
        [left, TOP],
        [BAR, height],
        &scale.colours(&Vec::from_iter((0..BAR * height).map(value))),
    )?;
    for (level, label) in levels {
        let y = TOP + ((high - level) / (high - low) * (height - 1) as f64).round() as usize;
        canvas.fill([left + BAR, y], [TICK, 1], GREY);
        canvas.text([left + BAR + 2 * TICK, y - LINE_HEIGHT / 2], label, INK);
    }
    Ok(())
}
