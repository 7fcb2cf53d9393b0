//! The part of a canvas that shows the domain, with its axes and titles.

use gfnet_figure::ticks;
use gfnet_geometry::parts::drawn;
use gfnet_geometry::{Bezier, C};
use gfnet_problem::{Border, Problem};

use super::canvas::{CHARACTER_WIDTH, Canvas, Colour, INK, LINE_HEIGHT};

/// The fewest pixels that the axes may enclose, across and down.
const SMALLEST: [f64; 2] = [360.0, 240.0];
pub const TOP: usize = 84;
pub const TICK: usize = 6;
pub const GAP: usize = 28;
pub const GREY: Colour = [104, 112, 120];
/// The pixels between ticks on an axis, which leave room for labels.
const TICK_SPACING: usize = 110;

/// The widths of the boundary and of a material's border.
const WIDTHS: [f64; 2] = [1.5, 1.0];
/// A curve strays no further than this from its chords, in pixels, unless it would need more of them than the next.
const STRAYING: f64 = 0.05;
const MOST_CHORDS: usize = 4096;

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

    /// Of just this `size`, around `[x0, y0, x1, y1]` with a `margin` of pixels, at one scale in x and y.
    pub fn filling([x0, y0, x1, y1]: [f64; 4], size: [usize; 2], margin: f64) -> Self {
        let (sides, pixels) = ([x1 - x0, y1 - y0], size.map(|side| side as f64));
        let density = ((pixels[0] - margin) / sides[0]).min((pixels[1] - margin) / sides[1]);
        let [dx, dy] = [0, 1].map(|i| (pixels[i] / density - sides[i]) / 2.0);
        Self { corner: [0, TOP], size, bounds: [x0 - dx, y0 - dy, x1 + dx, y1 + dy] }
    }

    /// The point at the middle of the pixel of this index, counted row by row from the top.
    pub fn point(&self, index: usize) -> [f64; 2] {
        let ([x0, y0, x1, y1], [width, height]) = (self.bounds, self.size);
        let [across, down] = [(index % width, width), (index / width, height)]
            .map(|(k, count)| (k as f64 + 0.5) / count as f64);
        [x0 + across * (x1 - x0), y1 - down * (y1 - y0)]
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

    /// A line through some points of the plane, as far as it lies within the window.
    pub fn draw_line(&self, canvas: &mut Canvas, points: &[[f64; 2]], colour: Colour, width: f64) {
        let (mut runs, mut is_joined) = (Vec::<Vec<[f64; 2]>>::new(), false);
        for &[a, b] in points.array_windows() {
            let [mut first, mut last] = [0.0f64, 1.0];
            for axis in 0..2 {
                let [low, high] =
                    [axis, axis + 2].map(|k| (self.bounds[k] - a[axis]) / (b[axis] - a[axis]));
                (first, last) = (first.max(low.min(high)), last.min(low.max(high)));
            }
            let is_seen =
                first <= last && [a, b].as_flattened().iter().all(|value| value.is_finite());
            let at = |s: f64| self.pixel([0, 1].map(|axis| a[axis] + s * (b[axis] - a[axis])));
            match runs.last_mut() {
                Some(run) if is_seen && is_joined => run.push(at(last)),
                _ => runs.extend(is_seen.then(|| vec![at(first), at(last)])),
            }
            is_joined = is_seen && last == 1.0;
        }
        runs.iter().for_each(|run| canvas.line(run, colour, width));
    }

    /// The boundary, the slits and the borders of the materials.
    pub fn draw_outlines(&self, canvas: &mut Canvas, problem: &Problem) {
        let (domain, pixel) =
            (problem.domain(), (self.bounds[2] - self.bounds[0]) / self.size[0] as f64);
        let chords = |span: &Bezier| {
            let steps = span.steps(STRAYING * pixel, MOST_CHORDS);
            Vec::from_iter(
                (0..=steps).map(|k| span.point(k as f64 / steps as f64)).map(|z| [z.re, z.im]),
            )
        };
        for index in 0..domain.outlines().len() {
            let points = Vec::from_iter(drawn(domain, index).spans().flat_map(chords));
            self.draw_line(canvas, &points, INK, WIDTHS[0]);
        }
        for Border { span, is_slit, .. } in problem.borders() {
            let mut span = span.clone();
            span.transform(|z| {
                C::new(domain.frame().centre[0], domain.frame().centre[1])
                    + z * domain.frame().scale
            });
            // A pale edge keeps it in sight on the darkest colours.
            let (points, width) = (chords(&span), WIDTHS[usize::from(!is_slit)]);
            self.draw_line(canvas, &points, super::canvas::PAPER, width + 1.4);
            self.draw_line(canvas, &points, INK, width);
        }
    }

    /// The boundary, the axes and the titles.
    pub fn draw_frame(
        &self,
        canvas: &mut Canvas,
        axes: &[Ticks; 2],
        problem: &Problem,
        caption: &str,
    ) {
        self.draw_outlines(canvas, problem);
        self.draw_axes(canvas, axes, ["x", "y"]);
        draw_titles(canvas, [self.corner[0], self.size[0]], problem.name(), caption);
    }

    pub fn draw_axes(&self, canvas: &mut Canvas, [across, up]: &[Ticks; 2], names: [&str; 2]) {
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
        let start = left + width.saturating_sub(names[0].chars().count() * CHARACTER_WIDTH) / 2;
        canvas.text([start, bottom + TICK + GAP], names[0], INK);
        let place = if names[1].len() > 1 {
            [GAP / 2, top - LINE_HEIGHT - TICK]
        } else {
            [GAP / 2, top + (height - LINE_HEIGHT) / 2]
        };
        canvas.text(place, names[1], INK);
    }
}

pub fn widest(ticks: &Ticks) -> usize {
    ticks.iter().map(|(_, label)| label.len() * CHARACTER_WIDTH).max().unwrap_or(0)
}

/// The problem's name and a caption, from a column and within a width.
pub fn draw_titles(canvas: &mut Canvas, [left, width]: [usize; 2], name: &str, caption: &str) {
    // The font of a PNG has only ASCII, and a row of question marks would be no title.
    let name = Some(name).filter(|name| name.is_ascii() || canvas.is_vector()).unwrap_or("GF-Net");
    let room = width / CHARACTER_WIDTH;
    canvas.text([left, 20], &shortened(name, room), INK);
    canvas.text([left, 24 + LINE_HEIGHT], &shortened(caption, room), GREY);
}

pub fn shortened(text: &str, room: usize) -> String {
    match text.chars().count() > room {
        true => text.chars().take(room.saturating_sub(3)).chain("...".chars()).collect(),
        false => text.to_owned(),
    }
}
